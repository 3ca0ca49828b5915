// What a user gets: the package from a tarball and from a git URL, with no optional dependency and nothing compiled.
// It needs the npm registry.
import { execFile, execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { packagePath } from "voigt";
import { expectClose, outputsOf } from "../support.js";

const root = mkdtempSync(join(tmpdir(), "voigt-package-"));
const clone = join(root, "clone");
afterAll(() => rmSync(root, { recursive: true, force: true }), 300_000);

/** The environment of a user's shell: none of this checkout's npm settings or tools, and no compiler. */
const env = Object.fromEntries(
  Object.entries({ ...process.env, CC: "no-compiler", CXX: "no-compiler" })
    .filter(([name]) => !/^(npm_(package|lifecycle|command|config_local_prefix)|NODE_ENV|NODE_PATH|VITEST)/i.test(name))
    .map(([name, value]) => {
      const isOwn = (folder) => folder.startsWith(packagePath());
      const folders = name.toUpperCase() === "PATH" && value.split(delimiter).filter((folder) => !isOwn(folder));
      return [name, folders ? folders.join(delimiter) : value];
    }),
);

async function node(cwd, ...args) {
  const { stdout } = await promisify(execFile)(process.execPath, args, { cwd, env, maxBuffer: 1e8 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

// On Windows the command `npm` is a batch file, which needs a shell; its script needs only Node.
const npmScript = [".", "../lib"]
  .map((prefix) => join(dirname(process.execPath), prefix, "node_modules/npm/bin/npm-cli.js"))
  .concat(process.env.npm_execpath ?? [])
  .findLast(existsSync);
const npm = (cwd, ...args) => node(cwd, npmScript, "--prefer-offline", "--no-audit", "--no-fund", ...args);
const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });

// Packing rebuilds dist/, which other tests are using, so it is done in a copy.
beforeAll(async () => {
  for (const file of git(packagePath(), "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"))
    if (file && existsSync(packagePath(file))) cpSync(packagePath(file), join(clone, file));
  git(clone, "init", "--quiet");
  git(clone, "add", ".");
  git(clone, "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "--quiet", "--message", "Copy");
}, 120_000);

test("npm start works in a fresh clone", async () => {
  const fresh = join(root, "fresh");
  git(root, "clone", "--quiet", clone, fresh);
  await npm(fresh, "start");
  expect(readFileSync(join(fresh, "out", "bracket", "report.html"), "utf8")).toContain("Steel bracket");
});

const SOURCES = {
  async "a tarball"() {
    symlinkSync(packagePath("node_modules"), join(clone, "node_modules"), "junction");
    await npm(clone, "pack", "--pack-destination", root);
    const tarball = readdirSync(root).find((name) => name.endsWith(".tgz"));
    return ["--ignore-scripts", join(root, tarball)];
  },
  "a git URL": () => [`git+${pathToFileURL(clone).href}`],
};

test.each(Object.keys(SOURCES))("installed from %s, the command and the typed library work", async (source) => {
  // A path that is pasted into a URL or a command line breaks on one of these signs.
  const cwd = join(root, `Jürgen's 100% #1, ${source}`);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
  await npm(cwd, "install", "--omit=optional", ...(await SOURCES[source]()));
  const installed = readdirSync(join(cwd, "node_modules"), { recursive: true });
  expect(installed.filter((path) => /\.node$|^(koffi|esbuild)$|^@esbuild./.test(path))).toEqual([]);

  const voigt = (...args) => npm(cwd, "exec", "--no", "--", "voigt", ...args);
  await voigt("init", "bracket");
  const { outputs } = JSON.parse(await voigt("run", "bracket.yaml", "--json", "--threads", "2"));
  expectClose(outputs, await outputsOf("examples/bracket.yaml"), 1e-6);
  expect(readdirSync(join(cwd, "out", "bracket"))).toEqual(expect.arrayContaining(["report.html", "bending.vtu"]));

  await voigt("plugin", "new", "material", "tissue");
  const tissue = JSON.parse(await voigt("run", join("tissue", "example.yaml"), "--json"));
  const here = await node(cwd, packagePath("dist", "cli.js"), "run", join("tissue", "example.yaml"), "--json");
  expectClose(tissue.outputs, JSON.parse(here).outputs, 1e-6);
  const sweep = await voigt("sweep", "bracket.yaml", "--vary", "force=1000,3000", "--format", "csv");
  expect(sweep.trim().split("\n")).toHaveLength(3);

  cpSync(packagePath("examples", "own-material.ts"), join(cwd, "script.ts"));
  const types = ["--types", "node", "--typeRoots", packagePath("node_modules", "@types")];
  const options = ["--strict", "--module", "nodenext", "--target", "es2023", ...types];
  await node(cwd, packagePath("node_modules", "typescript", "bin", "tsc"), ...options, "script.ts");
  // Simple shear of this law gives μ γ (1 + c γ²).
  expectClose(Number(await node(cwd, "script.js")), 0.4e6 * 0.5 * (1 + 0.3 * 0.5 ** 2), 1e-9);
});

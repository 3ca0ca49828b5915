// Runs every snippet of the manual: each page's in order, in a folder of its own with the package installed.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { open, packagePath, schemaOf, standardPlugins } from "voigt";
import { parse } from "yaml";
import { hasCommand, scratchFolder, testWith } from "../support.js";
import { PAGES, snippetsOf } from "./pages.js";
import { furnish, modelAround } from "./settings.js";

const { scripts } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));

const execute = (cwd, program, args) =>
  promisify(execFile)(program, args, { cwd, maxBuffer: 1e8 }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
const node = (cwd, ...args) => execute(cwd, process.execPath, args);
const voigt = (cwd, ...args) => node(cwd, packagePath("dist", "cli.js"), ...args);
const tsc = (cwd, ...args) => node(cwd, packagePath("node_modules", "typescript", "bin", "tsc"), ...args);
/** An ordinary build leaves dist/types as it was. */
let declarations;

/** A shell's words, up to a comment. */
const wordsOf = (line) =>
  [...line.replace(/(^|\s)#.*/, "").matchAll(/(?:"[^"]*"|[^\s"])+/g)].map(([word]) => word.replaceAll('"', ""));

async function runCommand(cwd, words) {
  const [program, ...args] = words[0] === "npx" ? words.slice(1) : words;
  if (program === "voigt") return voigt(cwd, ...args);
  expect(program, `There is no way to run "${words.join(" ")}"`).toBe("npm");
  // Installing is tested in test/package.
  if (args[0] === "install") return;
  const script = scripts[args[0] === "run" ? args[1] : args[0]];
  expect(script, `package.json has no script for "${words.join(" ")}"`).toBeDefined();
  // The other scripts run these tests, or work on the checkout.
  if (script.startsWith("node dist/cli.js ")) await voigt(cwd, ...wordsOf(script).slice(2));
}

/** A block that gives one key several times shows alternatives, a line each. */
function alternativesIn(text) {
  const lines = text.trim().split("\n");
  return lines.every((line) => line.startsWith(`${lines[0].split(":")[0]}:`)) ? lines : [text];
}

const RUNNERS = {
  async sh(cwd, text) {
    for (const words of text.replaceAll("\\\n", " ").split("\n").map(wordsOf))
      if (words.length > 0) await runCommand(cwd, words);
  },
  async yaml(cwd, whole, file) {
    for (const text of alternativesIn(whole)) {
      const data = parse(text) ?? {};
      if (data.mesh?.file === "bracket.step") await execute(cwd, "gmsh", ["bracket.geo", "-0", "-o", "bracket.step"]);
      if (data.mesh?.file === "bracket.msh" && !existsSync(join(cwd, "bracket.msh")))
        cpSync(packagePath("meshes", "bracket.msh"), join(cwd, "bracket.msh"));
      writeFileSync(join(cwd, file), data.voigt ? text : JSON.stringify(modelAround(text, data)));
      await voigt(cwd, "run", file);
    }
  },
  async ts(cwd, _, file) {
    const options = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023", "--types", "node"];
    const types = ["--typeRoots", packagePath("node_modules", "@types")];
    await (declarations ??= tsc(cwd, "-p", packagePath("tsconfig.types.json")));
    await tsc(cwd, ...options, ...types, file);
    await node(cwd, file.replace(/ts$/, "js"));
  },
  csv: (cwd, _, file) => voigt(cwd, "sweep", "examples/arch-snap-through.yaml", "--cases", file),
};

for (const page of PAGES.filter((page) => page !== "docs/reference.md" && snippetsOf(page).length > 0)) {
  const needsGmsh = snippetsOf(page).some(({ text }) => /\.(geo|step)\b/.test(text));
  (needsGmsh ? testWith("gmsh", hasCommand("gmsh")) : test)(`the snippets of ${page} run`, async () => {
    const cwd = scratchFolder();
    for (const name of ["examples", "meshes"]) cpSync(packagePath(name), join(cwd, name), { recursive: true });
    mkdirSync(join(cwd, "node_modules"));
    symlinkSync(packagePath(), join(cwd, "node_modules", "voigt"), "junction");
    writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
    furnish(cwd);
    for (const [index, { language, text }] of snippetsOf(page).entries()) {
      expect(Object.keys(RUNNERS)).toContain(language);
      const file = /^(?:#|\/\/) ([\w-]+\.\w+)\n/.exec(text)?.[1] ?? `snippet-${index + 1}.${language}`;
      writeFileSync(join(cwd, file), text);
      await RUNNERS[language](cwd, text, file);
    }
  });
}

test("each entry in the reference is valid for its provider", async () => {
  const problem = await open({ voigt: 1, analyses: {} }, { threads: 1 });
  const providers = standardPlugins.flatMap(({ provides }) => provides).filter(({ example }) => example);
  const entries = snippetsOf("docs/reference.md").map(({ text }) => parse(text));
  expect(entries.length).toBeGreaterThan(0);
  for (const entry of entries) {
    const provider = providers.find(({ contract, name }) => entry[contract.key] === name);
    const keys = Object.entries(entry).filter(([key]) => key !== provider.contract.key);
    problem.parse(schemaOf(provider), Object.fromEntries(keys));
  }
});

test("the table of combinations is current", () =>
  node(".", packagePath("scripts", "docs.js"), "--check", "combinations"));

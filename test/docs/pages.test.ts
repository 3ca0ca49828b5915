import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "voigt";
import { PAGES, proseOf } from "./pages.js";

const linksOf = (page) =>
  [
    ...proseOf(page)
      .replace(/`[^`\n]*`/g, "")
      .matchAll(/\]\(([^)\s]+)\)/g),
  ]
    .map(([, target]) => target)
    .filter((target) => !/^https?:/.test(target))
    .map((target) => {
      const [path, anchor] = target.split("#");
      return { target, anchor, file: path ? posix.join(posix.dirname(page), path) : page };
    });

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );

test.each(PAGES)("the links and paths in %s lead somewhere", (page) => {
  const broken = linksOf(page).filter(
    ({ file, anchor }) => !existsSync(packagePath(file)) || (anchor && !anchorsOf(file).includes(anchor)),
  );
  const paths = [...proseOf(page).matchAll(/`((?:api|bench|cli|core|docs|examples|plugins|scripts|test)\/[\w./-]*)`/g)];
  const lost = paths.map(([, path]) => path).filter((path) => !/NAME/.test(path) && !existsSync(packagePath(path)));
  expect([...broken.map(({ target }) => target), ...lost]).toEqual([]);
});

test("the README links to every page, and some page shows every picture", () => {
  const listed = linksOf("README.md").map(({ file }) => file);
  expect(PAGES.filter((page) => page !== "README.md" && !listed.includes(page))).toEqual([]);
  const shown = PAGES.flatMap(linksOf).map(({ file }) => file);
  expect(
    readdirSync(packagePath("docs", "pictures")).filter((name) => !shown.includes(`docs/pictures/${name}`)),
  ).toEqual([]);
});

// The table of combinations takes too long for this suite, and is in snippets.verify.ts.
test("the generated pages are current", () => {
  const args = [packagePath("scripts", "docs.js"), "--check", "reference", "plugins", "examples", "verification"];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({ stderr: "", status: 0 });
});

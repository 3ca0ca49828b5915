import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "voigt";
import { scratchFolder, voigt } from "../support.js";

const template = (kind) => readFileSync(packagePath("examples", "plugins", kind, "index.ts"), "utf8");

test.each(["material", "element"])("a new %s runs, checks and passes its own tests outside the checkout", (kind) => {
  const cwd = scratchFolder();
  expect(voigt(["plugin", "new", kind, "Soft tissue"], { cwd }).stdout).toMatch(/my-soft-tissue/);
  expect(voigt(["run", "Soft tissue/example.yaml", "--plugin", "Soft tissue"], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
  });
  expect(voigt(["plugin", "check", "Soft tissue"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^ok .*\n.*tangent/),
  });
  expect(voigt(["plugin", "new", kind, "Soft tissue"], { cwd }).status).toBe(2);

  // The links stand for `npm install`, which would make the first and download the second.
  const modules = join(cwd, "Soft tissue", "node_modules");
  mkdirSync(modules);
  symlinkSync(packagePath(), join(modules, "voigt"), "junction");
  symlinkSync(packagePath("node_modules", "vitest"), join(modules, "vitest"), "junction");
  const own = spawnSync(process.execPath, [join(modules, "vitest", "vitest.mjs"), "run"], {
    cwd: join(cwd, "Soft tissue"),
    encoding: "utf8",
  });
  expect(own.status, own.stdout + own.stderr).toBe(0);
});

test.each([
  ["material", 20],
  ["element", 50],
])("the tutorial's %s is the scaffold, within %i lines", (kind, most) => {
  expect(readFileSync(packagePath("docs", `new-${kind}.md`), "utf8")).toContain(`\`\`\`ts\n${template(kind)}\`\`\``);
  expect(template(kind).trimEnd().split("\n").length).toBeLessThanOrEqual(most);
});

test("a broken JavaScript plugin fails its check with exit 3, and a syntax error is exit 2 with its line", () => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, "broken.js"),
    template("material").replace("{ C, J }", "{ F, J }").replace("C.trace()", "F.dot(F).trace()"),
  );
  expect(voigt(["plugin", "check", "broken.js"], { cwd })).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/FAIL .*objectivity/),
  });
  writeFileSync(join(cwd, "typo.ts"), "const a = 1;\nconst b = ;\n");
  expect(voigt(["plugin", "check", "typo.ts"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/typo\.ts:2/),
  });
});

import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectClose, scratchFolder, voigt } from "../support.js";

const MODEL = `voigt: 1
parameters: { force: 2 kN }
mesh: { type: box, cell: hex8, size: [2, 1, 1], divisions: [2, 1, 1] }
materials:
  steel: { type: isotropic, E: 200 GPa, nu: 0 }
parts:
  - { element: solid, material: steel }
supports:
  - { on: xmin, fix: all }
loads:
  - { on: xmax, type: force, value: [force, 0, 0] }
analyses:
  pull: { type: static }
outputs:
  stretch: max(pull.displacement.x)
`;

function runModel(text, args = [], cwd = scratchFolder(), command = "run") {
  writeFileSync(join(cwd, "bar.yaml"), text);
  return { ...voigt([command, "bar.yaml", ...args], { cwd }), out: join(cwd, "out", "bar"), cwd };
}

test("with --json, standard output is one document, and the results are on disk", () => {
  const { status, stdout, out } = runModel(MODEL, ["--json", "--verbose", "--set", "force=4 kN"]);
  expect(status).toBe(0);
  expectClose(JSON.parse(stdout).outputs, { stretch: 4e-8 }, 1e-12);
  expect(JSON.parse(readFileSync(join(out, "results.json"), "utf8"))).toMatchObject({
    voigtResults: 1,
    units: { stretch: "m" },
  });
  expect(readdirSync(out)).toContain("pull.vtu");
});

test.each([
  ["nu: 0 ", "nuu: 0 ", /bar\.yaml:5: materials\.steel\.nuu: .*Did you mean "nu"/],
  ["on: xmin", "on: xmn", /bar\.yaml:9: .*no group "xmn". Did you mean "xmin"/],
  ["200 GPa", "200 GPaa", /bar\.yaml:5: .*Did you mean "GPa"/],
  ["200 GPa", "200 kN", /bar\.yaml:5: materials\.steel\.E: "200 kN" is in N, but this value is in Pa/],
  ["nu: 0 ", "nu: 0.5 ", /bar\.yaml:5: .*must be below 0.5/],
  ["nu: 0 ", "nu: 0,3 ", /bar\.yaml:5: A comma splits a number/],
  ["type: static", "type: statik", /bar\.yaml:13: .*Did you mean "static"/],
  ["material: steel", "material: steal", /bar\.yaml:7: .*Did you mean "steel"/],
  ["loads:", "supports:", /bar\.yaml:10: The key "supports" is given twice/],
])("%s written as %s is exit 2 with its file and line", (right, wrong, message) => {
  const { status, stderr } = runModel(MODEL.replace(right, wrong), [], undefined, "check");
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
});

test("a failed run is exit 3, and leaves the earlier results and the user's files whole", () => {
  const { out, cwd } = runModel(MODEL);
  writeFileSync(join(out, "notes.txt"), "mine");
  const contents = () => readdirSync(out).map((name) => [name, readFileSync(join(out, name), "latin1")]);
  const before = contents();
  const { status, stderr } = runModel(MODEL.replace("fix: all", "fix: [ux, uy]"), [], cwd);
  expect(stderr).toMatch(/solid on "all" is not held: nothing resists translation along z/);
  expect(status).toBe(3);
  expect(contents()).toEqual(before);
  runModel(MODEL.replaceAll("pull", "tug"), [], cwd);
  expect(["pull.vtu", "tug.vtu", "notes.txt"].map((name) => existsSync(join(out, name)))).toEqual([false, true, true]);
});

test("a run that stops converging is exit 3, says where, and keeps its converged increments", () => {
  const { status, stderr, out } = runModel(
    MODEL.replace("type: isotropic", "type: plastic, yield: 1.5 kPa").replace(
      "fix: all }",
      "fix: ux }\n  - { on: ymin, fix: uy }\n  - { on: zmin, fix: uz }",
    ),
  );
  expect(stderr).toMatch(/No equilibrium was found beyond load factor 0.7[45].*solid on "all", at u. of node/);
  expect(status).toBe(3);
  const { analyses, failure } = JSON.parse(readFileSync(join(out, "unfinished", "results.json"), "utf8"));
  expectClose(analyses.pull.results.factor.value, 0.75, 1e-3);
  expect(failure).toMatch(/No equilibrium/);
});

test("an unknown flag is exit 2, and the plugins can be listed", () => {
  expect(voigt(["run", "bar.yaml", "--sett", "a=1"]).status).toBe(2);
  expect(voigt(["plugin", "list"]).stdout).toMatch(/element\s+solid\s+A three-dimensional continuum/);
});

import Ajv from "ajv";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkProblem, open, packagePath, readModel, standardPlugins } from "voigt";
import { modelJsonSchema } from "../../cli/editing/json-schema.js";
import { referencePage } from "../../cli/editing/reference.js";
import { bar } from "../plugins/report/models.js";
import { scratchFolder, voigt } from "../support.js";

const validate = new Ajv({ strict: false, inlineRefs: false, code: { optimize: false } }).compile(
  modelJsonSchema(standardPlugins),
);
const examples = readdirSync(packagePath("examples")).filter((name) => name.endsWith(".yaml"));

test.each(examples)("the schema accepts %s", (name) => {
  validate(readModel(packagePath("examples", name)).data);
  expect(validate.errors).toBeNull();
});

test.each([
  ["an unknown section", { load: [] }],
  ["a misspelt key", { materials: { m: { type: "isotropic", E: 1, nu: 0, densty: 1 } } }],
  ["a missing key", { materials: { m: { type: "isotropic", nu: 0 } } }],
  ["no kind of analysis", { analyses: { a: { count: 3 } } }],
  ["a list for a number", { analyses: { a: { type: "modal", count: [3] } } }],
  ["a slip in a part's own material", { parts: [{ element: "solid", material: { type: "isotropic", e: 1, nu: 0 } }] }],
  ["a slip inside a choice", { supports: [{ choose: "a", cases: { b: [{ on: "xmin", fixx: "all" }] } }] }],
])("the schema rejects %s", (_, changes) => expect([validate(bar()), validate(bar(changes))]).toEqual([true, false]));

test("the reference has every provider and each of its keys", () => {
  const sections = referencePage(standardPlugins).split("\n### ");
  for (const { name, parameters } of standardPlugins
    .flatMap(({ provides }) => provides)
    .filter(({ internal }) => !internal)) {
    const isComplete = (text) =>
      text.startsWith(`\`${name}\``) && Object.keys(parameters).every((key) => text.includes(`| \`${key}\` |`));
    expect(sections.some(isComplete), name).toBe(true);
  }
});

test("voigt init lists the examples, copies one with its mesh, and overwrites nothing", async () => {
  const cwd = scratchFolder();
  expect(voigt(["init"], { cwd }).stdout).toMatch(/bracket +Steel bracket/);
  expect(voigt(["init", "bracket", "my part"], { cwd }).status).toBe(0);
  const model = join(cwd, "my part", "bracket.yaml");
  expect(readFileSync(model, "utf8")).toMatch(
    /^# yaml-language-server: \$schema=voigt.schema.json\n[^]*file: bracket.msh/,
  );
  const problem = await open(model, { threads: 1 });
  expect(checkProblem(problem).bending).toBeGreaterThan(1000);
  expect(voigt(["init", "bracket", "my part"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/already there/),
  });
});

import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyses, definePlugin, open, run, scalarResult } from "voigt";
import { bar, MSH2, saved } from "../plugins/formats/samples.js";
import { expectClose, scratchFolder } from "../support.js";

const many = (count, item, between = "\n") => Array.from({ length: count }, (_, k) => item(k)).join(between);
const nested = (count, open, inner, close = "") => open.repeat(count) + inner + close.repeat(count);

const model = ({ top = "", E = "1", mesh = "{ type: box, cell: hex8, divisions: 1 }", solver = "auto" }) => `voigt: 1
${top}
mesh: ${mesh}
parts: [{ element: solid, material: { type: isotropic, E: "${E}", nu: 0 } }]
supports: [{ on: xmin, fix: all }]
loads: [{ on: xmax, type: pressure, value: 1 }]
analyses: { a: { type: static, solver: ${solver} } }
outputs: { u: max(norm(a.displacement)) }`;
const runModel = (keys, files = {}) => run(saved({ "m.yaml": model(keys), ...files }), { threads: 1 });
const parameters = (count, first, next) =>
  `parameters:\n  p0: ${first}\n${many(count, (k) => `  p${k + 1}: ${next(k)}`)}`;
const backwards = (count, next) => `parameters:\n${many(count, (k) => `  p${k}: ${next(k + 1)}`)}\n  p${count}: 1`;

test.each([
  ["nesting", { top: `title: ${nested(101, "[", "", "]")}` }, /nested more than 100 deep/],
  ["nesting beyond the stack", { top: `title: ${nested(5000, "[", "", "]")}` }, /nested more than 100 deep/],
  ["the same in blocks", { top: `title:\n ${nested(20_000, "- ", "1")}` }, /nested more than 100 deep/],
  ["aliases", { top: parameters(30, "&a0 [1, 1]", (k) => `&a${k + 1} [*a${k}, *a${k}]`) }, /aliases .* 1000 copies/],
  ["an alias of itself", { top: "title: &a [*a]" }, /contains itself/],
  ["parameters as aliases", { top: parameters(40, "[1, 1]", (k) => `[p${k}, p${k}]`) }, /over 1000000 values/],
  ["a chain of names", { top: backwards(300, (k) => `p${k}`) }, /more than 100 deep/],
  ["a chain of formulas", { top: backwards(600, (k) => `p${k} + 1`) }, /more than 500 deep/],
  ["a formula's length", { E: "1".repeat(100_001) }, /the limit is 100000/],
  ["its brackets", { E: nested(20_000, "(", "1", ")") }, /more than 500 deep/],
  ["its terms", { E: many(501, () => "x", "+") + "+1" }, /more than 500 deep/],
  ["its comparisons", { E: nested(40, "(0 < ", "x", " < 2)") }, /chain of comparisons/],
  ["its digits", { E: `${"1".repeat(90_000)} +` }, /Cannot read the formula/],
  ["a grid", { mesh: "{ type: box, cell: hex27, divisions: 100000 }" }, /limit of 20000000/],
  ["a formula that gives NaN", { E: "sqrt(x - 5)" }, /gives NaN at x = /],
])("%s: bad input, with a short message and its place", async (_, keys, cause) => {
  const { status, message } = await runModel(keys).catch((error) => error);
  expect(message).toMatch(cause);
  expect(message).toMatch(/m\.yaml:\d+: /);
  expect(message.length).toBeLessThan(500);
  expect(status).toBe(2);
});

test("a model just inside the limits runs", async () => {
  const top = backwards(200, (k) => `p${k} + 1`);
  const { outputs } = await runModel({ top, E: `p0 + ${many(90, () => "1", "+")}` });
  expectClose(outputs.u.value, 1 / 291, 1e-12);
});

test("a model too large for YAML is read as JSON or refused, and any file beyond 2 GB is refused unread", async () => {
  const title = "a".repeat(2 ** 23);
  await expect(open(saved({ "m.yaml": `voigt: 1\ntitle: ${title}` }))).rejects.toThrow(/over 8 MB .* JSON/);
  expect((await open(saved({ "m.json": JSON.stringify({ voigt: 1, title }) }))).data.title).toHaveLength(2 ** 23);
  for (const [name, bytes, cause] of [
    ["a.inp", 2 ** 31 + 1, /larger than 2048 MB/],
    ["a.json", 2 ** 28 + 1, /larger than 256 MB/],
  ]) {
    const sparse = join(scratchFolder(), name);
    writeFileSync(sparse, "");
    truncateSync(sparse, bytes);
    await expect(open(sparse)).rejects.toMatchObject({ status: 2, message: expect.stringMatching(cause) });
  }
});

test.each([
  ["*FREQUENCY\n1000000000", /ask for 1 to 10000/],
  ["*DYNAMIC, DIRECT\n1e-12, 1.", /over 1000000 increments/],
  [`*STATIC, ${"A".repeat(5000)}`, /longer than 4096/],
  ["*STATIC\n*INCLUDE, INPUT=/dev/zero", /a device|no such file/],
])("what a deck declares is checked before it is allocated: %#", (step, cause) =>
  expect(open(saved({ "a.inp": bar([step]) }))).rejects.toThrow(cause),
);

test("so is the count of nodes that a mesh declares", () =>
  expect(
    runModel({ mesh: "a.msh" }, { "a.msh": MSH2.replace(/(?<=\$Nodes\n)\d+/, "2000000000") }),
  ).rejects.toMatchObject({ status: 2, message: expect.stringMatching(/2000000000/) }));

test("a factorization that would not fit is refused, or left for multigrid if the choice is open", async () => {
  const mesh = "{ type: box, cell: hex8, divisions: 7 }";
  await expect(runModel({ mesh, solver: "{ type: direct, gigabytes: 1e-3 }" })).rejects.toMatchObject({
    status: 3,
    message: expect.stringMatching(/needs .* GB of memory/),
  });
  const { outputs, analyses } = await runModel({ mesh, solver: "{ type: auto, gigabytes: 1e-3 }" });
  expect(analyses.a.notes.solver).toMatch(/multigrid|gradients/);
  expectClose(outputs.u.value, 1, 1e-6);
});

test("no NaN or infinity reaches a result or an output", async () => {
  const broken = analyses.define({
    name: "broken",
    summary: "Divides nothing by nothing",
    parameters: {},
    create: () => ({ run: (context) => context.publish({ ratio: scalarResult(NaN) }) }),
  });
  const plugins = [definePlugin({ name: "broken", provides: [broken] })];
  await expect(run({ voigt: 1, analyses: { a: "broken" } }, { plugins })).rejects.toMatchObject({ code: "not-finite" });
  for (const formula of ["1 / min(norm(a.displacement))", "sqrt(-max(norm(a.displacement)))"]) {
    const text = model({}).replace("max(norm(a.displacement))", `"${formula}"`);
    await expect(run(saved({ "m.yaml": text }))).rejects.toMatchObject({ code: "not-finite" });
  }
  await expect(runModel({ E: "1e-320" })).rejects.toMatchObject({ status: 3 });
});

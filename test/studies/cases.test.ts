import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCases } from "../../studies/case-table.js";
import { combined, valuesOf } from "../../studies/cases.js";
import { convergenceOf, sizesOf } from "../../studies/refinement.js";
import { TABLE_FORMATS } from "../../studies/tables.js";
import { expectClose, scratchFolder } from "../support.js";

test.each([
  ["1,2.5, FG-X", [1, 2.5, "FG-X"]],
  ["3..1", [3, 2, 1]],
  ["-0.1..0.3:5", [-0.1, 0, 0.1, 0.2, 0.3]],
  ["1e1..1e3:3log", [10, 100, 1000]],
  ["1..2 mm:3", ["1 mm", "1.5 mm", "2 mm"]],
  ["0,1 mm..2 mm:2", [0, "1 mm", "2 mm"]],
  ["max(a, 2),../a.msh", ["max(a, 2)", "../a.msh"]],
])("the values of %s", (text, values) => expect(valuesOf("a", text)).toEqual(values));

test.each([
  ["1,2,4 mm", /1 has none/],
  ["0,1,0,2", /0 twice/],
  ["0..0.5", /how many/],
  ["0..1:5log", /zero/],
  ["1 mm..2 m:3", /one unit/],
  ["1,,2", /empty/],
  ["1..1e9", /limit/],
])("%s is refused", (text, message) => expect(() => valuesOf("a", text)).toThrow(message));

test("lists combine with the last changing fastest", () => {
  const list = (name) => [1, 2].map((value) => ({ set: { [name]: value } }));
  expect(combined([list("a"), list("b")]).map(({ set }) => `${set.a}${set.b}`)).toEqual(["11", "12", "21", "22"]);
  expect(() => combined([list("a"), list("a")])).toThrow(/twice/);
});

function casesIn(content) {
  const file = join(scratchFolder(), "cases.csv");
  writeFileSync(file, content);
  return readCases(file, ["depth", "nu", "pattern"]).map(({ set }) => set);
}

test.each([
  ["plain", "depth [µm],nu,pattern\n1.5,0.3,UD\n20,0.125,X\n"],
  ["German", "Studie 3;;\r\n\r\ndepth (µm);nu;pattern\r\n1,5;0,3;UD\r\n20;0,125;X\r\n;;\r\n"],
  ["quoted decimal commas", 'Depth,NU,pattern,notes\n"1,5 µm","0,3",UD,"thin, first"\n20 µm,"0,125",X,\n'],
  ["UTF-16 with tabs", Buffer.from("\ufeffdepth [µm]\tnu\tpattern\n1.5\t0.3\tUD\n20\t0.125\tX", "utf16le")],
  ["Windows-1252", Buffer.from("sep=;\ndepth [µm];nu;pattern\n1,5;0,3;UD\n20;0,125;X", "latin1")],
  ["indexed", ",depth [µm],nu,pattern\n0,1.5,3E-01,UD\n1,20.0,0.125,X\n"],
])("a table of cases: %s", (_, content) =>
  expect(casesIn(content)).toEqual([
    { depth: "1.5 µm", nu: 0.3, pattern: "UD" },
    { depth: "20 µm", nu: 0.125, pattern: "X" },
  ]),
);

test.each([
  ["depth,nu\n1,5,0,3", /:2: "0" is under no heading/],
  ["depth;nu\n1.234;0,3", /:2: "1.234".*thousands/],
  ['depth,nu\n"1,234",0.3', /thousands/],
  ["depth,nuu\n1,2", /:1: .*Did you mean "nu"/],
  ["depth,nu\n1,\n", /:2: "nu" has no value/],
  ["depth,nu\n", /no cases/],
  ["case,depth\na,1\nb,2\nTotal,3", /:4: "Total" looks like a sum/],
  ["a,b\n1,2", /no row is a heading/],
])("the table %j is refused", (content, message) => expect(() => casesIn(content)).toThrow(message));

test("f = f₀ + C hᵖ gives back p and f₀, whatever the ratios of the sizes", () => {
  const within = (min, max) => fc.double({ min, max, noNaN: true });
  const fits = (p, c, first, second) => {
    const sizes = [1, 1 / first, 1 / first / second];
    const found = convergenceOf(
      sizes,
      sizes.map((h) => 7 - c * h ** p),
    );
    expectClose(found, { order: p, extrapolated: 7 }, 1e-7);
  };
  fc.assert(fc.property(within(0.5, 5), within(0.1, 3), within(1.2, 3), within(1.2, 3), fits), { seed: 3 });
});

test.each([
  [[1, 2, 1.5], "oscillating"],
  [[1, 2, 4], "diverging"],
  [[1, 2, 3], "diverging"],
  [[2, 2, 2], "converged"],
])("the values %j on halved cells are %s, and have no order", (values, verdict) => {
  const found = convergenceOf([1, 0.5, 0.25], values);
  expect([found.verdict, found.order]).toEqual([verdict, undefined]);
});

test("the unknowns tell a size from a count, in whatever order the values are listed", () => {
  expect(sizesOf([1, 2, 4], "", [900, 300, 100])).toEqual([0.25, 0.5, 1]);
  expect(sizesOf([4, 2, 1], "", [900, 300, 100])).toEqual([0.25, 0.5, 1]);
});

test("names stay text in Markdown and LaTeX", () => {
  const study = {
    varied: [{ name: "a_b", unit: "" }],
    outputs: [{ name: "u", unit: "m" }],
    cases: [{ given: ["\\input{x}|<b>"], values: [], outputs: { u: 2.5e-6 } }],
  };
  expect(TABLE_FORMATS.markdown(study)).toMatch(
    /a\\_b \| +u \[µm\] \|\n.*\n\| \\\\input\{x\}\\\|\\<b\\> \| 2.50000 \|/,
  );
  expect(TABLE_FORMATS.latex(study)).toContain(
    String.raw`\textbackslash{}input\{x\}\textbar{}\textless{}b\textgreater{} &`,
  );
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { ModelError, open, quantity } from "voigt";
import { expectClose } from "../support.js";

const problem = await open({
  voigt: 1,
  parameters: { width: "20 mm", twice: "2*width", n: 3, m: 5, theory: "third-order" },
});
const read = (source, dimension = "any") => problem.parse(quantity("", dimension), source);

test.each([
  ["210 GPa", "pressure", 210e9],
  ["5 N/mm²", "pressure", 5e6],
  ["7850 kg/m^3", "density", 7850],
  ["7.85 g/cm³", "density", 7850],
  ["3 µm", "length", 3e-6],
  ["1.5D3", "any", 1500],
  ["1.2e-5 /K", "expansion", 1.2e-5],
  ["1.2e-5 1/degC", "expansion", 1.2e-5],
  ["45 W/(m K)", "conductivity", 45],
  ["20 °C", "temperature", 293.15],
  ["-20 degC", "temperature", 253.15],
  ["3000 rpm", "angularSpeed", 100 * Math.PI],
  ["90", "angle", Math.PI / 2],
  ["0.5 rad", "angle", 0.5],
  ["sin(30 deg)", "none", 0.5],
  ["12 %", "none", 0.12],
  ["2 kN / width^2", "pressure", 5e6],
  ["twice + 1 mm", "length", 0.041],
  ["2 width", "length", 0.04],
  ["n > 2 ? width : 0", "length", 0.02],
  ['theory == "third-order" ? 1 : 2', "none", 1],
  ["table(n, [[1, 10], [5, 30]])", "none", 20],
  ["-2^2", "none", -4],
])("%s is read into SI units", (source, dimension, expected) => {
  expectClose(read(source, dimension), expected, 1e-12);
});

test.each([
  ["210 mm", "pressure", /is in m, but this value is in Pa/],
  ["50 Hz", "angularSpeed", /in Hz, but this value is in rad\/s/],
  ["210 Gpa", "pressure", /Did you mean "GPa"/],
  ["widht/2", "length", /Did you mean "width"/],
  ["2*h", "any", /"h" is not a parameter/],
  ["2 m", "length", /both a unit and a name/],
  ["width + 1 s", "length", /adds or compares m and s/],
  ["0,3", "none", /comma/],
  ["1/0", "none", /finite/],
  ["theory + 1", "none", /where a number is needed/],
  ["sqr(2)", "none", /Did you mean "sqrt"/],
  ["n = 2", "none", /cannot assign/],
])("%s is refused with its cause", (source, dimension, message) => {
  expect(() => read(source, dimension)).toThrow(message);
});

test.each([
  'constructor("return 1")()',
  "n.constructor",
  'import("fs")',
  'evaluate("1")',
  "f(x) = x",
  "__proto__",
  "toString(1)",
  "{a: 1}",
])("%s reaches no JavaScript", (source) => {
  expect(() => read(source)).toThrow(ModelError);
});

test("any text is a finite number or an input error", () => {
  const piece = fc.constantFrom(
    ..."0123456789.+-*/^()[], e<>=?:!'\"",
    "mm",
    "width",
    "sin",
    "max",
    "kg",
    "°",
    "and",
    "table",
    "E",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 10 }), (pieces) => {
      let value;
      try {
        value = read(pieces.join(""));
      } catch (error) {
        return error instanceof ModelError;
      }
      return Number.isFinite(value);
    }),
    { seed: 2, numRuns: 3000 },
  );
});

test("parameters that depend on each other in a circle are named", async () => {
  await expect(open({ voigt: 1, parameters: { a: "2*b", b: "a + 1" } })).rejects.toThrow(/a → b → a/);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import {
  add,
  compile,
  cos,
  exp,
  gradient,
  ifPositive,
  interpolate,
  jacobian,
  log,
  mul,
  pow,
  sin,
  sqrt,
  tanh,
  Tensor,
  variables,
} from "voigt/core";
import { expectClose } from "../support.js";

function evaluate(outputs, inputs, values) {
  const out = new Float64Array(outputs.length);
  compile([inputs], [outputs])(Float64Array.from(values), out);
  return out;
}

const positive = (a) => a.squared().plus(1);
const STEPS = [
  (a, b) => a.plus(b),
  (a, b) => a.minus(b.times(0.7)),
  (a, b) => tanh(a.times(b)),
  (a, b) => a.over(positive(b)),
  (a, b) => pow(positive(sin(a)), cos(b)),
  (a) => log(positive(a)),
  (a) => sqrt(positive(a)),
  (a) => exp(sin(a)),
];

test("first and second derivatives of any expression agree with differences", () => {
  const program = fc.array(fc.tuple(fc.nat(STEPS.length - 1), fc.nat(), fc.nat()), { minLength: 3, maxLength: 12 });
  const place = fc.array(fc.double({ min: -1, max: 1, noNaN: true }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(program, place, (steps, x) => {
      const inputs = variables(3);
      const nodes = [...inputs];
      for (const [step, a, b] of steps) nodes.push(STEPS[step](nodes[a % nodes.length], nodes[b % nodes.length]));
      const f = add(...nodes);
      const first = gradient(f, inputs);
      const [slopes, curvatures] = [first, jacobian(first, inputs, true)].map((list) => evaluate(list, inputs, x));
      for (let j = 0; j < 3; j++) {
        const [above, below] = [1e-5, -1e-5].map((h) => evaluate([f, ...first], inputs, x.with(j, x[j] + h)));
        expectClose(
          [slopes[j], curvatures[j], curvatures[3 + j], curvatures[6 + j]],
          [...above.map((value, i) => (value - below[i]) / 2e-5)],
          1e-5,
          10,
        );
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("the derivative of a determinant is the cofactor", () => {
  const a = variables(9);
  const values = [1.1, 0.3, 0, -0.1, 0.9, 0.2, 0.05, 0.4, 1.2];
  const A = new Tensor(a);
  expectClose(
    evaluate(gradient(A.det(), a), a, values),
    [...evaluate(A.inverse().T.times(A.det()).entries, a, values)],
    1e-14,
    1,
  );
  expectClose(evaluate(A.dot(A.inverse()).entries, a, values), [1, 0, 0, 0, 1, 0, 0, 0, 1], 1e-14, 1);
});

test("a branch that is not taken cannot spoil a derivative", () => {
  const [x] = variables(1);
  const f = ifPositive(x, sqrt(x), mul(3, x));
  expect([...evaluate([f, ...gradient(f, [x])], [x], [-2])]).toEqual([-6, 3]);
});

test("a table is linear between its rows and constant beyond them", () => {
  const [x] = variables(1);
  const f = interpolate(x, [
    [0, 1],
    [2, 5],
    [4, 4],
  ]);
  expect([-1, 1, 3, 9].map((value) => evaluate([f], [x], [value])[0])).toEqual([1, 3, 4.5, 4]);
});

test("a kernel too long for one function gives the same sum", () => {
  const [x] = variables(1);
  const terms = Array.from({ length: 3000 }, (_, k) => sin(x.times(k + 1)));
  const [total, first] = evaluate([add(...terms).plus(terms[0]), terms[0]], [x], [0.3]);
  expectClose(total - first, (Math.sin(1500 * 0.3) * Math.sin(1500.5 * 0.3)) / Math.sin(0.15), 1e-10);
});

test("JavaScript's own arithmetic on a traced number is refused, not quietly NaN", () => {
  const [x] = variables(1);
  expect(() => x * 2).toThrow(/\.times\(\)/);
  expect(() => Math.log(x)).toThrow(/traced number/);
});

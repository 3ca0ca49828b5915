// What every basis must do. A new basis is tested by one more call of `describeBasis` in bases.test.ts.
import fc from "fast-check";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { CellPoints, DERIVATIVES, functionalAt, locate, open, Shapes } from "voigt";

export async function basisOf(mesh, entry, continuity = 0) {
  const problem = await open({ voigt: 1, mesh }, { threads: 1 });
  try {
    return { problem, basis: problem.basis(entry, continuity) };
  } finally {
    problem.environment.close();
  }
}

export const apply = ({ functions, weights }, coefficients) =>
  Array.from(functions, (index, a) => weights[a] * coefficients[index]).reduce((a, b) => a + b, 0);

/** Calls back at every point of the mass rule, with the functions there. */
function eachPoint(basis, visit) {
  const [points, shapes, list] = [new CellPoints(basis.mesh), new Shapes(), new Int32Array(basis.widest)];
  for (const cell of basis.mesh.cells()) {
    basis.evaluate(points.moveTo(cell, basis.rule(cell, "mass")), 0, shapes);
    const functions = list.subarray(0, basis.functions(cell, list));
    for (let p = 0; p < points.count; p++) {
      const weights = Array.from(functions, (_, a) => shapes.values[(p * shapes.count + a) * shapes.stride]);
      visit({ functions, weights, position: [...points.position.subarray(3 * p, 3 * p + 3)] }, points.weight[p]);
    }
  }
}

/** The coefficients nearest to a function in the mean square, and the root mean square of what is left. */
export function project(basis, target) {
  const [gram, load] = [Matrix.zeros(basis.size, basis.size), Matrix.zeros(basis.size, 1)];
  eachPoint(basis, ({ functions, weights, position }, weight) => {
    const value = target(position);
    functions.forEach((i, a) => {
      load.data[i][0] += weight * weights[a] * value;
      functions.forEach((j, b) => (gram.data[i][j] += weight * (weights[a] * weights[b])));
    });
  });
  for (let i = 0; i < basis.size; i++) gram.data[i][i] ||= 1;
  const coefficients = new CholeskyDecomposition(gram).solve(load).getColumn(0);
  let [square, measure] = [0, 0];
  eachPoint(basis, (at, weight) => {
    square += weight * (apply(at, coefficients) - target(at.position)) ** 2;
    measure += weight;
  });
  return { coefficients, error: Math.sqrt(square / measure) };
}

/**
 * @param basis The entry of a model.
 * @param mesh The entry of a mesh within the unit box, given the number of divisions.
 * @param reproduces The degree of the polynomials that it holds exactly; −1 if not even constants.
 * @param rate The least order at which the error of approximation falls from `divisions` to twice as many.
 * @param refine The entry for the finer of the two, for a basis that is refined by its own keys.
 * @param smooth The function to approximate, for a basis that has boundary conditions built in.
 */
export function describeBasis(
  title,
  {
    basis: entry,
    mesh,
    reproduces,
    rate = reproduces + 0.7,
    continuity = 0,
    divisions = 4,
    refine = entry,
    smooth = ([x, y, z]) => Math.exp(0.7 * x - 0.4 * z) * Math.sin(1 + 2 * x + 1.5 * y + z),
  },
) {
  describe(title, () => {
    let made;
    const coarse = () => (made ??= basisOf(mesh(divisions), entry, continuity));
    const inside = fc.array(fc.integer({ min: 20, max: 980 }), { minLength: 3, maxLength: 3 });
    const atRandomPoints = (basis, check) =>
      fc.assert(
        fc.property(inside, (parts) => {
          const { low, high } = basis.mesh;
          const position = parts.map((part, k) => low[k] + ((part + 0.37) / 1000) * (high[k] - low[k]));
          const [location] = locate(basis.mesh, position);
          fc.pre(location !== undefined);
          check(position, location);
        }),
        { seed: 5, numRuns: 8 },
      );

    if (reproduces >= 1)
      test("it is a partition of unity, and `affine` gives any linear function", async () => {
        const { basis } = await coarse();
        const [one, linear] = [basis.affine([1, 0, 0, 0]), basis.affine([0.3, 2, -1, 0.5])];
        atRandomPoints(basis, ([x, y, z], location) => {
          expect(apply(functionalAt(basis, location), one)).toBeCloseTo(1, 10);
          expect(apply(functionalAt(basis, location), linear)).toBeCloseTo(0.3 + 2 * x - y + 0.5 * z, 10);
          expect(apply(functionalAt(basis, location, "x"), linear)).toBeCloseTo(2, 8);
        });
      });

    if (reproduces >= 0)
      test(`it holds polynomials of degree ${reproduces}, and \`hold\` reads one on a side`, async () => {
        const { basis, problem } = await coarse();
        const polynomial = ([x, y, z]) => (0.2 + x - 0.7 * y + 0.4 * z) ** reproduces;
        expect(project(basis, polynomial).error).toBeLessThan(1e-9);
        const { coefficients } = project(basis, ([x]) => x - basis.mesh.low[0]);
        const held = basis.hold(problem.region("xmin"));
        expect(held.length).toBeGreaterThan(0);
        for (const functional of reproduces > 0 ? held : []) expect(apply(functional, coefficients)).toBeCloseTo(0, 8);
      });

    test("each derivative is the slope of the one below", async () => {
      const { basis } = await coarse();
      const axes = "xyz".slice(0, basis.mesh.dimension);
      const order = Math.min(3, basis.continuity + 1);
      const names = DERIVATIVES.filter(
        (name) => name && name.length <= order && [...name].every((k) => axes.includes(k)),
      );
      const coefficients = Array.from({ length: basis.size }, (_, i) => Math.sin(i * i));
      const step = 1e-6;
      atRandomPoints(basis, (position, location) => {
        const cell = Int32Array.of(location.cell);
        for (const name of names) {
          const k = axes.indexOf(name[0]);
          const [behind, ahead] = [-step, step].map((shift) => {
            const [shifted] = locate(basis.mesh, position.with(k, position[k] + shift), cell);
            return apply(functionalAt(basis, shifted, name.slice(1)), coefficients);
          });
          const exact = functionalAt(basis, location, name);
          const scale = 1 + Math.hypot(...exact.weights);
          expect(Math.abs((ahead - behind) / (2 * step) - apply(exact, coefficients)) / scale, name).toBeLessThan(1e-5);
        }
      });
    });

    test("it is as smooth between cells as it says", async () => {
      const { basis } = await coarse();
      const { mesh: own } = basis;
      const coefficients = Array.from({ length: basis.size }, (_, i) => Math.sin(i * i));
      const names = ["", "x", "xx"].slice(0, basis.continuity + 1);
      for (let node = 0; node < own.nodeCount; node += Math.ceil(own.nodeCount / 7)) {
        for (const name of names) {
          const sides = locate(own, own.position(node)).map((location) => functionalAt(basis, location, name));
          const values = sides.map((functional) => apply(functional, coefficients));
          const scale = 1 + Math.hypot(...sides[0].weights);
          expect((Math.max(...values) - Math.min(...values)) / scale).toBeLessThan(1e-7);
        }
      }
    });

    test(`its error falls at order ${rate} or faster`, async () => {
      const bases = [await coarse(), await basisOf(mesh(2 * divisions), refine, continuity)];
      const [before, after] = bases.map(({ basis }) => project(basis, smooth).error);
      expect(Math.log2(before / after)).toBeGreaterThan(rate);
    });
  });
}

export const grid = (type, cell) => (divisions) => ({ type, cell, divisions });

/** The unit square or cube with its inner nodes moved at random by up to a fifth of a cell. */
export const scattered = (type, cell) => (divisions) => ({
  type,
  cell,
  divisions,
  map: [..."xyz".slice(0, { line: 1, rectangle: 2, box: 3 }[type])].map(
    (k, i) =>
      `${k} + ${0.2 / divisions} * sin(${913 - 200 * i}*x*y + 371*y*y + ${57 + 514 * i}*x + 83*z*${k}) * min(1, 1000*${k}*(1 - ${k}))`,
  ),
});

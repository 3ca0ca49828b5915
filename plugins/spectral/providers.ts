import { bases, type BasisContext, integer, ModelError, type Numeric, z } from "voigt/core";
import type { Axis } from "./axis.js";
import { CardinalAxis, chebyshev, cosineSeries } from "./cardinal-axis.js";
import { Grid } from "./grid.js";
import { HarmonicAxis } from "./harmonic-axis.js";
import { ProductBasis } from "./product-basis.js";
import { SeriesBasis } from "./series-basis.js";
import { SplineAxis } from "./spline-axis.js";

/** A cell's matrix is dense, and beyond this many functions takes gigabytes. */
const MOST_FUNCTIONS = 2500;
/** Cells times functions squared, beyond which a global basis is slow for no gain. */
const WASTEFUL = 2e5;
const MOST_HARMONIC = 200;

const perAxis = (value: z.ZodType<number, Numeric>): z.ZodType<number[], Numeric | Numeric[]> =>
  z.preprocess((given: Numeric | Numeric[]) => [given].flat(), z.array(value).min(1).max(3));

/** One value for each axis, from one for all or a list. */
function spread(values: readonly number[], count: number, key: string): readonly number[] {
  if (values.length === 1) return Array<number>(count).fill(values[0]);
  if (values.length !== count) throw new ModelError("bad-value", `Give one number, or a list of ${count}.`, [key]);
  return values;
}

function fullGrid({ problem }: BasisContext, name: string): Grid {
  const grid = new Grid(problem.mesh, name);
  if (!grid.isFull)
    throw new ModelError(
      "not-a-grid",
      `The basis "${name}" spans a whole line, rectangle or box, and ${grid.mesh.source} has gaps.`,
    );
  return grid;
}

function affordable<Made extends ProductBasis>(basis: Made, { problem }: BasisContext): Made {
  if (basis.widest > MOST_FUNCTIONS)
    throw new ModelError(
      "too-large",
      `The basis (${basis.name}) has ${basis.widest} functions on a cell, all coupled, and the limit is ${MOST_FUNCTIONS}. Take fewer, or splines on more cells.`,
    );
  const spare = basis.mesh.cells().length - 1;
  if (basis.widest === basis.size && spare * basis.size ** 2 > WASTEFUL)
    problem.environment.warn(
      `The basis (${basis.name}) spans the whole body, and is much faster on a mesh of one cell.`,
    );
  return basis;
}

const splineKeys = {
  degree: integer("The splines' degree: by default that of Hermite cells, and at least 3", {
    min: 1,
    max: 12,
  }).optional(),
  continuity: integer("How many derivatives are continuous: by default what the element needs", { min: 0 }).optional(),
};

function splineOrders(
  keys: z.output<z.ZodObject<typeof splineKeys>>,
  needed: number,
): [degree: number, continuity: number] {
  const continuity = keys.continuity ?? Math.min(needed, (keys.degree ?? Infinity) - 1);
  const degree = keys.degree ?? Math.max(3, 2 * continuity + 1);
  if (continuity >= degree)
    throw new ModelError("out-of-range", `Splines of degree ${degree} have a continuity of ${degree - 1} at most.`, [
      "continuity",
    ]);
  return [degree, continuity];
}

export const spline = bases.define({
  name: "spline",
  summary: "B-splines of any degree and continuity on a grid of cells, Hermite cells among them",
  parameters: splineKeys,
  example: {},
  create(keys, context) {
    const [degree, continuity] = splineOrders(keys, context.continuity);
    // A smoother function spans more than two cells, and would reach across a gap.
    const grid = degree > 2 * continuity ? new Grid(context.problem.mesh, "spline") : fullGrid(context, "spline");
    const axes = grid.lines.map((lines) => new SplineAxis(lines, degree, continuity));
    return new ProductBasis(`splines of degree ${degree}`, grid, axes);
  },
});

const points = perAxis(integer("Chebyshev-Gauss-Lobatto points along each axis", { min: 2, max: 150 }));

export const dq = bases.define({
  name: "dq",
  summary: "Differential quadrature on Chebyshev-Gauss-Lobatto points, in weak form",
  parameters: {
    points: points.optional().describe("Along each axis: by default 31 on a line, 13 in a plane, 7 in space"),
  },
  example: { points: 7 },
  create(keys, context) {
    const grid = fullGrid(context, "dq");
    const counts = spread(keys.points ?? [[31, 13, 7][grid.axes.length - 1]], grid.axes.length, "points");
    const axes = grid.lines.map((lines, i) => new CardinalAxis(lines, chebyshev(counts[i])));
    return affordable(new ProductBasis("differential quadrature", grid, axes), context);
  },
});

export const fourier = bases.define({
  name: "fourier",
  summary: "A cosine series with end polynomials, for any supports",
  parameters: {
    terms: perAxis(integer("The highest harmonic", { min: 2, max: 150 }))
      .optional()
      .describe("The highest harmonic along each axis: by default 24 on a line, 8 in a plane, 4 in space"),
  },
  example: { terms: 6 },
  create(keys, context) {
    const grid = fullGrid(context, "fourier");
    const counts = spread(keys.terms ?? [[24, 8, 4][grid.axes.length - 1]], grid.axes.length, "terms");
    const pairs = context.continuity + 1;
    if (counts.some((count) => count < 2 * pairs))
      throw new ModelError("out-of-range", `This element needs at least ${2 * pairs} terms.`, ["terms"]);
    const axes = grid.lines.map((lines, i) => new CardinalAxis(lines, cosineSeries(counts[i], pairs)));
    return affordable(new ProductBasis("cosine series", grid, axes), context);
  },
});

const halfWaves = integer("A number of half-waves", { min: 0, max: MOST_HARMONIC });
const run = z.union([
  halfWaves.transform((m) => [m]),
  z
    .strictObject({ from: halfWaves.prefault(0), to: halfWaves, step: integer("The step between them").prefault(1) })
    .transform(({ from, to, step }) => Array.from({ length: (to - from) / step + 1 }, (_, i) => from + i * step)),
]);
const harmonics = z
  .union([run, z.array(run)])
  .transform((runs) => [...new Set(runs.flat())].sort((a, b) => a - b))
  .refine(({ length }) => length > 0, "Give at least one harmonic.")
  .describe("A number of half-waves, {from, to, step}, or a list of those");
const independent = z
  .boolean()
  .default(false)
  .describe(
    "Whether each harmonic is solved alone, as a linear problem with constant coefficients allows; this is checked",
  );

function series(name: string, grid: Grid, axes: Axis[], alone: boolean, context: BasisContext): SeriesBasis {
  const basis = new SeriesBasis(name, grid, axes, alone, context.continuity);
  return alone ? basis : affordable(basis, context);
}

export const navier = bases.define({
  name: "navier",
  summary: "Sines and cosines along every axis, for simply supported edges",
  parameters: {
    harmonics: harmonics.prefault({ to: 4 }),
    alongY: harmonics.optional().describe("Others along y"),
    alongZ: harmonics.optional().describe("Others along z"),
    independent,
  },
  example: {},
  create(keys, context) {
    const grid = fullGrid(context, "navier");
    const axes = grid.lines.map(
      (lines, i) => new HarmonicAxis(lines, [keys.harmonics, keys.alongY, keys.alongZ][grid.axes[i]] ?? keys.harmonics),
    );
    return series("Navier series", grid, axes, keys.independent, context);
  },
});

export const strip = bases.define({
  name: "strip",
  summary: "Lévy's harmonics along one axis, and finite strips or quadrature across",
  parameters: {
    along: z.enum(["x", "y", "z"]).default("x").describe("The axis of the series"),
    harmonics: harmonics.prefault({ to: 4 }),
    independent,
    ...splineKeys,
    points: points.optional().describe("For differential quadrature across, in place of splines"),
  },
  example: {},
  create(keys, context) {
    const grid = fullGrid(context, "strip");
    const own = grid.axes.indexOf("xyz".indexOf(keys.along));
    if (own < 0) throw new ModelError("bad-value", `The mesh does not extend along ${keys.along}.`, ["along"]);
    if (keys.points && (keys.degree ?? keys.continuity) !== undefined)
      throw new ModelError("bad-value", 'Give "points" for quadrature or "degree" for splines, not both.', ["points"]);
    const counts = keys.points && spread(keys.points, grid.axes.length - 1, "points");
    const axes = grid.lines.map((lines, i): Axis => {
      if (i === own) return new HarmonicAxis(lines, keys.harmonics);
      if (counts) return new CardinalAxis(lines, chebyshev(counts[i < own ? i : i - 1]));
      return new SplineAxis(lines, ...splineOrders(keys, context.continuity));
    });
    return series("series of strips", grid, axes, keys.independent, context);
  },
});

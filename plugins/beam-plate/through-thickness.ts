import {
  addScaled,
  analyses,
  type AnalysisContext,
  type CurveResult,
  FieldSampler,
  integer,
  type Level,
  ModelError,
  quantity,
  type Section,
  z,
} from "voigt/core";

/** Unless told otherwise, a section is cut into about this many steps, and a ply into two at the least. */
const STEPS = 24;

function levelsOf({ plies, thickness }: Section, points?: number): Level[] {
  return plies.flatMap(({ bottom, top }, ply) => {
    const steps = points ? points - 1 : 2 * Math.ceil(((STEPS / 2) * (top - bottom)) / thickness - 1e-9);
    return Array.from({ length: steps + 1 }, (_, k) => ({ ply, z: bottom + ((top - bottom) * k) / steps }));
  });
}

function draw(context: AnalysisContext, at: readonly number[], points?: number): void {
  if (!context.start) throw new ModelError("missing-key", 'Name the analysis whose stresses are wanted, as "from".');
  const system = context.system();
  const locations = new FieldSampler(system).view.locate([...at, 0, 0].slice(0, 3));
  const t = system.structure.terms.findIndex(({ term }) => term.stressesAt && term.cells.includes(locations[0].cell));
  if (t < 0) throw new ModelError("wrong-element", "No beam, plate, panel or shell is at this point.", ["at"]);
  const { term } = system.structure.terms[t];
  const levels = levelsOf(term.section!, points);
  const recovery = term.stressesAt!(levels);
  const width = recovery.quantities.reduce((sum, { components }) => sum + (components?.length ?? 1), 0);
  // At the factor 0 the loads are as the earlier analysis left them.
  const moment = system.moment(system.start, { time: context.start.time, factor: 0 });
  const own = locations.filter(({ cell }) => term.cells.includes(cell));
  const [mean, row] = [new Float64Array(width), new Float64Array(width)];
  for (const { cell, rule } of own) {
    system.assembler.recoverAt(t, term.cells.indexOf(cell), rule, moment, row, recovery);
    addScaled(mean, 1 / own.length, row);
  }
  const components = recovery.quantities[0].components!;
  const curveOf = (names: readonly string[]): CurveResult => ({
    kind: "curve",
    series: [
      { name: "height", dimension: "length", values: levels.map(({ z }) => z) },
      ...names.map((name) => ({
        name,
        dimension: "pressure" as const,
        values: levels.map((_, k) => mean[k * components.length + components.indexOf(name)]),
      })),
    ],
  });
  const shears = components.filter((name) => name.endsWith("z"));
  context.publish({
    stress: curveOf(components.filter((name) => !shears.includes(name))),
    ...(shears.length > 0 && { shearStress: curveOf(shears) }),
  });
}

export const throughThickness = analyses.define({
  name: "through-thickness",
  summary: "The stresses through a beam, plate or shell at one point, in the state that an earlier analysis left",
  parameters: {
    at: z.array(quantity("A coordinate", "length")).min(1).max(3).describe("The point, on the mid-surface"),
    points: integer("The heights in each ply; by default about 25 in all", { min: 2, max: 100 }).optional(),
  },
  create: ({ at, points }) => ({ needs: {}, run: (context) => draw(context, at, points) }),
});

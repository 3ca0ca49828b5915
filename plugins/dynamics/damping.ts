import {
  type ActionContext,
  add,
  dot,
  type Formula,
  formula,
  integer,
  ModelError,
  mul,
  oneOrMore,
  Point,
  pointTerm,
  type Problem,
  quantity,
  suggest,
  supports,
  type Term,
  weakForm,
  type Work,
  z,
} from "voigt/core";

const rayleighKeys = {
  mass: quantity("α of C = α M + β K", [0, 0, -1], { min: 0 }).optional(),
  stiffness: quantity("β of C = α M + β K", "time", { min: 0 }).optional(),
  ratio: quantity("In place of α and β: the share of critical damping", "none", { min: 0 }).optional(),
  frequency: oneOrMore(quantity("A frequency", "frequency", { above: 0 }))
    .optional()
    .describe("One or two frequencies at which the ratio holds"),
  of: z.string().optional().describe("In place of frequencies: an earlier modal analysis"),
  mode: oneOrMore(integer("A mode's number")).prefault(1).describe("One or two of its modes"),
  proportionalTo: z
    .enum(["stiffness", "mass"])
    .default("stiffness")
    .describe("Which of the two gives the ratio, if there is one frequency"),
};
type Rayleigh = z.output<z.ZodObject<typeof rayleighKeys>>;

/** The angular frequencies at which the ratio holds, or nothing while their analysis has yet to run. */
function anchorsOf({ frequency, of, mode }: Rayleigh, problem: Problem): ArrayLike<number> | undefined {
  if (frequency) return frequency.map((value) => 2 * Math.PI * value);
  const key = `damping ${JSON.stringify([of, mode])}`;
  const results = problem.results.get(of!);
  if (!results && !problem.remembered.memos.has(key)) return undefined;
  return problem.memo(key, () =>
    Float64Array.from(mode, (number) => {
      const table = results!.angularFrequency;
      if (table?.kind === "table" && table.values[number - 1] > 0) return table.values[number - 1];
      throw new ModelError("bad-value", `The analysis "${of}" has no mode ${number} of positive frequency.`, ["mode"]);
    }),
  );
}

/** α and β, from ζ = α / 2ω + β ω / 2. */
function coefficientsOf(keys: Rayleigh, problem: Problem): number[] | undefined {
  const { mass = 0, stiffness = 0, ratio } = keys;
  if (!ratio) return [mass, stiffness];
  const anchors = anchorsOf(keys, problem);
  if (!anchors) return undefined;
  const [a, b] = Array.from(anchors);
  if (b !== undefined) return [(2 * ratio * a * b) / (a + b), (2 * ratio) / (a + b)];
  return keys.proportionalTo === "mass" ? [2 * ratio * a, 0] : [0, (2 * ratio) / a];
}

function scaleMatrix({ matrix, size }: Work, factor: number): void {
  for (let k = 0; k < size * size; k++) matrix[k] *= factor;
}

/** α M + β K of some items of a term. K is that of a material with no history, so yielding leaves the damping alone. */
function proportionalTerm(term: Term, items: Int32Array, coefficients: () => number[]): Term {
  const longest = items.reduce((most, item) => Math.max(most, term.historySize?.(item) ?? 0), 0);
  const [virgin, scratch] = [0, 1].map(() => new Float64Array(longest));
  return {
    fields: term.fields,
    cells: items.map((item) => term.cells[item]),
    functions: term.functions && ((k, field, out) => term.functions!(items[k], field, out)),
    linear: true,
    symmetric: term.symmetric,
    dampingOnly: true,
    evaluate() {},
    damping(k, work) {
      const [alpha, beta] = coefficients();
      const hasMass = alpha > 0 && term.mass !== undefined;
      if (beta > 0) {
        const { committed, trial } = work;
        work.committed = virgin;
        work.trial = scratch;
        // Only an unstrained material is sure not to yield.
        if (longest > 0) work.u.fill(0, 0, work.size);
        term.evaluate(items[k], work);
        work.committed = committed;
        work.trial = trial;
        scaleMatrix(work, hasMass ? beta / alpha : beta);
      }
      if (!hasMass) return;
      term.mass!(items[k], work);
      scaleMatrix(work, alpha);
    },
  };
}

function rayleighTerms(keys: Rayleigh, { problem, region, parts }: ActionContext): Term[] {
  const known = coefficientsOf(keys, problem);
  if (known && !known.some(Boolean)) return [];
  const coefficients = (): number[] => {
    if (known) return known;
    throw new ModelError("bad-value", `The damping needs the modes of "${keys.of}", which must come earlier.`, ["of"]);
  };
  const inside = new Set(region.cells());
  const terms = parts
    .flatMap((part) => part.terms.filter(({ forceOnly }) => !forceOnly))
    .map((term) => {
      const items = Int32Array.from(term.cells.keys()).filter((item) => inside.has(term.cells[item]));
      return proportionalTerm(term, items, coefficients);
    })
    .filter(({ cells }) => cells.length > 0);
  if (terms.length > 0) return terms;
  throw new ModelError("empty-region", `Rayleigh damping acts on whole cells, and ${region.name} has none.`, ["on"]);
}

function viscousTerm(name: string, coefficient: Formula, context: ActionContext): Term {
  const { fields, region, body } = context;
  const field = fields.find(({ components }) => components.includes(name));
  if (!field) {
    const hint = suggest(
      name,
      fields.flatMap(({ components }) => components),
    );
    throw new ModelError("unknown-field", `No part has the component "${name}". ${hint}`, ["viscous", name]);
  }
  const [component, width] = [field.components.indexOf(name), field.components.length];
  const patches = region.point ? undefined : region.highestPatches(body);
  const per = patches?.dimension ?? 0;
  coefficient.requireDimension([(field.dimension === "length" ? 0 : 2) - per, 1, -1], ["viscous", name]);
  if (patches && per > 0) {
    const form = weakForm(context, {
      fields: [field],
      patches,
      dissipation(at) {
        const slope = field.nonlocal ? at.slope(field, component) : [];
        const square = add(at.value(field, component).squared(), mul(field.nonlocal ?? 0, dot(slope, slope)));
        return mul(0.5, at.formula(coefficient), square);
      },
    });
    return { ...form, dampingOnly: true };
  }
  const points = field.basis.hold(region);
  return pointTerm(field, points, {
    dampingOnly: true,
    evaluate() {},
    damping(item, { matrix, size }) {
      const { weights, position } = points[item];
      const rate = coefficient.at(new Point().moveTo(position));
      for (let a = 0; a < weights.length; a++) {
        for (let b = 0; b < weights.length; b++)
          matrix[(a * width + component) * size + b * width + component] += rate * weights[a] * weights[b];
      }
    },
  });
}

function checkKeys({ mass, stiffness, ratio, frequency, of, mode }: Rayleigh, problem: Problem): void {
  const names = Object.keys(problem.data.analyses);
  if (ratio !== undefined && (mass ?? stiffness) !== undefined)
    throw new ModelError("bad-value", 'Give either "ratio", or "mass" and "stiffness".', ["ratio"]);
  if (ratio === undefined ? (frequency ?? of) : !frequency === !of)
    throw new ModelError("missing-key", 'A "ratio" goes with either a "frequency" or the modal analysis it is "of".');
  if (![1, 2].includes((frequency ?? mode).length))
    throw new ModelError("bad-value", "Rayleigh damping meets its ratio at one frequency or at two.");
  if (of !== undefined && !names.includes(of))
    throw new ModelError("unknown-analysis", `There is no analysis "${of}". ${suggest(of, names)}`, ["of"]);
}

export const damping = supports.define({
  name: "damping",
  summary: "Rayleigh damping of the parts, and viscous damping of single components",
  parameters: {
    ...rayleighKeys,
    viscous: z
      .record(z.string(), formula("A force per speed", "any", { min: 0, variables: ["x", "y", "z"] }))
      .default({})
      .describe("By component, such as { uz: 20 N s/m^2 }: per length, area or volume of the region, or at each point"),
  },
  example: { mass: 1 },
  create({ viscous, ...rayleigh }, { problem }) {
    checkKeys(rayleigh, problem);
    if ((rayleigh.mass ?? rayleigh.stiffness ?? rayleigh.ratio ?? Object.keys(viscous)[0]) === undefined)
      throw new ModelError("missing-key", 'Give "mass", "stiffness", "ratio" or "viscous".');
    return {
      terms: (context) => [
        ...rayleighTerms(rayleigh, context),
        ...Object.entries(viscous)
          .filter(([, { constant }]) => constant !== 0)
          .map(([name, coefficient]) => viscousTerm(name, coefficient, context)),
      ],
    };
  },
});

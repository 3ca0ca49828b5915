import {
  type Affine,
  type Basis,
  type Field,
  type Formula,
  type LocalMotion,
  ModelError,
  Point,
  seededRandom,
  type State,
  suggest,
  type System,
  type Tracker,
} from "voigt/core";

/** A term that is a moving body of its own. */
export class Body {
  private readonly unknowns: Int32Array;
  private readonly history: Float64Array;

  constructor(
    system: System,
    term: number,
    readonly key: string,
    readonly tracker: Tracker,
  ) {
    this.unknowns = system.plan.terms[term].unknowns.items;
    this.history = system.plan.terms[term].committed;
  }

  motionIn(u: Float64Array, velocity: Float64Array): LocalMotion {
    const pick = (all: Float64Array): Float64Array => Float64Array.from(this.unknowns, (unknown) => all[unknown]);
    return { u: pick(u), velocity: pick(velocity), history: this.history };
  }

  /** Sets it going, or on as an earlier analysis left it. */
  start(u: Float64Array, velocity: Float64Array, earlier?: LocalMotion): void {
    const motion = earlier ?? this.motionIn(u, velocity);
    if (!earlier) this.tracker.launch(motion);
    this.unknowns.forEach((unknown, i) => ([u[unknown], velocity[unknown]] = [motion.u[i], motion.velocity[i]]));
  }
}

/** A formula's coefficients: its values at the nodes, or in another basis those of a linear function. */
function coefficientsOf(basis: Basis, value: Formula): ArrayLike<number> | undefined {
  const point = new Point();
  if (basis.nodal) return Array.from({ length: basis.size }, (_, i) => value.at(point.moveTo(basis.anchors, i)));
  const { low, high } = basis.mesh;
  const at = (position: readonly number[]): number => value.at(point.moveTo(position));
  const slopes = low.map((from, k) =>
    high[k] > from ? (at(low.map((own, j) => (j === k ? high[k] : own))) - at(low)) / (high[k] - from) : 0,
  );
  const linear = (position: readonly number[]): number =>
    slopes.reduce((sum, slope, k) => sum + slope * (position[k] - low[k]), at(low));
  const random = seededRandom(1);
  const places = Array.from({ length: 200 }, () => low.map((from, k) => from + random() * (high[k] - from)));
  const size = Math.max(...places.map((place) => Math.abs(at(place))));
  if (places.some((place) => Math.abs(at(place) - linear(place)) > 1e-9 * size)) return undefined;
  return basis.affine([linear([0, 0, 0]), ...slopes] as unknown as Affine);
}

function fieldWith(fields: readonly Field[], name: string): Field {
  const field = fields.find(({ components }) => components.includes(name));
  if (field) return field;
  const known = fields.flatMap(({ components }) => components);
  throw new ModelError("unknown-field", `No part has the component "${name}". ${suggest(name, known)}`, [
    "velocity",
    name,
  ]);
}

/** The velocities of all the unknowns at the start, and the bodies. It puts their own unknowns into `system.start`. */
export function startOf(
  system: System,
  given: Readonly<Record<string, Formula>>,
  from?: State,
): { velocity: Float64Array; bodies: Body[] } {
  const { layout, structure } = system;
  const velocity = new Float64Array(layout.size);
  if (from?.motion) velocity.set(from.motion.velocity.subarray(0, layout.size));
  for (const [name, value] of Object.entries(given)) {
    const field = fieldWith(layout.fields, name);
    if (field.dimension === "length") value.requireDimension("speed", ["velocity", name]);
    const coefficients = coefficientsOf(field.basis, value);
    if (!coefficients)
      throw new ModelError(
        "unsuited-basis",
        `The basis (${field.basis.name}) cannot take this velocity. Only Lagrange cells take one that is not linear in x, y and z.`,
        ["velocity", name],
      );
    const component = field.components.indexOf(name);
    layout.first(field).forEach((first, i) => first >= 0 && (velocity[first + component] += coefficients[i]));
  }
  const bodies = structure.terms.flatMap(({ term, key }, t) =>
    term.tracker ? new Body(system, t, key, term.tracker) : [],
  );
  for (const body of bodies) body.start(system.start, velocity, from?.motion?.bodies.get(body.key));
  return { velocity, bodies };
}

import {
  addScaled,
  type BlockMatrix,
  inner,
  type Instant,
  type Material,
  ModelError,
  shared,
  type System,
  variablesOf,
} from "voigt/core";

/** The free unknowns, and then the drivers of the supports that move. Forces have the same places. */
export type Coordinates = Float64Array;

/** A constant matrix on the coordinates: that of the free unknowns, and a column for each moving support. */
export class Bordered {
  private readonly x: Float64Array;
  private readonly y: Float64Array;

  constructor(
    private readonly system: System,
    readonly matrix: BlockMatrix,
    private readonly columns: readonly Coordinates[],
  ) {
    [this.x, this.y] = [0, 1].map(() => shared(Float64Array, matrix.size));
  }

  /** Adds the product with x to `out`. The rows of the supports, which only their work needs, mirror the columns. */
  addProduct(x: Coordinates, out: Coordinates): Coordinates {
    const { size } = this.matrix;
    this.x.set(x.subarray(0, size));
    addScaled(out.subarray(0, size), 1, this.matrix.multiply(this.x, this.y, this.system.team));
    this.columns.forEach((column, k) => {
      addScaled(out, x[size + k], column);
      out[size + k] += inner(this.x, column);
    });
    return out;
  }
}

/** The forces that do not depend on the rates. */
export interface Restoring {
  /** Internal less external. */
  readonly residual: Coordinates;
  readonly external: Coordinates;
  /** The sum of the sizes of what was assembled, on the free unknowns. */
  readonly magnitude: Float64Array;
  readonly energy: number;
}

/** Whether any text in some entries may be a formula of the time. An amplitude is looked at apart. */
function mentionsTime(data: unknown): boolean {
  if (typeof data === "string") return /(?<![A-Za-z_])t\b/.test(data);
  if (typeof data !== "object" || data === null) return false;
  return Object.entries(data).some(([key, value]) => key !== "amplitude" && mentionsTime(value));
}

const dependsOnTime = ({ properties }: Material): boolean =>
  variablesOf(Object.values(properties).filter((property) => property !== undefined)).includes("t");

/** Whether the internal forces depend on the unknowns alone: no constant, temperature or voltage changes with time. */
function isAutonomous({ structure }: System, isRamped: boolean): boolean {
  const { parameters, materials, parts } = structure.problem.data;
  const inside = structure.actions.filter(
    ({ action }, k) => action.ambient ?? structure.terms.some((placed) => placed.action === k && !placed.term.external),
  );
  return (
    !structure.parts.some(({ material }) => material && dependsOnTime(material)) &&
    !mentionsTime([parameters, materials, parts, inside.map(({ entry }) => entry)]) &&
    inside.every(
      ({ action, amplitude, key, active }) =>
        !action.ambient || !(amplitude || (isRamped && (structure.options.carried[key] ?? 0) !== Number(active))),
    )
  );
}

/**
 * A system's `M a + C v + g(x, v, t) + r(x, t) = 0`. M and C are those of the start. Parts that are linear and do not change with
 * time are assembled once, so a step assembles only the loads and whatever is nonlinear.
 */
export class MotionEquations {
  readonly size: number;
  readonly start: Coordinates;
  readonly mass: Bordered;
  readonly damping?: Bordered;
  /** The stiffness of the parts that are assembled once. */
  readonly steady?: Bordered;
  /** Whether the other terms have a tangent, and whether that changes. */
  readonly tangent: "none" | "constant" | "changing";
  /** Whether the stored energy accounts for all the work of the internal forces. */
  readonly isConservative: boolean;
  private readonly moving: string[];
  private readonly varying: boolean[];
  private readonly atStart?: Restoring;
  private readonly u: Float64Array;

  /** @param rate How fast the load factor rises from zero, if it is not 1 throughout. */
  constructor(
    readonly system: System,
    private readonly rate?: number,
  ) {
    const { terms } = system.structure;
    const instant = this.instantAt(0);
    const fixed = rate === undefined ? ["load factor", "start"] : [];
    this.moving = [...system.drives].flatMap(([name, { values }]) =>
      values.some(Boolean) && !fixed.includes(name) ? name : [],
    );
    this.size = system.size + this.moving.length;
    this.start = new Float64Array(this.size);
    this.start.set(system.restrict(system.start));
    this.start.set(this.driversAt(0), system.size);
    this.u = this.displacement(this.start, 0);

    const autonomous = isAutonomous(system, rate !== undefined);
    this.isConservative =
      autonomous && !system.hasHistory && terms.every(({ term }) => term.external || term.symmetric);
    this.varying = terms.map(
      ({ term, action }, t) =>
        !(autonomous && action < 0 && term.linear && system.plan.terms[t].committed.length === 0),
    );
    const others = terms.filter(({ term }, t) => this.varying[t] && !term.forceOnly && !term.dampingOnly);
    const isConstant = autonomous && !system.hasDrag && others.every(({ term }) => term.linear && !term.external);
    this.tangent = others.length === 0 ? "none" : isConstant ? "constant" : "changing";

    const bordered = (kind: "mass" | "damping" | "tangent", only?: boolean[]): Bordered => {
      const columns = this.moving.map((_, k) => {
        const direction = this.rates(new Float64Array(this.size).fill(1, system.size + k, system.size + k + 1));
        return this.reduce(system.assemble(this.u, instant, { kind, only, direction }).product);
      });
      return new Bordered(system, system.newMatrix(), columns);
    };
    this.mass = bordered("mass");
    system.assemble(this.u, instant, { kind: "mass", matrix: this.mass.matrix });
    if (!this.mass.matrix.values.some(Boolean))
      throw new ModelError("no-mass", "Nothing that is free to move has mass. Give the materials a density.");
    if (terms.some(({ term }) => term.damping)) {
      this.damping = bordered("damping");
      system.assemble(this.u, instant, { kind: "damping", matrix: this.damping.matrix });
    }
    if (terms.some(({ term }, t) => !this.varying[t] && !term.forceOnly)) {
      const only = this.varying.map((varies) => !varies);
      this.steady = bordered("tangent", only);
      this.atStart = this.assemble(this.start, 0, only, this.steady.matrix);
    }
  }

  instantAt(time: number): Instant {
    return { time, factor: this.rate === undefined ? 1 : this.rate * time };
  }

  driversAt(time: number): number[] {
    if (this.moving.length === 0) return [];
    const drivers = this.system.drivers(this.instantAt(time));
    return this.moving.map((name) => drivers[name] ?? 0);
  }

  /** All the unknowns. */
  displacement(x: Coordinates, time: number, u?: Float64Array): Float64Array {
    return this.system.expand(x, this.instantAt(time), u);
  }

  /** The velocities or accelerations of all the unknowns. */
  rates(v: Coordinates): Float64Array {
    const all = this.system.expand(v);
    this.moving.forEach((name, k) => {
      const { unknowns, values } = this.system.drives.get(name)!;
      unknowns.forEach((unknown, i) => (all[unknown] += v[this.system.size + k] * values[i]));
    });
    return all;
  }

  private reduce(forces: Float64Array): Coordinates {
    const out = this.system.reduce(forces, new Float64Array(this.size));
    this.moving.forEach((name, k) => {
      const { unknowns, values } = this.system.drives.get(name)!;
      out[this.system.size + k] = unknowns.reduce((sum, unknown, i) => sum + forces[unknown] * values[i], 0);
    });
    return out;
  }

  private assemble(x: Coordinates, time: number, only: readonly boolean[], matrix?: BlockMatrix): Restoring {
    const { system } = this;
    const forces = system.assemble(this.displacement(x, time, this.u), this.instantAt(time), { only, matrix });
    return {
      residual: this.reduce(forces.residual),
      external: this.reduce(forces.external),
      magnitude: system.reduce(forces.magnitude),
      energy: forces.energy,
    };
  }

  /** @param matrix Gets the tangent of all but the steady parts. */
  restoring(x: Coordinates, time: number, matrix?: BlockMatrix): Restoring {
    const { steady, atStart } = this;
    const forces = this.assemble(x, time, this.varying, matrix);
    if (!steady || !atStart) return forces;
    const change = addScaled(x.slice(), -1, this.start);
    const force = steady.addProduct(change, atStart.residual.slice());
    addScaled(forces.residual, 1, force);
    addScaled(forces.magnitude, 1, atStart.magnitude);
    const energy = atStart.energy + (inner(change, force) + inner(change, atStart.residual)) / 2;
    return { ...forces, energy: forces.energy + energy };
  }

  /** @param slopes Get ∂g/∂x and ∂g/∂v. */
  drag(x: Coordinates, v: Coordinates, time: number, slopes?: readonly BlockMatrix[]): Coordinates {
    const [u, instant, velocity] = [this.displacement(x, time, this.u), this.instantAt(time), this.rates(v)];
    if (slopes) this.system.assemble(u, instant, { kind: "dragDamping", velocity, matrix: slopes[1] });
    return this.reduce(this.system.assemble(u, instant, { kind: "drag", velocity, matrix: slopes?.[0] }).residual);
  }

  /** M a + C v + g + r on all the unknowns, which on the held ones is the reaction. */
  reactions(u: Float64Array, time: number, v: Coordinates, a: Coordinates): Float64Array {
    const { system } = this;
    const instant = this.instantAt(time);
    const total = system.assemble(u, instant).residual.slice();
    const atStart = (kind: "mass" | "damping", rates: Coordinates): Float64Array =>
      system.assemble(this.displacement(this.start, 0), this.instantAt(0), { kind, direction: this.rates(rates) })
        .product;
    addScaled(total, 1, atStart("mass", a));
    if (system.hasDrag)
      addScaled(total, 1, system.assemble(u, instant, { kind: "drag", velocity: this.rates(v) }).residual);
    return this.damping ? addScaled(total, 1, atStart("damping", v)) : total;
  }
}

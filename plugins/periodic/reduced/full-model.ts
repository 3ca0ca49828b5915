import {
  addScaled,
  type AnalysisContext,
  AnalysisError,
  type BlockMatrix,
  Equilibrium,
  type Instant,
  ModelError,
  norm,
  type PreparedMatrix,
  type System,
} from "voigt/core";

/** The system about a state of rest, with its constant matrices. Vectors are changes of its free unknowns. */
export class FullModel {
  readonly rest: Float64Array;
  readonly K: BlockMatrix;
  readonly M: BlockMatrix;
  readonly C: BlockMatrix;
  private readonly scratch: { q: Float64Array; u: Float64Array; K: BlockMatrix };
  private readonly isDamped: boolean;
  private prepared?: PreparedMatrix;

  /**
   * @param instantAt The loading against the one number that drives it: a load factor, or the time.
   * @param settles Whether the state of rest must be one of equilibrium, where the drive is zero.
   */
  constructor(
    readonly context: AnalysisContext,
    readonly system: System,
    readonly instantAt: (drive: number) => Instant,
    { settles, damped }: { settles: boolean; damped: boolean },
  ) {
    if (system.size === 0) throw new AnalysisError("no-unknowns", "Every unknown is held, so nothing can move.");
    if (system.isPathDependent)
      throw new ModelError("has-history", "This analysis takes no law or load with a history. Use a transient one.");
    const instant = instantAt(0);
    this.rest = system.restrict(system.start);
    if (settles) {
      const { failure } = new Equilibrium(system).seek(instant, this.rest);
      if (failure)
        throw new AnalysisError(
          "not-converged",
          `No state of rest was found to vibrate about: ${failure}. Start "from" a static analysis.`,
        );
    }
    const u = system.expand(this.rest, instant);
    [this.K, this.M] = (["tangent", "mass"] as const).map((kind) => system.matrix(kind, u, instant));
    this.isDamped = damped;
    this.C = damped ? system.matrix("damping", u, instant) : system.newMatrix();
    if (!this.M.values.some(Boolean))
      throw new ModelError("no-mass", "The model has no mass. Give its materials a density.");
    this.scratch = { q: new Float64Array(system.size), u, K: system.newMatrix() };
  }

  /** All the unknowns. The array is reused. */
  unknownsAt(change: Float64Array, drive: number): Float64Array {
    const { q, u } = this.scratch;
    q.set(change);
    return this.system.expand(addScaled(q, 1, this.rest), this.instantAt(drive), u);
  }

  /** Internal less external force. `applied` gets the external one. */
  force(change: Float64Array, drive: number, out?: Float64Array, applied?: Float64Array): Float64Array {
    const { system } = this;
    const { residual, external } = system.assemble(this.unknownsAt(change, drive), this.instantAt(drive));
    if (applied) system.reduce(external, applied);
    return system.reduce(residual, out);
  }

  /**
   * The force that is not linear in the rates, and perhaps its slopes by the unknowns and by their rates. An undamped
   * model keeps the part that is even in the rates, such as a centrifugal force, which dissipates nothing in a period.
   */
  drag(change: Float64Array, rates: Float64Array, drive: number, slopes?: readonly BlockMatrix[]): Float64Array {
    const { system, scratch } = this;
    const [u, instant, force] = [this.unknownsAt(change, drive), this.instantAt(drive), new Float64Array(system.size)];
    const signs = this.isDamped ? [1] : [1, -1];
    slopes?.forEach(({ values }) => values.fill(0));
    for (const sign of signs) {
      const velocity = system.expand(rates.map((rate) => sign * rate));
      addScaled(
        force,
        1 / signs.length,
        system.reduce(system.assemble(u, instant, { kind: "drag", velocity }).residual),
      );
      slopes?.forEach(({ values }, k) => {
        system.assemble(u, instant, { kind: k === 0 ? "drag" : "dragDamping", velocity, matrix: scratch.K });
        addScaled(values, sign ** k / signs.length, scratch.K.values);
      });
    }
    return force;
  }

  /** The matrix is reused. */
  tangent(change: Float64Array, drive: number): BlockMatrix {
    this.system.assemble(this.unknownsAt(change, drive), this.instantAt(drive), { matrix: this.scratch.K });
    return this.scratch.K;
  }

  /** K⁻¹ f for each f, with the stiffness at rest. */
  deflect(forces: readonly Float64Array[]): Float64Array[] {
    this.prepared ??= this.system.solver().prepare(this.K, { solves: 500, inertia: true });
    if (this.prepared.negatives)
      throw new AnalysisError(
        "unstable",
        "The state of rest is unstable, so it has no modes to reduce to. Lower the preload.",
      );
    const motions = forces.map(({ length }) => new Float64Array(length));
    this.prepared.solve(forces, motions, 1e-6);
    return motions;
  }

  /** Refuses supports that move between two values of the drive: their inertia would be left out. */
  requireFixedSupports(drives: readonly number[]): void {
    const first = this.system.expand(this.rest, this.instantAt(0));
    for (const drive of drives) {
      if (norm(addScaled(this.system.expand(this.rest, this.instantAt(drive)), -1, first)) > 1e-12 * norm(first))
        throw new ModelError(
          "moving-support",
          'This analysis takes no moving support. Set a displacement in an earlier analysis and start "from" it; give a shaken base as a body force.',
        );
    }
  }
}

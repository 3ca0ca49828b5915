import { BlockMatrix, multiplyBlock, type Pattern } from "../algebra/block-matrix.js";
import { addScaled } from "../algebra/vectors.js";
import { Assembler, type AssemblyRequest, type Moment, type Plan } from "../assembly/assembler.js";
import type { Drive } from "../assembly/constraints.js";
import { Layout } from "../assembly/layout.js";
import { type FreeMotion, freeMotions, isSurelyHeld, rigidModes } from "../assembly/rigid-motion.js";
import { assembleTask, commitTask } from "../assembly/tasks.js";
import type { Ranks } from "../contracts/ranks.js";
import { type Geometry, type LinearSolver, linearSolvers } from "../contracts/solver.js";
import type { Forces, Instant, State } from "../contracts/state.js";
import type { MatrixKind } from "../contracts/term.js";
import { AnalysisError, ModelError, SingularMatrixError } from "../errors.js";
import type { Lists } from "../mesh/incidence.js";
import type { Entry } from "../model/schema.js";
import { shared } from "../threads/shared.js";
import type { Team } from "../threads/task.js";
import { amplitudeDriver, constrain, FACTOR, type Held, START } from "./constrain.js";
import { blockParents, blockPositions } from "./geometry.js";
import { massOf } from "./inspect.js";
import { assemblyCost, planOf, termArrays } from "./plan.js";
import { blueprintOf, keepTask, planTask, rebuildTask } from "./rebuild.js";
import type { Problem } from "./problem.js";
import { type PlacedAction, Structure, type StructureOptions } from "./structure.js";
import { together } from "./together.js";

/**
 * The discrete system `M a + C v + r(u) = f(t)`: all that an analysis sees. Vectors called u span all the unknowns;
 * matrices, and vectors called q, span the free ones.
 */
export class System {
  readonly layout: Layout;
  readonly plan: Plan;
  readonly pattern: Pattern;
  /** The length of q. */
  readonly size: number;
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** u at the start of the analysis. */
  readonly start: Float64Array;
  readonly geometry: Geometry;
  readonly team: Team;
  readonly ranks?: Ranks;
  /** Where the team's members keep their assemblers. */
  readonly key: string;
  readonly held: ReadonlyMap<PlacedAction, Held>;
  /** The prescribed values, by what multiplies them. */
  readonly drives: ReadonlyMap<string, Drive>;
  private readonly bodies: Lists;
  private readonly u: Float64Array;
  private readonly sums: Float64Array[];
  private readonly solvers: LinearSolver[] = [];
  private direction?: Float64Array;
  private velocity?: Float64Array;
  private alone?: Assembler;
  private rigid?: Map<string, Float64Array>;

  constructor(
    readonly structure: Structure,
    from?: State,
    private readonly solverEntry: Entry | string = {},
  ) {
    const { mesh, environment } = structure.problem;
    environment.threads.reclaim();
    const terms = structure.terms.map(({ term }) => term);
    const own = structure.parts.flatMap((part) => part.terms);
    const layout = (this.layout = new Layout(mesh, own, terms.slice(own.length)));
    this.linear = terms.every(({ linear }) => linear);
    this.symmetric = terms.every(({ symmetric }) => symmetric);
    this.start = new Float64Array(layout.size);
    if (from) this.start.set(from.u.subarray(0, layout.size));

    const arrays = termArrays(structure, layout, from);
    const operations = assemblyCost(arrays) * (this.linear ? 1 : 10);
    this.team = environment.portable ? environment.threads.for(operations) : environment.threads.solo;
    this.key = this.team.key();
    this.team.runAhead(rebuildTask, { key: this.key, blueprint: blueprintOf(structure) });
    const { elimination, drives, held } = constrain(structure, layout, this.start);
    this.held = held;
    this.drives = drives;
    this.ranks = environment.options.ranks;
    ({ plan: this.plan, bodies: this.bodies } = planOf(terms, arrays, elimination, layout.block, this.ranks));
    this.pattern = this.plan.pattern;
    this.size = elimination.idle.length;
    this.geometry = {
      dimension: Math.max(...structure.parts.map(({ cells }) => mesh.type(cells[0]).dimension)),
      illConditioned: terms.some(({ illConditioned }) => illConditioned),
      positions: () => blockPositions(layout, elimination),
      rigidModes: () => [...this.rigidModes().values()],
      parents: () => blockParents(layout, elimination),
    };

    environment.threads.solo.run(keepTask, { key: this.key, value: structure });
    this.team.run(planTask, { key: this.key, plan: this.plan });
    this.u = shared(Float64Array, layout.size);
    this.sums = Array.from({ length: this.team.size }, () => shared(Float64Array, 4 * layout.size));
  }

  /** The number of free unknowns; `size` also counts those that only fill out a block. */
  get unknowns(): number {
    const { idle } = this.pattern;
    let count = this.size;
    for (let i = idle.indexOf(1); i >= 0; i = idle.indexOf(1, i + 1)) count--;
    return count;
  }

  /** Whether any term remembers the path of loading, in a history that is more than an aid. */
  get isPathDependent(): boolean {
    const { terms } = this.structure;
    return this.plan.terms.some(({ committed }, t) => committed.length > 0 && !terms[t].term.pathIndependent);
  }

  /** Whether any term keeps a history. */
  get hasHistory(): boolean {
    return this.plan.terms.some(({ committed }) => committed.length > 0);
  }

  /** Whether any term has a force that is not linear in the velocities. */
  get hasDrag(): boolean {
    return this.structure.terms.some(({ term }) => term.drag);
  }

  /** The mass of the parts, if they all have one. */
  totalMass(): number | undefined {
    const massive = this.structure.parts.filter(({ terms }) => terms.some(({ mass }) => mass));
    return massive.reduce((sum, part) => sum + (massOf(this, part) ?? NaN), 0) || undefined;
  }

  /** A zero matrix of this system's pattern. */
  newMatrix(): BlockMatrix {
    return new BlockMatrix(this.pattern, this.symmetric, undefined, this.ranks);
  }

  /** u for free unknowns q. With no instant the prescribed values are zero, as for an increment or a mode. */
  expand(q: Float64Array, instant?: Instant, u: Float64Array = new Float64Array(this.layout.size)): Float64Array {
    const { free, start, masters, weights } = this.plan.elimination;
    for (let i = 0; i < u.length; i++) {
      let value = free[i] >= 0 ? q[free[i]] : 0;
      for (let k = start[i]; k < start[i + 1]; k++) value += weights[k] * q[masters[k]];
      u[i] = value;
    }
    if (!instant) return u;
    const drivers = this.drivers(instant);
    for (const [name, { unknowns, values }] of this.drives) {
      const driver = drivers[name] ?? 0;
      for (let k = 0; k < unknowns.length; k++) u[unknowns[k]] += driver * values[k];
    }
    return u;
  }

  /** What multiplies each of the `drives`. */
  drivers(instant: Instant): Record<string, number> {
    const scales = this.scales(instant);
    const drivers: Record<string, number> = Object.fromEntries(
      this.structure.actions.map((action, k) => [amplitudeDriver(action), scales[k]]),
    );
    return Object.assign(drivers, { [FACTOR]: instant.factor, [START]: 1 - instant.factor }, instant.drivers);
  }

  /** Tᵀ f: forces on all the unknowns as forces on the free ones. */
  reduce(forces: Float64Array, out: Float64Array = new Float64Array(this.size)): Float64Array {
    const { free, start, masters, weights } = this.plan.elimination;
    out.fill(0);
    for (let i = 0; i < forces.length; i++) {
      if (free[i] >= 0) out[free[i]] += forces[i];
      for (let k = start[i]; k < start[i + 1]; k++) out[masters[k]] += weights[k] * forces[i];
    }
    return out;
  }

  /** The free unknowns of u. */
  restrict(u: Float64Array, q: Float64Array = new Float64Array(this.size)): Float64Array {
    const { free } = this.plan.elimination;
    for (let i = 0; i < u.length; i++) if (free[i] >= 0) q[free[i]] = u[i];
    return q;
  }

  /** How much of each load and support acts. */
  scales({ time, factor }: Instant): Float64Array {
    const { actions, options } = this.structure;
    return Float64Array.from(actions, ({ key, active, amplitude }) =>
      active && amplitude
        ? amplitude.at({ values: Float64Array.of(time) })
        : (options.carried[key] ?? 0) * (1 - factor) + (active ? factor : 0),
    );
  }

  /** u in shared memory, with the instant, as the threads take them. */
  moment(u: Float64Array, instant: Instant): Moment {
    this.u.set(u);
    return { u: this.u, time: instant.time, scales: this.scales(instant) };
  }

  /** The forces at u, and the tangent if a matrix is given to fill. It leaves the trial history for `commit`. */
  assemble(
    u: Float64Array,
    instant: Instant,
    {
      matrix,
      direction,
      velocity,
      kind = "tangent",
      only,
    }: { matrix?: BlockMatrix } & Partial<Pick<AssemblyRequest, "direction" | "velocity" | "kind" | "only">> = {},
  ): Forces {
    const n = u.length;
    if (direction) (this.direction ??= shared(Float64Array, n)).set(direction);
    if (velocity) (this.velocity ??= shared(Float64Array, n)).set(velocity);
    const request: AssemblyRequest = {
      ...this.moment(u, instant),
      kind,
      only,
      values: matrix?.values,
      direction: direction && this.direction,
      velocity: velocity && this.velocity,
      sums: this.sums,
    };
    const energies = together(this.ranks, () => this.team.run(assembleTask, { key: this.key, request }));
    const [total, ...others] = this.sums.map((sums) => sums.subarray(0, (direction ? 4 : 3) * n));
    for (const other of others) addScaled(total, 1, other);
    const energy = Float64Array.of(energies.reduce((a, b) => a + b));
    for (const partial of [total, energy]) this.ranks?.sum(partial);
    const [residual, external, magnitude, product] = [0, 1, 2, 3].map((k) => total.subarray(k * n, (k + 1) * n));
    return { residual, external, magnitude, product, energy: energy[0] };
  }

  /** The tangent, mass, damping or stress stiffness at a state, as a new matrix. */
  matrix(kind: "tangent" | MatrixKind, u: Float64Array, instant: Instant): BlockMatrix {
    const matrix = this.newMatrix();
    this.assemble(u, instant, { matrix, kind });
    return matrix;
  }

  /** Accepts the history of the last assembly. */
  commit(): void {
    const { ranks, plan } = this;
    if (!ranks) return plan.terms.forEach(({ committed, trial }) => committed.set(trial));
    // Each item's history is known only to its owner, and is wanted by the owner's neighbours and by probes.
    const remembering = plan.terms.filter(({ committed }) => committed.length > 0);
    for (const { committed } of remembering) committed.fill(0);
    this.team.run(commitTask, this.key);
    for (const { committed, trial } of remembering) {
      ranks.sum(committed);
      trial.set(committed);
    }
  }

  state(u: Float64Array, instant: Instant): State {
    const { terms, actions, options } = this.structure;
    const scales = this.scales(instant);
    return {
      physics: options.physics,
      finite: options.finite,
      time: instant.time,
      u: u.slice(),
      history: new Map(terms.map(({ key }, t) => [key, this.plan.terms[t].committed.slice()])),
      scales: Object.fromEntries(actions.map(({ key }, k) => [key, scales[k]])),
    };
  }

  /** A new instance of the analysis's linear solver. */
  solver(): LinearSolver {
    const { problem } = this.structure;
    const { environment } = problem;
    const { solver: forced } = environment.options;
    // A model that names the very solver that the run insists on keeps its settings.
    const entry = forced === undefined || (this.solverEntry as Entry).type === forced ? this.solverEntry : forced;
    const solver = problem.create(linearSolvers, entry, { environment, geometry: this.geometry });
    this.solvers.push(solver);
    if (this.ranks && !solver.distributed)
      throw new ModelError(
        "not-distributed",
        "That solver needs the whole matrix, which no rank has. Name no solver, or run on one rank.",
        ["solver"],
      );
    return solver;
  }

  /** The rigid motions that the fields declare, by name, on the free unknowns. They are shared: do not change them. */
  rigidModes(): Map<string, Float64Array> {
    const { layout, plan, structure } = this;
    return (this.rigid ??= rigidModes(layout, structure.problem.mesh, {
      places: plan.elimination.free,
      size: this.size,
    }));
  }

  /** The rigid motions that a stiffness does not resist. */
  freeMotions(K: BlockMatrix): FreeMotion[] {
    const modes = this.rigidModes();
    const reaches = this.plan.terms.map(({ reach }) => reach);
    if (this.bodies.start.length === 2 && isSurelyHeld(K, [...modes.values()], reaches)) return [];
    const forces = Array.from(modes, () => shared(Float64Array, this.size));
    multiplyBlock(this.team, K, [...modes.values()], forces);
    return freeMotions(K, modes, forces, this.bodies);
  }

  /** Refuses a body that can move without strain, naming its part and the motion. */
  requireSupported(K: BlockMatrix): void {
    const motions = this.freeMotions(K);
    if (motions.length === 0) return;
    const { part, text } = this.identify(motions[0].unknown);
    const names = motions.filter(({ unknown }) => unknown === motions[0].unknown).map(({ name }) => name);
    throw new AnalysisError(
      "unsupported",
      `The part ${part} is not held: nothing resists ${names.sort().join(", ")} of the body that has ${text.replace(/^\S+ of /, "")}. Add a support, or join the body to one that has supports.`,
    );
  }

  /** Whose a free unknown is. */
  identify(freeIndex: number): { part: string; text: string } {
    const unknown = this.plan.elimination.free.indexOf(freeIndex);
    if (unknown < 0) return { part: this.structure.parts[0].name, text: `unknown ${freeIndex}` };
    const { term, place } =
      this.structure.terms[this.plan.terms.findIndex(({ unknowns }) => unknowns.items.includes(unknown))];
    return {
      part: this.structure.parts.find(({ terms }) => terms.includes(term))?.name ?? place,
      text: this.layout.identify(unknown).text,
    };
  }

  /** A solver's complaint, in the user's terms. */
  explain(error: unknown): unknown {
    if (!(error instanceof SingularMatrixError)) return error;
    const { part, text } = this.identify(error.unknown);
    return new AnalysisError(
      "singular",
      `The part ${part} is a mechanism: nothing resists a motion that includes ${text}. Look for cells joined only at a node or an edge, a missing support, or hourglass modes of reduced integration.`,
    );
  }

  /** An assembler of every cell on the calling thread, for probes. */
  get assembler(): Assembler {
    return (this.alone ??= new Assembler(this.structure.problem.mesh, this.structure.terms, this.plan, {
      index: 0,
      count: 1,
    }));
  }

  dispose(): void {
    for (const solver of this.solvers.splice(0)) solver.dispose();
    this.team.release(this.key);
  }
}

export interface SystemSetup extends Partial<Omit<StructureOptions, "carried">> {
  readonly from?: State;
  readonly solver?: Entry | string;
}

/** A problem's discrete system: by default for mechanics, with the kinematics of the state that it starts from. */
export function systemOf(
  problem: Problem,
  { analysis = "", physics = "mechanics", from, finite = from?.finite ?? false, solver }: SystemSetup = {},
): System {
  if (from && from.physics !== physics) {
    throw new ModelError(
      "wrong-physics",
      `It cannot start from an analysis of ${from.physics}. A load carries a result from one physics to another.`,
      ["from"],
    );
  }
  const options = { analysis, physics, finite, carried: from?.scales ?? {} };
  return problem.environment.timed("Setting up", () => new System(new Structure(problem, options), from, solver));
}

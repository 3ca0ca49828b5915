import type { Dimension } from "../formula/dimension.js";
import type { Formula } from "../formula/formula.js";
import type { CellPoints } from "../mesh/cell-points.js";
import type { Rule } from "../mesh/quadrature.js";
import type { Result, Series } from "../results/kinds.js";
import type { Affine, Basis } from "./basis.js";
import type { Level, Section } from "./section.js";

/** Unknowns: some components on each function of a basis. Parts that use the same name share the field. */
export interface Field {
  readonly name: string;
  /** The names by which supports hold them: ux, uy, uz. */
  readonly components: readonly string[];
  readonly basis: Basis;
  readonly dimension: Dimension;
  /** The dimension of what does work on it, which names its reactions' unit. */
  readonly reaction?: Dimension;
  /** The motions that strain nothing, by name: each component as a linear function of position. */
  readonly rigid?: Readonly<Record<string, readonly Affine[]>>;
  /** Eringen's μ = (e₀a)². Loads on a nonlocal body do their work on (1 − μ∇²)u: see `FormPoint.loaded`. */
  readonly nonlocal?: number;
}

/**
 * What the assembler hands a term for one cell. The cell's unknowns run by field, then function, then component.
 * `residual`, `matrix` and `energy` arrive as zeros.
 */
export class Work {
  /** The number of the cell's unknowns; the arrays may be longer. */
  size = 0;
  u: Float64Array;
  /** The rates of u, for a term's `drag` only. */
  velocity: Float64Array;
  /** Internal less external force. */
  residual: Float64Array;
  /** Row-major, `size` by `size`. */
  matrix: Float64Array;
  wantsMatrix = false;
  energy = 0;
  /** The cell's history starts at `offset` in both arrays. Read the first, write the second. */
  committed: Float64Array = new Float64Array(0);
  trial: Float64Array = new Float64Array(0);
  offset = 0;
  time = 0;
  /** How much of this load acts now. */
  scale = 1;
  /** The same for every load and support of the analysis. */
  scales: Float64Array = new Float64Array(0);

  constructor(capacity: number, matrixCapacity = capacity) {
    this.u = new Float64Array(capacity);
    this.velocity = new Float64Array(capacity);
    this.residual = new Float64Array(capacity);
    this.matrix = new Float64Array(matrixCapacity * matrixCapacity);
  }
}

/** A result that a term computes at points, such as stress. */
export interface Quantity {
  readonly name: string;
  readonly dimension: Dimension;
  /** None for a scalar. */
  readonly components?: readonly string[];
  /** Results computed from this one after it has been averaged at the nodes. */
  readonly derived?: readonly (Omit<Quantity, "derived"> & {
    compute(values: Float64Array, out: Float64Array): void;
  })[];
}

export interface Recovery {
  readonly quantities: readonly Quantity[];
  /** Whether the values are smooth, so that a probe should ask for them at its own point and not between nodes. */
  readonly pointwise?: boolean;
  /** For each point of `where`, all the quantities' components in order. */
  evaluate(item: number, work: Work, where: Rule, out: Float64Array): void;
}

/** The unknowns of a term's first item, in the order of `Work`, with their rates and the item's history. */
export interface LocalMotion {
  readonly u: Float64Array;
  readonly velocity: Float64Array;
  readonly history: Float64Array;
}

/** What a transient asks of a term of one item that is a moving body of its own, such as an impactor. */
export interface Tracker {
  readonly series: readonly Omit<Series, "values">[];
  /** Writes its own unknowns, their rates and its history at the start, given those of the structure. */
  launch(motion: LocalMotion): void;
  /** The value of each series in an accepted state. */
  observe(motion: LocalMotion): number[];
  summarize(time: readonly number[], series: readonly (readonly number[])[]): Record<string, Result>;
}

/** The matrices that a term may have besides its tangent. */
export type MatrixKind =
  "mass" | "damping" | "drag" | "dragDamping" | "stressStiffness" | "rotationStiffness" | "secantStiffness";

/** One sum over cells in the equations `M a + C v + r(u) = f(t)`. Elements, loads and springs are all terms. */
export interface Term {
  /** A field that no element declares adds unknowns of the term's own. */
  readonly fields: readonly Field[];
  /** The mesh cell of each item of the sum. */
  readonly cells: Int32Array;
  /** The functions of a field that an item touches, where they are not those of its cell. */
  functions?(item: number, field: number, out: Int32Array): number;
  /** Whether the residual is affine in the unknowns. */
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** Whether it is an applied force, and so no part of the structure's own resistance. */
  readonly external?: boolean;
  /** Whether it never adds to a matrix, as a dead load does not. */
  readonly forceOnly?: boolean;
  /** Whether it has damping and nothing else, so that other assemblies pass it by. */
  readonly dampingOnly?: boolean;
  /** Whether iterative solvers do badly on it: bending, or near incompressibility. */
  readonly illConditioned?: boolean;
  /** For a plane part, its thickness, which turns the length of an edge into an area. */
  readonly depth?: Formula;
  /** The prescribed quantities besides temperature that it reads, for a load to know that it is not ignored. */
  readonly ambients?: readonly string[];
  /** For a beam, plate or shell, its plies. */
  readonly section?: Section;
  readonly tracker?: Tracker;
  historySize?(item: number): number;
  /**
   * Whether its history is only an aid, such as the start of a search or a base for finite rotations. Its forces then
   * follow from the unknowns alone for as long as an analysis commits nothing.
   */
  readonly pathIndependent?: boolean;
  /** Its whole mass, or nothing if it has no density. Without this, that is found from the mass matrix. */
  totalMass?(): number | undefined;

  /** Adds the residual, the energy and, if wanted, the tangent; writes the trial history. */
  evaluate(item: number, work: Work): void;
  mass?(item: number, work: Work): void;
  damping?(item: number, work: Work): void;
  /** Adds a force g(u, v) that is no constant matrix times v, and is zero at rest; its matrix is ∂g/∂u. */
  drag?(item: number, work: Work): void;
  /** ∂g/∂v */
  dragDamping?(item: number, work: Work): void;
  /** The stiffness due to the stress that linear theory gives for `work.u`. */
  stressStiffness?(item: number, work: Work): void;
  /** The part of a finite tangent's stress stiffness that comes from ½ ∇uᵀ∇u, a strain that linear theory lacks. */
  rotationStiffness?(item: number, work: Work): void;
  /** ∫ Bᵀ D B with each second-order strain η made linear as ½ η′(`work.u`) · u, for direct iteration. */
  secantStiffness?(item: number, work: Work): void;
  readonly recovery?: Recovery;
  /** With a `section`: its stresses at any heights, as a quantity for each. */
  stressesAt?(levels: readonly Level[]): Recovery;
}

export interface TermContext {
  /** Whether the analysis asks for geometrically nonlinear kinematics. */
  readonly finite: boolean;
  /** A prescribed quantity such as `temperature`, if any load of the analysis gives it. */
  ambient(quantity: string): AmbientField | undefined;
}

/** The sum of the loads that prescribe one quantity. */
export interface AmbientField {
  /** Its present and its initial value at each point. Both are `reference` wherever no load says otherwise. */
  sample(points: CellPoints, work: Work, reference: number): { value: Float64Array; initial: Float64Array };
}

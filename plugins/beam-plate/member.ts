import {
  add,
  div,
  dot,
  type Field,
  type FormPoint,
  frozen,
  max,
  mul,
  neg,
  readSection,
  type Real,
  type Scalar,
  scalar,
  type Section,
  type SectionProperty,
  type SectionQuantity,
  type Source,
  type StressState,
  sub,
} from "voigt/core";
import { type Direction, tiltOf } from "./fields.js";
import type { Theory } from "./theory.js";
import { TiedBasis } from "./tied-shear.js";

export interface Description {
  /** x for a beam; x and y for a plate. */
  readonly directions: readonly Direction[];
  readonly theory: Theory;
  readonly shearFactor: number;
  /** The least that bending stiffness over shear stiffness may be, on a basis that would lock. */
  readonly shearLimit?: Source;
  readonly section: Section;
  /** A beam in plane stress takes whatever lateral strains leave its lateral resultants zero. */
  readonly state: StressState;
  /** 1 for a plate. */
  readonly width: number;
  readonly displacement: Field;
  readonly rotation?: Field;
  readonly twist?: Field;
  readonly stretching: boolean;
  readonly inertia: "full" | "transverse";
  /** The squares of the nonlocal and gradient lengths. */
  readonly nonlocal: number;
  readonly gradient: number;
  /** Along each direction: the curvature, and the slope of the imperfection. */
  curvature?(at: FormPoint): Scalar[];
  initialSlope?(at: FormPoint): Scalar[];
}

export const MEMBRANE_FORCES = ["membraneForceX", "membraneForceY", "membraneForceXY"];

type Height = (z: number) => number;

/** The symmetric product of two vectors in the surface, as xx, yy and twice xy. */
const paired = ([ax, ay = 0]: readonly Real[], [bx, by = 0]: readonly Real[]): Scalar[] => [
  mul(ax, bx),
  mul(ay, by),
  add(mul(ax, by), mul(ay, bx)),
];
export const times = (matrix: readonly (readonly Real[])[], vector: readonly Real[]): Scalar[] =>
  matrix.map((row) => dot(row, vector));
const halfSquare = (matrix: readonly (readonly Real[])[], vector: readonly Real[]): Scalar =>
  mul(0.5, dot(times(matrix, vector), vector));

/**
 * The one statement of beams and plates. The displacement along the surface is Σ gᵢ(z) aᵢ, with the heights g = 1, z
 * and, in a higher-order theory, f. Strains and resultants are listed as xx, yy, xy for each height in turn.
 */
export class Member {
  readonly heights: readonly Height[];
  /** Which of the heights is z: a member that does not stretch has no height 1. */
  readonly bending: number;
  private readonly integrals = new Map<string, SectionProperty>();
  private readonly reads = new WeakMap<FormPoint, Map<string, Scalar[]>>();

  constructor(
    readonly own: Description,
    private readonly finite: boolean,
  ) {
    const { theory, section, stretching } = own;
    const f: Height = (z) => section.thickness * theory.shape(z / section.thickness);
    this.bending = stretching ? 1 : 0;
    this.heights = [...(stretching ? [() => 1] : []), (z: number) => z, ...(theory.order === "higher" ? [f] : [])];
  }

  /** Integrals through the thickness, each made once and read once a form. */
  integral(at: FormPoint, name: string, quantity: SectionQuantity, weights: readonly Height[]): Scalar[] {
    const { section, state } = this.own;
    if (!this.integrals.has(name)) this.integrals.set(name, section.integral(quantity, weights, state));
    if (!this.reads.has(at)) this.reads.set(at, new Map());
    const known = this.reads.get(at)!;
    if (!known.has(name)) known.set(name, readSection(at, section, this.integrals.get(name)!));
    return known.get(name)!;
  }

  /** ∫ gᵢ gⱼ · quantity dz, as a matrix of square blocks. */
  private moments(at: FormPoint, quantity: "stiffness" | "density", block: number): Scalar[][] {
    const { heights } = this;
    const products = heights.flatMap((g, i) => heights.slice(0, i + 1).map((other) => (z: number) => g(z) * other(z)));
    const values = this.integral(at, quantity, quantity, products);
    const indices = [...Array(block * heights.length).keys()];
    const entry = (row: number, column: number): Scalar => {
      const [i, j] = [Math.floor(row / block), Math.floor(column / block)];
      return values[(((i * (i + 1)) / 2 + j) * block + (row % block)) * block + (column % block)];
    };
    return indices.map((row) => indices.map((column) => entry(Math.max(row, column), Math.min(row, column))));
  }

  private deflection(at: FormPoint): Scalar {
    return at.value(this.own.displacement, this.own.displacement.components.length - 1);
  }

  private slopeOf(at: FormPoint, value: Real): Scalar[] {
    return this.own.directions.map((k) => at.along(value, k));
  }

  /** ψ + ∇w; the shear strain is f′ times this. */
  shear(at: FormPoint): Scalar[] {
    const { rotation } = this.own;
    if (!rotation) return [];
    const psi = rotation.basis instanceof TiedBasis ? rotation.basis.tied(at, rotation) : tiltOf(at.values(rotation));
    return this.slopeOf(at, this.deflection(at)).map((slope, k) => add(psi[k], slope));
  }

  /** The vectors aᵢ. */
  private vectors(at: FormPoint): Scalar[][] {
    const { displacement, rotation, theory, stretching, directions } = this.own;
    return [
      ...(stretching ? [directions.map((_, k) => at.value(displacement, k))] : []),
      theory.order === "first" ? tiltOf(at.values(rotation!)) : this.slopeOf(at, this.deflection(at)).map(neg),
      ...(theory.order === "higher" ? [this.shear(at)] : []),
    ];
  }

  /** Von Kármán's strain ½ ∇w ⊗ ∇w, and the part ∇w₀ ⊗ ∇w that an imperfection adds. */
  private stretchOfSlope(at: FormPoint): { second: Scalar[]; initial: Scalar[] } {
    const slope = this.slopeOf(at, this.deflection(at));
    return {
      second: paired(slope, slope).map((value) => at.secondOrder(mul(0.5, value))),
      initial: paired(this.own.initialSlope?.(at) ?? [0], slope),
    };
  }

  strains(at: FormPoint): Scalar[] {
    const { directions, stretching, curvature, twist, state } = this.own;
    const strains = this.vectors(at).flatMap((vector) => {
      const [[xx, xy = 0], [yx, yy] = [0, 0]] = vector.map((value) => this.slopeOf(at, value));
      return [xx, yy, add(xy, yx)].map(scalar);
    });
    if (stretching) {
      const { second, initial } = this.stretchOfSlope(at);
      const curvatures = curvature?.(at) ?? [];
      for (let c = 0; c < 3; c++)
        strains[c] = add(strains[c], second[c], initial[c], mul(curvatures[c] ?? 0, this.deflection(at)));
    }
    if (twist) strains[3 * this.bending + 2] = at.derivative(twist, 0, "x");
    return directions.length === 1 && state === "plane" ? this.relaxed(at, strains) : strains;
  }

  /** A beam's strains, with the lateral ones found by Gauss-Jordan elimination from their resultants being zero. */
  private relaxed(at: FormPoint, given: readonly Scalar[]): Scalar[] {
    const free = [...given.keys()].filter((k) => k % 3 > 0 && !(this.own.twist && k === 3 * this.bending + 2));
    const [stiffness, unbalanced] = [this.moments(at, "stiffness", 3), this.resultants(at, given)];
    const rows = free.map((i) => [...free.map((j) => stiffness[i][j]), neg(unbalanced[i])]);
    free.forEach((_, pivot) => {
      const unit = rows[pivot].map((value) => div(value, rows[pivot][pivot]));
      rows.forEach(
        (row, i) => (rows[i] = i === pivot ? unit : row.map((value, j) => sub(value, mul(row[pivot], unit[j])))),
      );
    });
    return given.map((value, k) => (free.includes(k) ? rows[free.indexOf(k)][free.length] : value));
  }

  private freeResultants(at: FormPoint): Scalar[] {
    return this.integral(at, "free", "freeStress", this.heights);
  }

  /** ∫ gᵢ σ dz */
  resultants(at: FormPoint, strains: readonly Scalar[]): Scalar[] {
    const free = this.freeResultants(at);
    return times(this.moments(at, "stiffness", 3), strains).map((value, k) => sub(value, free[k]));
  }

  /** k ∫ f′ⁿ G dz: with n = 2 it gives the shear energy, and with n = 1 the shear force. */
  shearStiffness(at: FormPoint, n: 1 | 2): Scalar[][] {
    const { theory, section, directions } = this.own;
    const values = this.integral(at, `shear ${n}`, "shear", [(z) => theory.slope(z / section.thickness) ** n]);
    const factor = this.shearFactor(at);
    return directions.map((_, i) => directions.map((_, j) => mul(factor, values[2 * i + j])));
  }

  shearFactor(at: FormPoint): Real {
    const { shearLimit, shearFactor } = this.own;
    if (!shearLimit) return shearFactor;
    const [G, D, b] = [
      this.integral(at, "shear", "shear", [() => 1]),
      this.moments(at, "stiffness", 3),
      3 * this.bending,
    ];
    const ratio = div(add(G[0], G[3]), add(D[b][b], D[b + 1][b + 1]));
    return div(1, max(1 / shearFactor, mul(at.read(shearLimit)[0], ratio)));
  }

  /** A quadratic form of some values, and `lengthSquared` times the same form of their gradient. */
  private withGradient(
    at: FormPoint,
    matrix: readonly Real[][],
    values: readonly Scalar[],
    lengthSquared: number,
  ): Scalar {
    const directions = lengthSquared > 0 ? this.own.directions : [];
    const ofSlopes = directions.map((k) =>
      halfSquare(
        matrix,
        values.map((value) => at.along(value, k)),
      ),
    );
    return add(halfSquare(matrix, values), mul(lengthSquared, add(...ofSlopes)));
  }

  private prescribedForces(at: FormPoint): Scalar[] {
    return MEMBRANE_FORCES.map((name) => div(at.ambient(name).value, this.own.width));
  }

  energy(at: FormPoint): Scalar {
    const { width, gradient, rotation, section } = this.own;
    const strains = this.strains(at);
    const { second, initial } = this.stretchOfSlope(at);
    const slope = this.slopeOf(at, this.deflection(at));
    const density = add(
      this.withGradient(at, this.moments(at, "stiffness", 3), strains, gradient),
      neg(dot(this.freeResultants(at), strains)),
      rotation ? this.withGradient(at, this.shearStiffness(at, 2), this.shear(at), gradient) : 0,
      mul(section.tension / 2, dot(slope, slope)),
      dot(
        this.prescribedForces(at),
        second.map((value, c) => add(value, at.secondOrder(initial[c]))),
      ),
      // Linear theory needs this term for its stress stiffness only, and so keeps a potential.
      this.finite ? 0 : this.nonlocalStretch(at, (force, stretch) => mul(frozen(force), stretch)),
    );
    return mul(width, density);
  }

  /** The work that has no potential: Eringen's operator acts on N : ∇∇w, but not on the strain that gives N. */
  work(at: FormPoint): Scalar {
    return mul(
      this.own.width,
      this.nonlocalStretch(at, (force, stretch) => mul(force, at.variation(stretch))),
    );
  }

  /** μ N : ½ Σₖ ∇w,ₖ ⊗ ∇w,ₖ */
  private nonlocalStretch(at: FormPoint, product: (force: Scalar, stretch: Scalar) => Scalar): Real {
    const { nonlocal, stretching } = this.own;
    if (nonlocal === 0) return 0;
    const elastic = stretching ? this.resultants(at, this.strains(at)) : [];
    const squares = this.slopeOf(at, this.deflection(at))
      .map((slope) => this.slopeOf(at, slope))
      .map((row) => paired(row, row));
    const terms = this.prescribedForces(at).map((force, c) =>
      product(add(force, elastic[c] ?? 0), at.secondOrder(mul(0.5, add(...squares.map((square) => square[c]))))),
    );
    return mul(nonlocal, add(...terms));
  }

  /** Mass per area of the surface. */
  density(at: FormPoint): Scalar {
    return this.integral(at, "mass", "density", [() => 1])[0];
  }

  kinetic(at: FormPoint): Scalar {
    const { width, nonlocal, inertia, twist, directions } = this.own;
    const parts = [this.withGradient(at, [[this.density(at)]], [this.deflection(at)], nonlocal)];
    if (inertia === "full") {
      const [moments, vectors] = [this.moments(at, "density", 1), this.vectors(at)];
      directions.forEach((_, k) =>
        parts.push(
          this.withGradient(
            at,
            moments,
            vectors.map((vector) => vector[k]),
            nonlocal,
          ),
        ),
      );
      if (twist) parts.push(this.withGradient(at, [[moments[this.bending][this.bending]]], at.values(twist), nonlocal));
    }
    return mul(width, add(...parts));
  }
}

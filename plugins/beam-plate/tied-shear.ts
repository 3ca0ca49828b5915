import { inverse, Matrix } from "ml-matrix";
import {
  type Basis,
  type CellPoints,
  type CellType,
  DERIVATIVES,
  type Field,
  type FormPoint,
  gaussLegendre,
  gaussRule,
  LagrangeBasis,
  Rule,
  type Scalar,
  Shapes,
  sub,
} from "voigt/core";

/** ξ, η, and the direction along which the strain is taken there. */
type Sample = readonly [number, number, number, number];

/** Where the entries xx, xy, yx and yy of a function's tying matrix are kept. */
const PLACES = ["xx", "xy", "xz", "yy"] as const;
const OFFSETS = PLACES.map((name) => DERIVATIVES.indexOf(name));

/** The covariant shear strains that a cell may have: rotated Raviart-Thomas fields, or for quad8 a subset. */
function strainFields({ name, order }: CellType, r: number, s: number): number[][] {
  const both = (terms: (a: number, b: number) => number[]): number[][] => [
    ...terms(r, s).map((value) => [value, 0]),
    ...terms(s, r).map((value) => [0, value]),
  ];
  if (name === "quad4") return both((_, b) => [1, b]);
  if (name === "quad8") return both((a, b) => [1, a, b, a * b, b * b]);
  if (name === "quad9") return both((a, b) => [1, a, b, a * b, b * b, a * b * b]);
  const swirls = (order === 1 ? [1] : [r, s]).map((factor) => [s * factor, -r * factor]);
  return [...both((a, b) => (order === 1 ? [1] : [1, a, b])), ...swirls];
}

/** The sums of samples that the assumed strain must share with the true one: along each edge, and then inside. */
function ties({ name, order, local, sides }: CellType): Sample[][] {
  const alongEdges = sides[1].flatMap(({ corners: [a, b] }) => {
    const [dr, ds] = [0, 1].map((k) => (local[3 * b + k] - local[3 * a + k]) / 2);
    return gaussLegendre(order).map(([t]): Sample[] => [
      [local[3 * a] + (1 + t) * dr, local[3 * a + 1] + (1 + t) * ds, dr, ds],
    ]);
  });
  if (order === 1) return alongEdges;
  const { points } = gaussRule("tri", 2);
  const inside = [
    [1, 0],
    [0, 1],
  ].map(([dr, ds]) =>
    name === "tri6"
      ? [0, 3, 6].map((p): Sample => [points[p], points[p + 1], dr, ds])
      : gaussLegendre(2).map(([t]): Sample => [t * dr, t * ds, dr, ds]),
  );
  return [...alongEdges, ...(name === "quad9" ? inside.flat().map((sample) => [sample]) : inside)];
}

/** One cell type's samples, and at the points of any rule each sample's share in the covariant strain. */
class Tying {
  readonly samples: readonly Sample[];
  readonly shapes: Float64Array;
  private readonly ofFields: Matrix;
  private readonly known = new WeakMap<Rule, Float64Array>();

  constructor(private readonly type: CellType) {
    const sums = ties(type);
    const sampled = ([r, s, dr, ds]: Sample): number[] => strainFields(type, r, s).map(([a, b]) => a * dr + b * ds);
    this.samples = sums.flat();
    this.shapes = new Rule(Float64Array.from(this.samples.flatMap(([r, s]) => [r, s, 0]))).shapes(type);
    this.ofFields = inverse(new Matrix(sums.map((sum) => new Matrix(sum.map(sampled)).sum("column")))).subMatrixColumn(
      sums.flatMap((sum, k) => sum.map(() => k)),
    );
  }

  /** By point, then ξ or η, then sample. */
  shares(rule: Rule): Float64Array {
    if (!this.known.has(rule)) {
      const at = (p: number): Matrix => new Matrix(strainFields(this.type, rule.points[3 * p], rule.points[3 * p + 1]));
      const rows = Array.from({ length: rule.count }, (_, p) => at(p).transpose().mmul(this.ofFields).to1DArray());
      this.known.set(rule, Float64Array.from(rows.flat()));
    }
    return this.known.get(rule)!;
  }
}

const tiedBases = new WeakMap<Basis, TiedBasis>();

/**
 * Lagrange cells for a plate's rotation ψ, with the mixed interpolation (MITC) that keeps ψ + ∇w from locking. ∇w is
 * among the assumed strains already. The tied ψ is Σ Mₐ ψₐ, with a 2×2 matrix for each node; a Lagrange function has no
 * second derivatives, so Mₐ is stored in their places, where a form can read it.
 */
export class TiedBasis extends LagrangeBasis {
  private readonly plain = new Shapes();
  private readonly tyings: Tying[] = [];

  /** One for each basis, so that parts are joined. */
  static of(basis: Basis): TiedBasis {
    if (!tiedBases.has(basis)) tiedBases.set(basis, new TiedBasis(basis.mesh));
    return tiedBases.get(basis)!;
  }

  /** The tied ψ, from ψx = ry and ψy = −rx. */
  tied(at: FormPoint, rotation: Field): Scalar[] {
    return [0, 2].map((row) =>
      sub(at.derivative(rotation, 1, PLACES[row]), at.derivative(rotation, 0, PLACES[row + 1])),
    );
  }

  override evaluate(points: CellPoints, order: number, out: Shapes): void {
    if (order < 2) return super.evaluate(points, order, out);
    super.evaluate(points, 1, this.plain);
    const { coordinates, connectivity, offsets } = this.mesh;
    const type = this.mesh.type(points.cell);
    const tying = (this.tyings[type.id] ??= new Tying(type));
    const { samples, shapes } = tying;
    const [shares, g, n] = [tying.shares(points.rule), points.inverse, type.size];
    const values = out.reserve(points.count, n, 2).fill(0, 0, points.count * n * out.stride);
    for (let i = 0; i < points.count * n; i++)
      for (let d = 0; d < 4; d++) values[i * out.stride + d] = this.plain.values[4 * i + d];
    for (let k = 0; k < samples.length; k++) {
      let tx = 0,
        ty = 0;
      for (let a = 0; a < n; a++) {
        const node = 3 * connectivity[offsets[points.cell] + a];
        const along = shapes[4 * (k * n + a) + 1] * samples[k][2] + shapes[4 * (k * n + a) + 2] * samples[k][3];
        tx += along * coordinates[node];
        ty += along * coordinates[node + 1];
      }
      for (let p = 0; p < points.count; p++) {
        const r = shares[2 * p * samples.length + k],
          s = shares[(2 * p + 1) * samples.length + k];
        const x = r * g[9 * p] + s * g[9 * p + 3],
          y = r * g[9 * p + 1] + s * g[9 * p + 4];
        for (let a = 0, at = p * n * out.stride; a < n; a++, at += out.stride) {
          const N = shapes[4 * (k * n + a)];
          values[at + OFFSETS[0]] += x * N * tx;
          values[at + OFFSETS[1]] += x * N * ty;
          values[at + OFFSETS[2]] += y * N * tx;
          values[at + OFFSETS[3]] += y * N * ty;
        }
      }
    }
  }
}

import {
  type ActionContext,
  brief,
  CellPoints,
  gaussLegendre,
  invertSix,
  type Location,
  type Material,
  ModelError,
  Point,
  requireProperty,
  VOIGT_PAIRS,
  type Work,
} from "voigt/core";

/** A layer of the struck body, by its depth below the surface. */
interface Stratum {
  readonly from: number;
  readonly to: number;
  readonly material: Material;
  /** Puts a point at a depth. */
  place(depth: number, point: Point): void;
}

const GAUSS = gaussLegendre(3);
const ISOTROPY = 1e-6;
/** The cosine of 30°. A blow further from the normal of a beam, plate or shell would slide. */
const SQUARE_ENOUGH = 0.866;

function isIsotropic(C: Float64Array): boolean {
  const expected = (i: number, j: number): number =>
    i === j ? (i < 3 ? C[0] : (C[0] - C[1]) / 2) : i < 3 && j < 3 ? C[1] : 0;
  return C.every((value, k) => Math.abs(value - expected(Math.floor(k / 6), k % 6)) <= ISOTROPY * C[0]);
}

/** What an impactor feels of the body under it. */
export class Target {
  private readonly strata: Stratum[];
  /** The direction of the blow in the axes of the materials' constants. */
  private readonly axis: readonly number[];
  private readonly points: CellPoints;
  private readonly reference: number;
  private readonly point = new Point();
  private readonly C = new Float64Array(36);
  private atSurface?: number;

  constructor(
    private readonly context: ActionContext,
    { cell, rule }: Location,
    direction: readonly number[],
  ) {
    const { mesh, parts } = context;
    const points = (this.points = new CellPoints(mesh).moveTo(cell, rule));
    const part = parts.find(({ cells }) => cells.includes(cell))!;
    const section = part.terms.find((term) => term.section)?.section;
    const moveAlong = (point: Point, along: ArrayLike<number>, distance: number): void => {
      for (let k = 0; k < 3; k++) point.values[k] = points.position[k] + distance * along[k];
    };
    this.point.cell = cell;
    this.reference = (section ?? part.material)?.referenceTemperature ?? 0;
    if (!section) {
      if (!part.material) throw new ModelError("missing-key", 'The struck part has no material. Give a "stiffness".');
      this.axis = direction;
      const place: Stratum["place"] = (depth, point) => moveAlong(point, direction, depth);
      this.strata = [{ from: 0, to: Infinity, material: part.material, place }];
      return;
    }
    const normal = mesh.type(cell).dimension === 1 ? [0, 0, 1] : [...points.normal.subarray(0, 3)];
    const cosine = direction.reduce((sum, value, k) => sum + value * normal[k], 0);
    if (Math.abs(cosine) < SQUARE_ENOUGH)
      throw new ModelError(
        "bad-value",
        `The sphere must meet the surface within 30° of its normal, (${normal.map((value) => brief(value, 3)).join(", ")}).`,
        ["velocity"],
      );
    const [sign, half] = [Math.sign(cosine), section.thickness / 2];
    this.axis = [0, 0, 1];
    this.strata = section.plies
      .map(({ bottom, top, material, flip }): Stratum => {
        const [from, to] = [bottom, top].map((z) => half + sign * z).sort((a, b) => a - b);
        const place: Stratum["place"] = (depth, point) => {
          const z = sign * (depth - half);
          moveAlong(point, normal, z);
          point.zeta = (flip ? -1 : 1) * Math.max(-0.5, Math.min(0.5, (z - bottom) / (top - bottom) - 0.5));
        };
        return { from, to, material, place };
      })
      .sort((a, b) => a.from - b.from);
  }

  /** Takes the time and the temperature of an assembly. */
  moveTo(work: Work): void {
    const { point, points, reference } = this;
    const temperature = this.context.ambient("temperature")?.sample(points, work, reference).value[0] ?? reference;
    if (temperature !== point.temperature) this.atSurface = undefined;
    point.time = work.time;
    point.temperature = temperature;
  }

  /** E/(1 − ν²) of an isotropic material. Of any other, Young's modulus along the blow, as Yang and Sun take it. */
  private modulusAt({ material, place }: Stratum, depth: number): number {
    const { C, axis, point } = this;
    place(depth, point);
    requireProperty(material, "stiffness", 'a contact with no given "stiffness" needs').at(point, C);
    if (isIsotropic(C)) return C[0] - C[1] ** 2 / C[0];
    const stress = VOIGT_PAIRS.map(([i, j]) => axis[i] * axis[j]);
    return 1 / invertSix(C).reduce((sum, S, k) => sum + stress[Math.floor(k / 6)] * S * stress[k % 6], 0);
  }

  /** The mean of that modulus down to a depth. */
  modulus(depth: number): number {
    const { strata } = this;
    if (depth === 0) return (this.atSurface ??= this.modulusAt(strata[0], 0));
    const reach = Math.min(depth, strata.at(-1)!.to);
    let sum = 0;
    for (const stratum of strata) {
      const span = Math.min(reach, stratum.to) - stratum.from;
      if (span <= 0) break;
      for (const [x, weight] of GAUSS)
        sum += (weight * span * this.modulusAt(stratum, stratum.from + (span * (1 + x)) / 2)) / 2;
    }
    return sum / reach;
  }
}

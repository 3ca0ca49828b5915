import { MEASURES, OUTER, STRAINS, strainKernel } from "./strains.js";

/** A section's numbers at a point: A, B and D by rows, the shear stiffness, and the free force and moment. */
export const SECTION_WIDTH = 37;
export const [BENDING, SHEAR, FREE] = [18, 27, 31];

/** The energy of one triangle, ½ qᵀ H q − gᵀ q, in its measures q. */
export class TriangleStiffness {
  /** X,r and X,s, and then the three directors. */
  readonly geometry = new Float64Array(15);
  /** r, s and the direction of the section's axis 1. */
  readonly place = new Float64Array(5);
  /** After `moveTo`: ∂strains/∂measures, and the area per unit of r and s with the sine from director to direction. */
  readonly B = new Float64Array(STRAINS * MEASURES);
  readonly extras = new Float64Array(2);
  readonly H = new Float64Array(MEASURES * MEASURES);
  readonly g = new Float64Array(MEASURES);
  private readonly stress = new Float64Array(STRAINS);
  private readonly kernel = strainKernel();

  clear(): void {
    this.H.fill(0);
    this.g.fill(0);
  }

  moveTo(r: number, s: number): void {
    this.place[0] = r;
    this.place[1] = s;
    this.kernel(this.geometry, this.place, this.B, this.extras);
  }

  /** Adds the point of `moveTo`, with the section's numbers from `section[at]` on. Only the lower triangle is filled. */
  add(weight: number, section: Float64Array, at: number): void {
    const { B, H, g, stress } = this;
    const area = weight * Math.abs(this.extras[0]);
    for (let j = 0; j < MEASURES; j++) {
      resultants(section, at, B, j, MEASURES, stress);
      for (let i = j; i < MEASURES; i++) {
        let sum = 0;
        for (let k = 0; k < STRAINS; k++) sum += B[k * MEASURES + i] * stress[k];
        H[i * MEASURES + j] += area * sum;
      }
      for (let k = 0; k < 6; k++) g[j] += area * B[k * MEASURES + j] * section[at + FREE + k];
    }
  }

  /** Eliminates the bubble, and fills the upper triangle. The bubble's own rows stay, for `findBubble`. */
  condense(): void {
    const { H, g } = this;
    for (let b = MEASURES - 1; b >= OUTER; b--) {
      for (let i = 0; i < b; i++) {
        const factor = H[b * MEASURES + i] / H[b * MEASURES + b];
        for (let j = 0; j <= i; j++) H[i * MEASURES + j] -= factor * H[b * MEASURES + j];
        g[i] -= factor * g[b];
      }
    }
    for (let i = 0; i < OUTER; i++) for (let j = 0; j < i; j++) H[j * MEASURES + i] = H[i * MEASURES + j];
  }

  /** The strains at the point of `moveTo`. */
  strainsOf(measures: Float64Array, out: Float64Array): Float64Array {
    out.fill(0);
    for (let k = 0; k < STRAINS; k++)
      for (let j = 0; j < MEASURES; j++) out[k] += this.B[k * MEASURES + j] * measures[j];
    return out;
  }

  /** Completes the outer measures with the bubble's. */
  findBubble(measures: Float64Array): void {
    const { H, g } = this;
    for (let b = OUTER; b < MEASURES; b++) {
      let sum = g[b];
      for (let j = 0; j < b; j++) sum -= H[b * MEASURES + j] * measures[j];
      measures[b] = sum / H[b * MEASURES + b];
    }
  }
}

/** N, M and Q, without the free force and moment, for the strains at `first`, `first + step` and so on. */
export function resultants(
  section: Float64Array,
  at: number,
  strains: Float64Array,
  first: number,
  step: number,
  out: Float64Array,
): void {
  for (let i = 0; i < 3; i++) {
    let force = 0;
    let moment = 0;
    for (let j = 0, o = at + 3 * i; j < 3; j++, o++) {
      const stretch = strains[first + j * step];
      const curvature = strains[first + (3 + j) * step];
      force += section[o] * stretch + section[o + 9] * curvature;
      moment += section[o + 9] * stretch + section[o + BENDING] * curvature;
    }
    out[i] = force;
    out[3 + i] = moment;
  }
  for (let i = 0; i < 2; i++)
    out[6 + i] =
      section[at + SHEAR + 2 * i] * strains[first + 6 * step] +
      section[at + SHEAR + 2 * i + 1] * strains[first + 7 * step];
}

/** Whether a section is the same in every direction of its plane. */
export function isIsotropic(section: Float64Array, at: number): boolean {
  const length = Math.sqrt(section[at + BENDING] / section[at]);
  let worst = 0;
  for (let n = 0, o = at, scale = section[at]; n < 3; n++, o += 9, scale *= length) {
    const shear = section[o] - section[o + 1] - 2 * section[o + 8];
    worst = Math.max(worst, Math.hypot(section[o] - section[o + 4], shear, section[o + 2], section[o + 5]) / scale);
  }
  worst = Math.max(
    worst,
    Math.hypot(section[at + SHEAR] - section[at + SHEAR + 3], section[at + SHEAR + 1]) / section[at + SHEAR],
  );
  const free = Math.hypot(section[at + FREE] - section[at + FREE + 1], section[at + FREE + 2]);
  return worst < 1e-8 && free <= 1e-8 * Math.abs(section[at + FREE]);
}

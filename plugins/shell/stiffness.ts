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
  // prettier-ignore
  add(weight: number, section: Float64Array, at: number): void {
    const { B, H, g, stress } = this;
    const area = weight * Math.abs(this.extras[0]), n = MEASURES, f = at + FREE;
    for (let j = 0; j < n; j++) {
      resultants(section, at, B, j, n, stress);
      const s0 = area * stress[0], s1 = area * stress[1], s2 = area * stress[2], s3 = area * stress[3];
      const s4 = area * stress[4], s5 = area * stress[5], s6 = area * stress[6], s7 = area * stress[7];
      for (let i = j; i < n; i++)
        H[i * n + j] += B[i] * s0 + B[n + i] * s1 + B[2 * n + i] * s2 + B[3 * n + i] * s3 + (B[4 * n + i] * s4 + B[5 * n + i] * s5 + B[6 * n + i] * s6 + B[7 * n + i] * s7);
      g[j] += area * (B[j] * section[f] + B[n + j] * section[f + 1] + B[2 * n + j] * section[f + 2] + B[3 * n + j] * section[f + 3] + B[4 * n + j] * section[f + 4] + B[5 * n + j] * section[f + 5]);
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
// prettier-ignore
export function resultants(section: Float64Array, at: number, strains: Float64Array, first: number, step: number, out: Float64Array): void {
  const C = section, e0 = strains[first], e1 = strains[first + step], e2 = strains[first + 2 * step];
  const k0 = strains[first + 3 * step], k1 = strains[first + 4 * step], k2 = strains[first + 5 * step];
  for (let i = 0, a = at; i < 3; i++, a += 3) {
    const b0 = C[a + 9], b1 = C[a + 10], b2 = C[a + 11], d = a + BENDING;
    out[i] = C[a] * e0 + C[a + 1] * e1 + C[a + 2] * e2 + (b0 * k0 + b1 * k1 + b2 * k2);
    out[3 + i] = b0 * e0 + b1 * e1 + b2 * e2 + (C[d] * k0 + C[d + 1] * k1 + C[d + 2] * k2);
  }
  const g0 = strains[first + 6 * step], g1 = strains[first + 7 * step], s = at + SHEAR;
  out[6] = C[s] * g0 + C[s + 1] * g1;
  out[7] = C[s + 2] * g0 + C[s + 3] * g1;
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

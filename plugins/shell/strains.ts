// The MITC3+ triangle of Lee, Lee and Bathe (2014). With x(r, s) linear, every strain of the element is linear in a few
// scalar products of its edges x,α and its directors dᵢ, at any size of rotation. Their changes are its "measures":
//
//   0, 1, 2      ½ x,r·x,r   ½ x,s·x,s   x,r·x,s
//   3 + 2i + α   x,α·dᵢ at corner i
//   9 + α        x,α·(d₄ − the corners' mean), for the bubble's director d₄
//
// The last two stand for the bubble's two rotations. The energy is quadratic in them, so they condense exactly.
import {
  add,
  compile,
  div,
  dot,
  ifPositive,
  jacobian,
  type Kernel,
  mul,
  type Real,
  type Scalar,
  sqrt,
  sub,
  variables,
} from "voigt/core";
import { cross, lazily, minus, pieces, plus, times, unit } from "./vectors.js";

/** The measures that remain once the bubble is condensed, and all of them. */
export const OUTER = 9;
export const MEASURES = 11;
/** ε₁₁, ε₂₂, γ₁₂, κ₁₁, κ₂₂, 2κ₁₂, γ₁₃, γ₂₃ in the section's axes. */
export const STRAINS = 8;

/** How far the three inner tying points are from the centre. It gives the twisting mode its small stiffness. */
const D = 1e-4;
/** A direction this near the normal (the sine of about 1°) does not define axes in the surface. */
export const LEAST_SINE = 0.02;

/** The covariant shears x,α·d at (r, s), tied to their values at the six points A to F. */
function tiedShear(measures: readonly Scalar[], r: Real, s: Real): Scalar[] {
  const at = (r: number, s: number): Scalar[] =>
    [0, 1].map((alpha) =>
      dot(
        [1 - r - s, r, s, 27 * r * s * (1 - r - s)],
        [3, 5, 7, 9].map((first) => measures[first + alpha]),
      ),
    );
  const [A, B, C] = [at(1 / 6, 2 / 3), at(2 / 3, 1 / 6), at(1 / 6, 1 / 6)];
  const common = div(add(C[0], C[1]), 3);
  // F_r − D_r − F_s + E_s, worked out: the bubble is the same at all three, and drops out.
  const twist = mul(3 * D, sub(sub(measures[7], measures[3]), sub(measures[6], measures[4])));
  return [
    add(div(sub(mul(2, B[0]), B[1]), 3), common, mul(twist, sub(s, 1 / 3))),
    add(div(sub(mul(2, A[1]), A[0]), 3), common, mul(twist, sub(1 / 3, r))),
  ];
}

/**
 * Takes the edges X,r and X,s with the three directors, and then r, s and the direction of the section's axis 1.
 * Gives ∂strains/∂measures, and then the area per unit of r and s and the sine from the director to that direction.
 */
export const strainKernel = lazily((): Kernel => {
  const [geometry, place, measures] = [15, 5, MEASURES].map(variables);
  const [G1, G2, ...directors] = pieces(geometry, 3);
  const [r, s, ...direction] = place;
  const t = sub(1, add(r, s));
  const director = plus(...[t, r, s].map((h, i) => times(directors[i], h)));
  const volume = dot(cross(G1, G2), director);
  const duals = [cross(G2, director), cross(director, G1), cross(G1, G2)].map((dual) => times(dual, div(1, volume)));

  const e3 = unit(director);
  const inSurface = minus(direction, times(e3, dot(direction, e3)));
  const sine = sqrt(div(dot(inSurface, inSurface), dot(direction, direction)));
  // A section with no preferred direction may face the direction itself. Its results then take y for x, or x for z.
  const isUpright = sub(mul(direction[2], direction[2]), mul(0.9, dot(direction, direction)));
  const other = cross([0, ifPositive(isUpright, 1, 0), ifPositive(isUpright, 0, 1)], direction);
  const fallback = minus(other, times(e3, dot(other, e3)));
  const e1 = unit(inSurface.map((value, k) => ifPositive(sub(sine, LEAST_SINE), value, fallback[k])));
  // a[i][j] is the dual base vector i along the section's axis j.
  const a = duals.map((dual) => [e1, cross(e3, e1), e3].map((axis) => dot(dual, axis)));
  const inAxes = ([rr, ss, rs]: Scalar[]): Scalar[] =>
    [0, 1, 2].map((row) => {
      const [i, j] = row < 2 ? [row, row] : [0, 1];
      const mixed = mul(0.5, add(mul(a[0][i], a[1][j]), mul(a[1][i], a[0][j])));
      return mul(row < 2 ? 1 : 2, add(mul(rr, a[0][i], a[0][j]), mul(ss, a[1][i], a[1][j]), mul(rs, mixed)));
    });

  const bubbleSlope = [mul(27, s, sub(t, r)), mul(27, r, sub(t, s))];
  const bend = (alpha: number, beta: number): Scalar =>
    add(sub(measures[5 + 2 * beta + alpha], measures[3 + alpha]), mul(bubbleSlope[beta], measures[9 + alpha]));
  const covariant = tiedShear(measures, r, s);
  const shear = [0, 1].map((j) => dot(covariant, [a[0][j], a[1][j]]));
  // Where the director is not normal to the facet, shear stretches the section's plane a little.
  const tilt = [mul(shear[0], a[2][0]), mul(shear[1], a[2][1]), add(mul(shear[0], a[2][1]), mul(shear[1], a[2][0]))];
  const strains = [
    ...plus(inAxes(measures.slice(0, 3)), tilt),
    ...inAxes([bend(0, 0), bend(1, 1), add(bend(0, 1), bend(1, 0))]),
    ...times(shear, a[2][2]),
  ];
  return compile([geometry, place], [jacobian(strains, measures), [volume, sine]]);
});

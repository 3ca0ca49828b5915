import {
  add,
  compile,
  type ConstitutiveLaw,
  div,
  dot,
  gradient,
  I,
  jacobian,
  LawPoint,
  mul,
  sub,
  Tensor,
  variables,
} from "voigt/core";

/** What a point of a solid answers: fluxes and tangent for ∇u, followed by any inner fields. */
export interface Response {
  readonly law: ConstitutiveLaw;
  readonly at: LawPoint;
  readonly width: number;
  readonly input: Float64Array;
  readonly flux: Float64Array;
  readonly tangent: Float64Array;
  evaluate(wantsTangent: boolean): void;
}

export function plainResponse(law: ConstitutiveLaw): Response {
  const at = new LawPoint(law);
  return {
    law,
    at,
    width: 9,
    input: at.gradient,
    flux: at.stress,
    tangent: at.tangent,
    evaluate(wantsTangent) {
      at.wantsTangent = wantsTangent;
      law.evaluate(at);
    },
  };
}

/**
 * The three-field form W(F̄) + p (J − 1 − θ) of Simo, Taylor and Pister: the law sees the distortion of F with the volume
 * change θ of the cell's own field, and the pressure p makes the two agree on average. It wraps any law.
 */
export function mixedResponse(law: ConstitutiveLaw): Response {
  const [s, P, A] = [11, 9, 81].map(variables);
  const [H, theta, pressure] = [new Tensor(s.slice(0, 9)), s[9], s[10]];
  const F = I.plus(H);
  const change = law.finite ? sub(F.det(), 1) : H.trace();
  const seen = (
    law.finite ? F.times(div(add(1, theta), F.det()).pow(1 / 3)).minus(I) : H.plus(I.times(sub(theta, change).over(3)))
  ).entries;
  const fluxes = gradient(add(dot(P, seen), mul(pressure, sub(change, theta))), s);
  const Z = jacobian(seen, s);
  const columns = s.map((_, j) => P.map((_, i) => Z[11 * i + j]));
  const AZ = columns.map((column) => P.map((_, i) => dot(A.slice(9 * i, 9 * i + 9), column)));
  const tangents = jacobian(fluxes, s, true).map((geometric, k) =>
    add(geometric, dot(columns[Math.floor(k / 11)], AZ[k % 11])),
  );
  const [strainOf, fluxOf, tangentOf] = [
    compile([s], [seen]),
    compile([s, P], [fluxes]),
    compile([s, P, A], [tangents]),
  ];

  const at = new LawPoint(law);
  const [input, flux, tangent] = [11, 11, 121].map((length) => new Float64Array(length));
  return {
    law,
    at,
    width: 11,
    input,
    flux,
    tangent,
    evaluate(wantsTangent) {
      at.wantsTangent = wantsTangent;
      strainOf(input, at.gradient);
      law.evaluate(at);
      fluxOf(input, at.stress, flux);
      if (wantsTangent) tangentOf(input, at.stress, at.tangent, tangent);
    },
  };
}

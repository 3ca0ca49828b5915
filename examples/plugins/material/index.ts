import { defineLaw, definePlugin, exp, formula, quantity } from "voigt/core";

const material = defineLaw({
  name: "fung",
  summary: "Soft tissue that stiffens exponentially as it is stretched",
  parameters: {
    mu: formula("The shear modulus", "pressure", { above: 0 }),
    b: quantity("How fast it stiffens", "none", { above: 0 }),
    bulk: formula("The bulk modulus", "pressure", { above: 0 }),
  },
  example: { mu: "20 kPa", b: 2, bulk: "1 MPa" },
  energy({ C, J }, { mu, b, bulk }) {
    const I1 = C.trace().times(J.pow(-2 / 3));
    const distortion = mu.over(2 * b).times(exp(I1.minus(3).times(b)).minus(1)); // μ/2b (exp b(Ī₁ − 3) − 1)
    return distortion.plus(bulk.over(2).times(J.minus(1).squared())); // + K/2 (J − 1)²
  },
});

export default definePlugin({ name: "fung", provides: [material] });

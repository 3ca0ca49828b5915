// A material defined and used in one script: the stress of a rubber in simple shear.
import { add, defineLaw, definePlugin, entryOf, mul, quantity, run } from "voigt";

const yeoh = defineLaw({
  name: "yeoh",
  summary: "Rubber whose energy is quadratic in the first invariant",
  parameters: {
    mu: quantity("The shear modulus", "pressure", { above: 0 }),
    c: quantity("How fast it stiffens", "none"),
    bulk: quantity("The bulk modulus", "pressure", { above: 0 }),
  },
  energy({ C, J }, { mu, c, bulk }) {
    const excess = mul(C.trace(), J.pow(-2 / 3)).minus(3); // Ī₁ − 3
    return add(mul(mu / 2, excess), mul((mu * c) / 4, excess.squared()), mul(bulk / 2, J.minus(1).squared()));
  },
});

const { outputs } = await run(
  {
    voigt: 1,
    materials: { rubber: entryOf(yeoh, { mu: "0.4 MPa", c: 0.3, bulk: "2 GPa" }) },
    analyses: {
      shear: {
        type: "material-point",
        material: "rubber",
        path: [{ strain: { xx: 0, yy: 0, zz: 0, yz: 0, xz: 0, xy: 0.5 } }],
      },
    },
    outputs: { stress: "shear.stress.xy" },
  },
  { plugins: [definePlugin({ name: "rubbers", provides: [yeoh] })] },
);
console.log(outputs.stress.value);

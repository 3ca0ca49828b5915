import { expect, test } from "vitest";
import { checkPlugin, run } from "voigt";
import plugin from "./index.js";

test("the law passes every check", async () => {
  expect((await checkPlugin(plugin)).filter(({ fault }) => fault)).toEqual([]);
});

test("in simple shear, the stress is μ γ exp(b γ²)", async () => {
  const path = [{ strain: { xx: 0, yy: 0, zz: 0, yz: 0, xz: 0, xy: 0.5 } }];
  const { outputs } = await run(
    {
      voigt: 1,
      analyses: {
        shear: { type: "material-point", material: { type: plugin.provides[0].name, mu: 3, b: 2, bulk: 100 }, path },
      },
      outputs: { stress: "shear.stress.xy" },
    },
    { plugins: [plugin] },
  );
  expect(outputs.stress.value).toBeCloseTo(3 * 0.5 * Math.exp(2 * 0.5 ** 2), 9);
});

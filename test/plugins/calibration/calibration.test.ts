import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";

/** The depth at which a cantilever's tip deflects by some amount: w = 4/(E h³). */
const depthFor = async (keys) =>
  (
    await outputsOf({
      parameters: { h: 0.1 },
      mesh: { type: "line", divisions: 1 },
      parts: [
        { element: "beam", theory: "classical", thickness: "h", material: { type: "isotropic", E: 4000, nu: 0.3 } },
      ],
      supports: [{ type: "letters", edges: "CF" }],
      loads: [{ on: "xmax", type: "force", value: [0, 0, 1] }],
      analyses: {
        main: { type: "static" },
        fit: { type: "calibrate", parameter: "h", output: "at(main.displacement.z, [1])", ...keys },
      },
      outputs: { h: "fit.value" },
    })
  ).h;

test("it finds a value on either side of the start", async () => {
  expectClose(await depthFor({ target: 1 / 8 }), 0.2, 1e-6);
  expectClose(await depthFor({ target: 8, min: 0.02 }), 0.05, 1e-6);
});

test("a target out of reach fails, unless the bound is asked for", async () => {
  const keys = { target: 1 / 8, min: 0.09, max: 0.15 };
  await expect(depthFor(keys)).rejects.toThrow(/does not reach 0.125.* at h = 0.15/);
  expect(await depthFor({ ...keys, unreachable: "bound" })).toBe(0.15);
});

test("a parameter that is not there is refused", () =>
  expect(depthFor({ target: 1, parameter: "H" })).rejects.toThrow(/Did you mean "h"/));

import { definePlugin, MeshBuilder, meshSources } from "voigt";
import { outputsOf } from "../../support.js";

/** A square of unit cells, less those that `keep` rejects. */
const cutOut = (n, keep) =>
  meshSources.define({
    name: "cut-out",
    summary: "",
    parameters: {},
    create() {
      const builder = new MeshBuilder("the cut-out square");
      const nodes = new Map();
      const node = (i, j) =>
        nodes.get(`${i} ${j}`) ?? nodes.set(`${i} ${j}`, builder.addNode(i / n, j / n, 0)).get(`${i} ${j}`);
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++)
          if (keep((i + 0.5) / n, (j + 0.5) / n))
            builder.addCell("quad4", [node(i, j), node(i + 1, j), node(i + 1, j + 1), node(i, j + 1)]);
      return builder.build();
    },
  });

export const withCutOut = (n, keep) => ({
  plugins: [definePlugin({ name: "cut-out", provides: [cutOut(n, keep)] })],
  threads: 1,
});
export const steel = { type: "isotropic", E: 200, nu: 0.3, density: 1 };
export const edges = ["xmin", "xmax", "ymin", "ymax"];

/** The largest error of stress, over the stress, when tractions of a uniform state act on a body held only against rigid motion. */
export async function patchError(mesh, basis, options = {}) {
  const isSolid = mesh.type === "box";
  const { high, low, shear } = await outputsOf(
    {
      mesh,
      parts: [{ element: isSolid ? "solid" : "plane-stress", material: steel, basis }],
      supports: [
        { on: "x == 0", fix: "ux" },
        { on: "y == 0", fix: "uy" },
        ...(isSolid ? [{ on: "z == 0", fix: "uz" }] : []),
      ],
      loads: [{ on: "x == 1", type: "traction", value: [1, 0, 0] }],
      analyses: { a: "static" },
      outputs: { high: "max(a.stress.xx)", low: "min(a.stress.xx)", shear: "max(abs(a.stress.xy))" },
    },
    options,
  );
  return Math.max(high - 1, 1 - low, shear);
}

import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../support.js";
import { chain, edges, extruded, given, isotropic, ply } from "../plugins/shell/support.js";

test("a T of three branches bends as a beam, and free it has six rigid modes", async () => {
  const flange = [-1, -0.5, 0, 0.5, 1].map((y) => [y, 0]);
  const web = Array.from({ length: 10 }, (_, i) => [0, -0.2 * (i + 1)]);
  const options = extruded([...flange, ...web], [...chain(0, 4), [2, 5], ...chain(5, 14)], 20, 80);
  const model = {
    mesh: given,
    parts: [{ element: "shell", material: isotropic(1, 0, { density: 1 }), thickness: 0.1 }],
  };
  const { tip, rigid } = await outputsOf(
    {
      ...model,
      supports: [{ on: "x == 0", fix: "all", in: "a" }],
      loads: [{ on: "x == 20", type: "line-load", value: ["z + 0.5", 0, 0], in: "a" }],
      analyses: { a: "static", b: { type: "modal", count: 1 } },
      outputs: { tip: "at(a.displacement.z, [20, 0, 0])", rigid: "b.rigidModes" },
    },
    options,
  );
  // The end load is the stress of pure bending about the centroid, at a curvature of 1/(E h).
  expectClose(tip, (-10 * 20 ** 2) / 2, 0.03);
  expect(rigid).toBe(6);
});

test("on a flat laminate it agrees with the plate, in deflection, stress, frequency and heat", async () => {
  const solve = (element, mesh) =>
    outputsOf({
      mesh: { type: "rectangle", ...mesh },
      parts: [
        { ...element, section: { material: { ...ply, expansion: [1, 3, 3] }, thickness: 0.1, angles: [30, -60] } },
      ],
      supports: [{ on: "xmin", fix: "all" }],
      loads: [
        { type: "pressure", value: 1, in: "a" },
        { type: "temperature-difference", value: 1, in: "c" },
      ],
      analyses: { a: "static", b: { type: "modal", count: 2 }, c: "static" },
      outputs: {
        w: "at(a.displacement.z, [1, 1])",
        top: "at(a.topStress.xx, [0.5, 0.5])",
        moment: "at(a.moment.xx, [0.5, 0.5])",
        shear: "at(a.transverseShear.x, [0.5, 0.5])",
        second: "b.frequency[2]",
        warm: "at(c.displacement.z, [1, 0.5])",
      },
    });
  const plate = await solve({ element: "plate", theory: "first-order" }, { divisions: 12 });
  expectClose(await solve({ element: "shell" }, { divisions: 24, cell: "quad4" }), plate, 0.03);
  expectClose(await solve({ element: "panel" }, { divisions: 24, cell: "tri3" }), plate, 0.03);
});

test("a strip rolls up through more than a full turn", async () => {
  const turns = 1.25;
  const outputs = await outputsOf({
    mesh: { type: "rectangle", cell: "tri3", size: [12, 0.25], divisions: [48, 1] },
    parts: [{ element: "shell", material: isotropic(1.2e6, 0), thickness: 0.1 }],
    supports: [{ on: "xmin", fix: "all" }],
    loads: [{ on: "xmax", type: "moment", value: [0, (-turns * 2 * Math.PI * 25) / 12, 0] }],
    analyses: { a: { type: "static", largeDeformation: true } },
    outputs: { turn: "-at(a.rotation.y, [12, 0])", w: "at(a.displacement.z, [12, 0])" },
  });
  expectClose(outputs.turn, 2 * Math.PI * turns, 0.01);
  expectClose(outputs.w, 12 / (2 * Math.PI * turns), 0.06);
});

test.each([
  ["whole", (element) => element],
  [
    "cracked",
    (of) => ({
      element: "cracked",
      of,
      path: [
        [0.35, 0.5],
        [0.65, 0.5],
      ],
      lengthScale: 0.06,
      coordinates: [of.curvature ? "x" : "asin(x) + 0.5", "y"],
    }),
  ],
])("an unrolled panel, %s, vibrates as the shell that it rolls up to, at a large amplitude too", async (_, wrapped) => {
  const material = {
    type: "mixture",
    matrix: isotropic(1, 0.3, { density: 1 }),
    reinforcement: isotropic(5, 0.3, { density: 2 }),
    volumeFraction: "0.5 + zeta",
  };
  const frequencies = (mesh, element, at) =>
    outputsOf({
      mesh: { type: "rectangle", cell: "tri3", divisions: 24, ...mesh },
      parts: [{ material, ...wrapped({ ...element, thickness: 0.03 }) }],
      supports: [{ on: edges, fix: "all" }],
      analyses: {
        a: { type: "modal", count: 2 },
        b: { type: "direct-iteration", amplitude: -0.02 * (at[2] ?? 1), at },
      },
      outputs: { first: "a.frequency[1]", second: "a.frequency[2]", ratio: "b.ratio" },
    });
  const rolled = { map: ["sin(x - 0.5)", "y", "cos(x - 0.5)"] };
  const shell = await frequencies(rolled, { element: "shell" }, [Math.sin(-0.25), 0.5, Math.cos(0.25)]);
  const panel = await frequencies({}, { element: "panel", curvature: 1 }, [0.25, 0.5]);
  expectClose(panel, { first: shell.first, second: shell.second }, 0.005);
  // The shell's slope has a part from the motion along the arc, which the panel's von Kármán strain leaves out.
  expectClose(panel.ratio, shell.ratio, 0.01);
});

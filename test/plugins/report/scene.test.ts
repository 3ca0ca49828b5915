import fc from "fast-check";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "voigt";
import { unpack } from "../../../plugins/report/browser/arrays.js";
import { sectionOf, VERTEX } from "../../../plugins/report/browser/section.js";
import { csvOf } from "../../../plugins/report/csv.js";
import { sceneOf } from "../../../plugins/report/scene.js";
import { scaleFor } from "../../../plugins/report/units.js";
import { expectClose, scratchFolder, voigt } from "../../support.js";
import stranger from "./stranger-plugin.js";
import { bar } from "./models.js";

async function opened(record, mostValues?) {
  const { scene, bytes } = await sceneOf(record, mostValues);
  const arrays = await unpack(scene, bytes.toString("base64"));
  return { scene, arrays, body: scene.bodies[0], positions: new Float32Array(arrays[scene.bodies[0].positions]) };
}

/** Twice the vector area of a triangle. */
function across(a, b, c) {
  const [u, v] = [b, c].map((point) => [0, 1, 2].map((k) => point[k] - a[k]));
  return [0, 1, 2].map((k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]);
}

const pulse = (mesh) =>
  run(bar({ mesh: { ...bar().mesh, ...mesh }, analyses: { hit: { type: "pulse", peak: 1 } }, outputs: {} }), {
    plugins: [stranger],
  });

test.each(["tet4", "tet10", "wedge6", "wedge15", "hex8", "hex20", "hex27"])(
  "the faces of %s cells enclose the body's volume, and any cut has its cross-section",
  async (cell) => {
    const { body, arrays, positions } = await opened(await pulse({ cell, divisions: [3, 2, 2] }));
    let [area, volume] = [0, 0];
    for (const { nodes: id, size, triangles } of body.faces) {
      const nodes = new Uint32Array(arrays[id]);
      for (let first = 0; first < nodes.length; first += size) {
        for (let t = 0; t < triangles.length; t += 3) {
          const corners = triangles.slice(t, t + 3).map((a) => positions.subarray(3 * nodes[first + a]));
          const normal = across(...corners);
          area += Math.hypot(...normal) / 2;
          volume += normal.reduce((sum, n, k) => sum + n * corners[0][k], 0) / 6;
        }
      }
    }
    expectClose(area * body.size ** 2, 2 * (0.2 * 0.04 + 0.2 * 0.02 + 0.04 * 0.02), 1e-5);
    expectClose(volume * body.size ** 3, 0.2 * 0.04 * 0.02, 1e-5);

    const vertices = Float32Array.from({ length: VERTEX * body.points }, (_, i) =>
      i % VERTEX < 3 ? positions[3 * Math.floor(i / VERTEX) + (i % VERTEX)] : 0,
    );
    const cutsAcross = (axis, share) => {
      const cut = sectionOf(body.cells, arrays, vertices, axis, share * body.reach[axis]);
      let section = 0;
      for (let i = 0; i < cut.length; i += 3 * VERTEX)
        section += Math.hypot(...across(...[0, 1, 2].map((c) => cut.subarray(i + c * VERTEX)))) / 2;
      expectClose(section * body.size ** 2, (0.2 * 0.04 * 0.02) / [0.2, 0.04, 0.02][axis], 1e-4);
    };
    fc.assert(fc.property(fc.nat(2), fc.double({ min: -0.99, max: 0.99, noNaN: true }), cutsAcross), {
      seed: 9,
      numRuns: 8,
    });
  },
);

test("a packed field is within one part in 65,535 of the exact one", async () => {
  const { scene, arrays, body, positions } = await opened(await run(bar()));
  const [frame] = scene.fields.find(({ name }) => name === "displacement").frames;
  const [least, greatest] = frame.ranges[0];
  const levels = new Uint16Array(arrays[frame.values]);
  for (let i = 0; i < body.points; i++) {
    const x = body.centre[0] + positions[3 * i] * body.size;
    expectClose(least + ((greatest - least) * levels[i]) / 65535, (10e6 * x) / 200e9, 1 / 65535, 1e-5);
  }
  expect(scene.fields.filter(({ isDisplacement }) => isDisplacement).map(({ name }) => name)).toEqual(["displacement"]);
});

test("the model as understood has the mass, what is held, and each load's resultant", async () => {
  const loads = [
    { on: "zmax", type: "pressure", value: "2 MPa" },
    { type: "gravity", value: [0, -10, 0], in: "later" },
  ];
  const analyses = { pull: { type: "static" }, later: { type: "static" } };
  const { scene } = await opened(await run(bar({ loads, analyses })));
  expect(scene.bodies).toHaveLength(1);
  const [{ parts, actions }] = scene.models;
  expect(parts).toHaveLength(1);
  expectClose(parts[0], { measure: 1.6e-4, mass: 1.28 }, 1e-12);
  const [support, pressure, gravity] = actions;
  expect(support.held).toEqual(["ux", "uy", "uz"]);
  expect(new Set(support.places.map(([x]) => x.toFixed(2)))).toEqual(new Set([(-scene.bodies[0].reach[0]).toFixed(2)]));
  expectClose(pressure.resultant, [0, 0, -2e6 * 0.2 * 0.04], 1e-12);
  expectClose(gravity.resultant, [0, -12.8, 0], 1e-12);
  expect([pressure.analyses, gravity.analyses]).toEqual([["pull", "later"], ["later"]]);
});

test("a plate of one spectral cell is sampled to its true shape, and marked on its held edges alone", async () => {
  const plate = bar({
    mesh: { type: "rectangle", cell: "quad4", size: [1, 1], divisions: [1, 1] },
    parts: [
      { element: "plate", material: "steel", thickness: 0.01, theory: "classical", basis: { type: "dq", points: 9 } },
    ],
    supports: [{ type: "letters", edges: "SFSF" }],
    loads: [],
    analyses: { modes: { type: "modal", count: 1 } },
    outputs: {},
  });
  const { scene, arrays, body, positions } = await opened(await run(plate));
  const [{ places }] = scene.models[0].actions;
  expect(places.length).toBeGreaterThan(10);
  for (const [x] of places) expectClose(Math.abs(x), body.reach[0], 1e-3);
  // With no Poisson effect, the plate vibrates as a beam.
  const levels = new Uint16Array(arrays[scene.fields[0].frames[0].values]).subarray(2 * body.points);
  const [least, greatest] = scene.fields[0].frames[0].ranges[2];
  expect(body.points).toBeGreaterThan(100);
  levels.forEach((level, i) =>
    expectClose(
      Math.abs(least + ((greatest - least) * level) / 65535),
      Math.cos(Math.PI * positions[3 * i] * body.size),
      1e-2,
      1,
    ),
  );
});

test("a run too large for its budget loses detail and steps, keeps the last step and the true range, and says so", async () => {
  const record = await pulse({ divisions: [6, 4, 4] });
  const { scene, body } = await opened(record, 2000);
  const [{ frames }] = scene.fields;
  expect(3 * frames.length * body.points).toBeLessThanOrEqual(2000);
  expect([frames[0].index, frames.at(-1).index]).toEqual([0, 20]);
  expectClose(frames.at(-1).ranges[2][0], -0.5, 1e-12);
  expect(body.cells).toEqual([]);
  expect(scene.omissions.join()).toMatch(/inside of the body.*of the 21 steps of hit/);
});

test("prefixes go only on units that they multiply", () => {
  expect(scaleFor("Pa", [-2.1e8, 1])).toEqual({ unit: "MPa", factor: 1e6 });
  expect(scaleFor("m", [2e-4])).toEqual({ unit: "mm", factor: 1e-3 });
  expect(scaleFor("m³", [2e-9])).toEqual({ unit: "m³", factor: 1 });
});

test("text in a CSV cell is never a spreadsheet's formula", () => {
  expect(csvOf([["=1+1", -2, 'a,"b"', "@x"]])).toBe(`'=1+1,-2,"a,""b""",'@x\n`);
});

test("voigt report makes the same page from the stored results, and names what is damaged", async () => {
  const out = scratchFolder();
  await run(bar(), { out });
  const page = readFileSync(join(out, "report.html"), "utf8");
  const dataOf = (text) => [JSON.parse(/id="data">(.*?)<\/script>/.exec(text)[1]), /id="arrays">(.*?)</.exec(text)[1]];
  rmSync(join(out, "report.html"));
  expect(voigt(["report", out]).status).toBe(0);
  expect(dataOf(readFileSync(join(out, "report.html"), "utf8"))).toMatchObject(dataOf(page));
  writeFileSync(join(out, "scene.bin"), readFileSync(join(out, "scene.bin")).subarray(0, -10));
  expect(voigt(["report", out])).toMatchObject({ status: 2, stderr: expect.stringMatching(/scene.bin" is damaged/) });
});

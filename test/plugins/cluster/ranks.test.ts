import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { expect } from "vitest";
import { packagePath, run, summaryOf } from "voigt";
import { expectClose, scratchFolder, voigt } from "../../support.js";
import { failing, mishap } from "./failing.js";
import { BAR, mpiEnv, testWithMpi } from "./support.js";

const glass = { type: "isotropic", E: 70, nu: 0.2, conductivity: 1 };

/** Linear statics, conduction, plasticity under large deformation, and a periodic cell that a part is made of. */
const EVERYTHING = {
  ...BAR,
  parameters: { cells: 8, across: 3, plastic: 0 },
  mesh: { ...BAR.mesh, divisions: ["cells", "across", "across"] },
  materials: {
    m: BAR.materials.m,
    soft: { choose: "plastic", cases: { 0: glass, 1: { ...glass, type: "plastic", yield: 0.05, hardening: 5 } } },
    mix: {
      type: "homogenized",
      cell: {
        type: "mesh",
        mesh: { type: "box", cell: "tet10", divisions: 6 },
        phases: [
          { on: "x >= 0.5 or y >= 0.5 or z >= 0.5", material: "m" },
          { on: "x <= 0.5 and y <= 0.5 and z <= 0.5", material: glass },
        ],
      },
    },
  },
  parts: [
    { on: "x <= 2", element: "solid", material: "soft" },
    { on: "x >= 2", element: "solid", material: "m" },
    { on: "x <= 2", element: "conduction", material: "m" },
    { on: "x >= 2", element: "conduction", material: "mix" },
  ],
  supports: [
    { on: "xmin", fix: "all" },
    { on: "ymin", fix: "uy" },
    { on: "xmin", value: { temperature: 300 } },
  ],
  loads: [
    { on: "zmax", type: "pressure", value: 0.003 },
    { on: "xmax", type: "heat-flux", value: "10 * y" },
  ],
  analyses: {
    bend: { type: "static" },
    warm: { type: "heat" },
    flow: { type: "static", largeDeformation: true, increments: 2, set: { cells: 4, across: 1, plastic: 1 } },
    cell: { type: "homogenization", material: "mix" },
  },
  outputs: {
    sag: "min(bend.displacement.z)",
    stress: "max(bend.vonMises)",
    energy: "bend.energy",
    hottest: "max(warm.temperature) - 300",
    set: "min(flow.displacement.z)",
    yielded: "max(flow.plasticStrain)",
    C11: "cell.stiffness[1, 1]",
    C44: "cell.stiffness[4, 4]",
    conductivity: "cell.conductivity.xx",
  },
};

/** An array of a .vtu file that fits in one compressed block, which follows a header of 16 bytes. */
function arrayOf(text, name, Type) {
  const offset = Number(new RegExp(`Name="${name}"[^>]*offset="(\\d+)"`).exec(text)[1]);
  const block = Buffer.from(text.slice(text.indexOf('"raw">\n_') + 8 + offset + 16), "latin1");
  return new Type(Uint8Array.from(inflateSync(block)).buffer);
}

testWithMpi("two ranks give the answers of one process, and pieces that make up the whole", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "m.json"), JSON.stringify(EVERYTHING));
  const { status, stdout, stderr } = voigt(["run", "m.json", "--ranks", "2", "--json", "--out", "o"], {
    cwd,
    env: { ...mpiEnv(), PETSC_OPTIONS: "-ksp_converged_reason" },
    timeout: 150_000,
  });
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/Linear solve converged/);
  const shared = JSON.parse(stdout);
  const record = await run(EVERYTHING, { threads: 1 });
  const alone = summaryOf(record);
  expect(alone.outputs.yielded).toBeGreaterThan(0);
  expectClose(shared.outputs, alone.outputs, 1e-6);
  expect(shared.warnings).toEqual(alone.warnings);
  for (const name of ["bend", "cell"]) expect(shared.analyses[name].notes.solver).toMatch(/PETSc.*linear cells/);
  expect(shared.files.filter((name) => /^(bend|results|report)/.test(name)).sort()).toEqual([
    "bend.piece0.vtu",
    "bend.piece1.vtu",
    "bend.pvtu",
    "report.html",
    "results.json",
  ]);

  const read = (name) => readFileSync(join(cwd, "o", name), "latin1");
  expect(read("flow.pvd")).toContain('file="flow.2.pvtu"');
  const pieces = [...read("bend.pvtu").matchAll(/Source="(.*?)"/g)].map(([, name]) => read(name));
  const { view, frames } = record.analyses.bend.results.displacement;
  expect(pieces.flatMap((text) => [...arrayOf(text, "cell", Int32Array)]).sort()).toEqual(
    [...view.mesh.cellTags].sort(),
  );
  for (const text of pieces) {
    const [nodes, moved] = [arrayOf(text, "node", Int32Array), arrayOf(text, "displacement", Float32Array)];
    expect(nodes.length).toBeLessThan(0.7 * view.nodes.length);
    const expected = Array.from(nodes, (node) => frames[0][3 * view.mesh.nodeTags.indexOf(node) + 2]);
    expectClose(
      moved.filter((_, i) => i % 3 === 2),
      expected,
      1e-6,
      -alone.outputs.sag,
    );
  }
});

testWithMpi("a failure on one rank ends both, with one message and no process left", () => {
  expect(failing(mishap("thrown"))).toMatchObject({
    status: 3,
    messages: ['voigt: The analysis "a" failed. The second rank tripped.'],
    stderr: expect.not.stringContaining("mpirun"),
  });
  expect(failing(mishap("killed"))).toMatchObject({ status: 3, messages: [expect.stringMatching(/rank is killed/)] });
  // Only cells of the second rank have a modulus below zero.
  const spoilt = failing({ materials: { m: { type: "isotropic", E: "3.8 - x", nu: 0.3 } }, parameters: { cells: 8 } });
  expect(spoilt).toMatchObject({
    status: 2,
    messages: [expect.stringMatching(/^voigt: \S+ parts\[1\]: "3.8 - x" gives/)],
  });
});

testWithMpi("started by mpirun itself, the ranks notice, and refuse by name what they do not cover", () => {
  const started = (args, options) =>
    spawnSync("mpirun", ["-n", "2", process.execPath, packagePath("dist", "cli.js"), ...args], {
      ...options,
      encoding: "utf8",
    });
  expect(failing({ analyses: { tones: "modal" } }, started)).toMatchObject({
    status: 2,
    messages: [expect.stringMatching(/"tones" \(modal\) cannot be shared among ranks/)],
  });
});

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "voigt";
import { expectClose, outputsOf, scratchFolder, voigt } from "../../support.js";
import { BAR, BAR_ANSWER, testWithPetsc } from "./support.js";

const solved = (model, options = "") =>
  run({ ...model, analyses: { pull: { type: "static", solver: { type: "petsc", options } } } }, { threads: 1 });

testWithPetsc("each of PETSc's methods gives the uniaxial state, and says what it is", async () => {
  const methods = {
    "": /cg, mg, \d+ on linear cells/,
    "-pc_type gamg": /cg, gamg/,
    "-pc_type hypre": /cg, hypre/,
    "-pc_type lu": /lu, mumps/,
    "-pc_type cholesky -pc_factor_mat_solver_type petsc": /cholesky, petsc/,
    // This one's own test would stop it far too early.
    "-pc_type sor -ksp_norm_type preconditioned -ksp_max_it 2000": /cg, sor/,
  };
  for (const [options, method] of Object.entries(methods)) {
    const { outputs, analyses, warnings } = await solved(BAR, options);
    expectClose({ stretch: outputs.stretch.value, thinning: outputs.thinning.value }, BAR_ANSWER, 1e-6);
    expect(analyses.pull.notes.solver).toMatch(method);
    expect(warnings).toEqual([]);
  }
});

testWithPetsc("the answer does not depend on the units", async () => {
  for (const E of [1e-30, 1e30]) {
    const model = {
      ...BAR,
      materials: { m: { type: "isotropic", E: 200 * E, nu: 0.3 } },
      loads: [{ ...BAR.loads[0], value: -2 * E }],
    };
    expectClose(await outputsOf(model, { solver: "petsc", threads: 1 }), BAR_ANSWER, 1e-6);
  }
});

testWithPetsc("an iteration that stops short gives no answer, whatever PETSc makes of it", async () => {
  await expect(solved(BAR, "-pc_type jacobi -ksp_max_it 5")).rejects.toThrow(/did not converge \(DIVERGED_ITS\)/);
  await expect(solved(BAR, "-pc_type jacobi -ksp_type preonly")).rejects.toThrow(/true residual no longer falls/);
  await expect(solved(BAR, "-pc_type jacobi -ksp_atol 1e9")).rejects.toThrow(/true residual no longer falls/);
  const { outputs, warnings } = await solved(BAR, "-ksp_max_it 2");
  expect(warnings.join()).toMatch(/did not converge.*was factored/);
  expectClose(outputs.stretch.value, BAR_ANSWER.stretch, 1e-9);
});

testWithPetsc("a mechanism that the load does not drive is named, by iteration or factorization", async () => {
  // Two quarters of a block meet only along the line x = 2, y = 0.5, about which the second can turn.
  const hinged = {
    ...BAR,
    mesh: { type: "box", cell: "hex20", size: [4, 1, 1], divisions: [8, 4, 6] },
    parts: ["x <= 2 and y <= 0.5", "x >= 2 and y >= 0.5"].map((on) => ({ ...BAR.parts[0], on })),
    supports: [{ on: "x == 0 and y <= 0.5", fix: "all" }],
    loads: [{ on: "x == 1 and y == 0 and z == 0", type: "force", value: [0, 0, 1e-9] }],
  };
  for (const options of ["-ksp_max_it 60", "-pc_type lu"])
    await expect(solved(hinged, options)).rejects.toThrow(/is a mechanism/);
  await expect(solved(hinged, "-pc_type gamg -ksp_max_it 60")).rejects.toThrow(/did not converge|is a mechanism/);
});

testWithPetsc("the inertia confirms a bar's frequency, and shows a column to be unstable", async () => {
  const rod = {
    voigt: 1,
    mesh: { type: "box", cell: "hex20", size: [10, 0.5, 0.5], divisions: [10, 1, 1] },
    parts: [{ element: "solid", material: { type: "isotropic", E: 1e4, nu: 0, density: 1 } }],
  };
  const supports = [{ on: "xmin", fix: "all" }];
  const options = { solver: "petsc", threads: 1 };
  const axial = [...supports, { on: "x >= 0", fix: ["uy", "uz"] }];
  const { analyses } = await run({ ...rod, supports: axial, analyses: { m: { type: "modal", count: 1 } } }, options);
  expectClose(analyses.m.results.frequency.values[0], 100 / 40, 1e-5);
  expect(analyses.m.notes["none missed"]).toMatch(/^confirmed/);

  // Euler's stress is π² E h² / (48 L²) = 5.1.
  for (const [stress, count] of [
    [4, 0],
    [7, 1],
  ]) {
    const solver = { type: "petsc", options: "-pc_type lu" };
    const loads = [{ on: "xmax", type: "force", value: [-stress / 4, 0, 0] }];
    const push = { type: "static", largeDeformation: true, increments: 1, solver };
    const { warnings } = await run({ ...rod, supports, loads, analyses: { push } }, options);
    expect(warnings.filter((warning) => /unstable/.test(warning))).toHaveLength(count);
  }
});

testWithPetsc("a wrong option is bad input, a stray one a warning, and --safe allows none", async () => {
  const small = { ...BAR, parameters: { cells: 1 } };
  await expect(solved(small, "-pc_type gamgg")).rejects.toMatchObject({ status: 2, message: /gamgg/ });
  await expect(solved(small, "pc_type gamg")).rejects.toThrow(/"pc_type" belongs to no option/);
  expect((await solved(small, "-pc_tpye gamg")).warnings.join()).toMatch(/did not use the option -pc_tpye/);
  const analyses = { pull: { type: "static", solver: { type: "petsc", options: "-ksp_view ascii:file" } } };
  await expect(run({ ...small, analyses }, { safe: true })).rejects.toThrow(/--safe does not allow/);
});

test("without PETSc, the message says what to install", () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "m.json"), JSON.stringify(BAR));
  const env = { ...process.env, VOIGT_PETSC: join(cwd, "none.so") };
  const { status, stderr } = voigt(["run", "m.json", "--solver", "petsc"], { cwd, env });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^voigt: [^\n]*(apt install libpetsc|npm install koffi)[^\n]*\n$/);
});

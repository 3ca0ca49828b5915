import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { packagePath } from "voigt";
import { NO_DISPLAYS } from "../../../plugins/cluster/mpi/variables.js";
import { loadLibrary } from "../../../plugins/cluster/petsc/native.js";
import { hasCommand, scratchFolder, testWith } from "../../support.js";

function hasPetsc() {
  try {
    return Boolean(loadLibrary());
  } catch {
    return false;
  }
}

export const testWithPetsc = testWith("PETSc", hasPetsc());
export const testWithMpi = testWith("PETSc with mpirun", hasPetsc() && hasCommand("mpirun"));

/** Lets Open MPI run in a container: as root, on busy cores, and through shared memory and the loopback alone. */
export const mpiEnv = () => ({
  ...process.env,
  ...NO_DISPLAYS,
  OMPI_MCA_orte_tmpdir_base: scratchFolder(),
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
  OMPI_MCA_hwloc_base_binding_policy: "none",
  OMPI_MCA_mpi_yield_when_idle: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_btl_vader_single_copy_mechanism: "none",
  OMPI_MCA_oob_tcp_if_include: "lo",
});

export const testWithSlurm = testWith(
  "Slurm, with the right to make namespaces,",
  hasCommand("sbatch") && spawnSync("unshare", ["--net", "true"]).status === 0,
);

const AWAIT_JOBS = '"$@" && while [ -n "$(squeue --noheader)" ]; do sleep 0.3; done';

/** Runs the command beside a private Slurm, and waits for the jobs that it submits. */
export const withSlurm = (args, cwd, launcher = []) =>
  spawnSync(
    "bash",
    [
      packagePath("scripts", "local-slurm.sh"),
      "sh",
      "-c",
      AWAIT_JOBS,
      "sh",
      ...launcher,
      process.execPath,
      packagePath("dist", "cli.js"),
      ...args,
    ],
    { cwd, env: mpiEnv(), encoding: "utf8", timeout: 170_000 },
  );

/** The command lines of the living processes that mention a text. */
export function processesWith(text) {
  return (existsSync("/proc") ? readdirSync("/proc") : []).flatMap((name) => {
    try {
      const line = readFileSync(`/proc/${name}/cmdline`, "utf8");
      return /^\d+$/.test(name) && line.includes(text) ? [line] : [];
    } catch {
      return [];
    }
  });
}

/** A cantilever of quadratic cells, large enough for multigrid, with a roller that leaves idle unknowns. */
export const BAR = {
  voigt: 1,
  parameters: { cells: 8 },
  mesh: { type: "box", cell: "tet10", size: [4, 1, 1], divisions: ["cells", 3, 3] },
  materials: { m: { type: "isotropic", E: 200, nu: 0.3, density: 1, conductivity: 5 } },
  parts: [{ element: "solid", material: "m" }],
  supports: [
    { on: "xmin", fix: "ux" },
    { on: "ymin", fix: "uy" },
    { on: "zmin", fix: "uz" },
  ],
  loads: [{ on: "xmax", type: "pressure", value: -2 }],
  analyses: { pull: { type: "static" } },
  outputs: { stretch: "max(pull.displacement.x)", thinning: "min(pull.displacement.y)" },
};

/** Uniaxial stress: σ L / E, and −ν σ / E across the unit width. */
export const BAR_ANSWER = { stretch: 0.04, thinning: -0.003 };

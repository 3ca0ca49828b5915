// The environment variables by which launchers and MPI libraries speak to one another.

/** How many ranks Open MPI's mpirun, MPICH's mpiexec and srun say that they have started, and which this is. */
const LAUNCHERS = [
  ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"],
  ["PMI_SIZE", "PMI_RANK"],
  ["SLURM_STEP_NUM_TASKS", "SLURM_PROCID"],
] as const;

/** What makes a program that uses MPI take itself for one of the launcher's ranks. */
const MEMBERSHIP = /^(OMPI_(?!MCA_(btl|pml|mtl|oob))|PMIX?_|SLURM_STEP_?ID$|VOIGT_RANKS$)/;

/** Keeps hwloc, by which MPI learns of the machine, from trying to open every X display. */
export const NO_DISPLAYS = { HWLOC_COMPONENTS: "-gl" };

/** Each rank has a core of its own; V8 handles some signals itself. */
const ALWAYS = { OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1", OMPI_MCA_opal_signal: "", ...NO_DISPLAYS };
/** One process needs no daemon or network, which are slow to find, and no folder, for which a sweep's processes race. */
const ALONE = {
  OMPI_MCA_ess_singleton_isolated: "1",
  OMPI_MCA_orte_create_session_dirs: "0",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self",
};

/** This process's place among those that a launcher has started, if one has. VOIGT_RANKS speaks for any other launcher. */
export function launchedAs(): { index: number; count: number } | undefined {
  const { env } = process;
  const [count, index] = LAUNCHERS.find((pair) => pair.every((name) => env[name]))?.map((name) => env[name]) ?? [];
  const said = Number(env.VOIGT_RANKS ?? count);
  return said >= 1 ? { count: said, index: Number(index ?? 0) } : undefined;
}

/** Keeps the programs that this one starts from trying to join its ranks, as a Gmsh built with MPI would. */
export function leaveLauncher(): void {
  for (const name of Object.keys(process.env)) if (MEMBERSHIP.test(name)) delete process.env[name];
}

/** Runs a step of MPI's start with the variables that it should see, and takes back what it and they have added. */
export function aroundStart<T>(joinsRanks: boolean, step: () => T): T {
  const before = { ...process.env };
  if (!joinsRanks) leaveLauncher();
  Object.assign(process.env, { ...ALWAYS, ...process.env, ...(!joinsRanks && ALONE) });
  try {
    return step();
  } finally {
    for (const name of Object.keys(process.env)) if (!(name in before)) delete process.env[name];
    Object.assign(process.env, before);
  }
}

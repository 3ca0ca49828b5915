import { runVoigt } from "./processes.js";

export interface Notes {
  readonly unknowns: number;
  readonly iterations: number;
}

/** Lets Open MPI run as root, as in a container, and keeps it to shared memory on this one machine. */
const MPI_ENV = {
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_pml: "ob1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_oob_tcp_if_include: "lo",
};

/** A model's analysis `main` by PETSc, through mpirun, which gives each rank one core. The memory is that of the largest rank. */
export async function runOnRanks(
  model: string,
  ranks: number,
  options = "",
): Promise<Awaited<ReturnType<typeof runVoigt>> & Notes> {
  const run = await runVoigt(model, ["--ranks", `${ranks}`, "--threads", "1"], { ...MPI_ENV, PETSC_OPTIONS: options });
  const summary = JSON.parse(run.stdout) as {
    ranks: { gigabytes: number[] };
    analyses: Record<string, { notes: Notes }>;
  };
  const [{ notes }] = Object.values(summary.analyses);
  return { ...run, ...notes, gigabytes: Math.max(...summary.ranks.gigabytes) };
}

// Past one machine. petsc/ is a linear solver, in one process or on the ranks that mpi/ starts and joins; slurm.ts
// submits shards as a job array. No library is loaded until one of them is asked for. See docs/cluster.md.
import { definePlugin, linearSolvers, z } from "voigt/core";
import { parseOptions } from "./petsc/options.js";
import { PetscSolver } from "./petsc/solver.js";

export default definePlugin({
  name: "cluster",
  provides: [
    linearSolvers.define({
      name: "petsc",
      summary: "PETSc's multigrid or MUMPS, in one process or over MPI, or whatever its options choose",
      parameters: {
        options: z
          .string()
          .default("")
          .describe("PETSc's options, such as -pc_type hypre; those in PETSC_OPTIONS overrule them"),
      },
      create({ options }, context) {
        // They can name libraries to load and files to write.
        if (options) context.environment.trust.code("A list of PETSc's options");
        return new PetscSolver(context, parseOptions(options));
      },
    }),
  ],
});

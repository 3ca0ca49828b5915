import { definePlugin, eigenSolvers, linearSolvers } from "voigt/core";
import { DirectSolver } from "./direct/direct-solver.js";
import { eliminateTask } from "./direct/eliminate.js";
import { attachTask } from "./direct/storage.js";
import { substituteTask } from "./direct/substitute.js";
import { combineTask, overlapsTask } from "./eigen/block-algebra.js";
import { BlockEigenSolver } from "./eigen/eigen-solver.js";

export default definePlugin({
  name: "solvers",
  provides: [
    linearSolvers.define({
      name: "auto",
      summary: "Chooses the solver from the size and the kind of the model",
      isDefault: true,
      parameters: {},
      create: (_, { environment }) => new DirectSolver(environment),
    }),
    linearSolvers.define({
      name: "direct",
      summary: "Supernodal LDLᵀ or LU with nested dissection",
      parameters: {},
      create: (_, { environment }) => new DirectSolver(environment),
    }),
    eigenSolvers.define({
      name: "block",
      summary: "The lowest modes by a block Davidson method, or block Arnoldi if the matrices are unsymmetric",
      isDefault: true,
      parameters: {},
      create: (_, context) => new BlockEigenSolver(context),
    }),
  ],
  tasks: [attachTask, eliminateTask, substituteTask, overlapsTask, combineTask],
});

// direct/ factors in the order that ordering/ finds, and multigrid/ preconditions the methods of iteration/; choice.ts
// picks between them. eigen/ finds modes with either, and kernels/ does the arithmetic. See docs/solvers.md.
import { definePlugin, eigenSolvers, linearSolvers, quantity } from "voigt/core";
import { ChoosingSolver } from "./choice.js";
import { DirectSolver } from "./direct/direct-solver.js";
import { eliminateTask } from "./direct/eliminate.js";
import { attachTask } from "./direct/storage.js";
import { substituteTask } from "./direct/substitute.js";
import { combineTask, keepHomeTask, overlapsTask } from "./eigen/block-algebra.js";
import { BlockEigenSolver } from "./eigen/eigen-solver.js";
import { shiftTask } from "./eigen/pencil.js";
import { keepBenchTask, multiplyLanesTask } from "./iteration/multiply.js";
import { dissectTask } from "./ordering/dissection.js";
import { cycleTask } from "./multigrid/cycle.js";
import { keepLevelsTask } from "./multigrid/layout.js";
import { packTask } from "./multigrid/packing.js";
import { productPatternTask, productValuesTask } from "./multigrid/product.js";
import { stepsTask } from "./multigrid/steps.js";

const parameters = {
  gigabytes: quantity("The most memory for a factorization; by default, what is free", "none", { above: 0 }).optional(),
};
const bytes = (gigabytes?: number): number | undefined => gigabytes && 1e9 * gigabytes;

export default definePlugin({
  name: "solvers",
  provides: [
    linearSolvers.define({
      name: "auto",
      summary: "Multigrid for large solids and a factorization otherwise, or when multigrid stalls",
      isDefault: true,
      parameters,
      create: ({ gigabytes }, context) => new ChoosingSolver(context, { insists: false, memory: bytes(gigabytes) }),
    }),
    linearSolvers.define({
      name: "direct",
      summary: "Supernodal LDLᵀ or LU with nested dissection",
      parameters,
      create: ({ gigabytes }, context) => new DirectSolver(context, bytes(gigabytes)),
    }),
    linearSolvers.define({
      name: "multigrid",
      summary: "Conjugate gradients with a multigrid cycle: linear cells, smoothed aggregation, and a factor below",
      parameters,
      create: ({ gigabytes }, context) => new ChoosingSolver(context, { insists: true, memory: bytes(gigabytes) }),
    }),
    eigenSolvers.define({
      name: "block",
      summary: "The lowest modes by block Lanczos or Davidson, or block Arnoldi if the matrices are unsymmetric",
      isDefault: true,
      parameters: {},
      create: (_, context) => new BlockEigenSolver(context),
    }),
  ],
  tasks: [
    ...[dissectTask, attachTask, eliminateTask, substituteTask],
    ...[productPatternTask, productValuesTask, keepLevelsTask, packTask, cycleTask, stepsTask],
    ...[keepBenchTask, multiplyLanesTask, keepHomeTask, overlapsTask, combineTask, shiftTask],
  ],
});

// One iteration of the voxel solver on 128³ voxels beside SciPy's real transforms of the same fields, in processor time.
import type { Packing } from "../plugins/homogenization/contracts.js";
import { ConjugateGradients, LANES } from "../plugins/homogenization/fft/gradients.js";
import { packingGrid } from "../plugins/homogenization/fft/grid.js";
import { VoxelProblem } from "../plugins/homogenization/fft/voxel-problem.js";
import { ELASTICITY, isotropicPart, range, unitLoading } from "../plugins/homogenization/physics.js";
import { sphereRecipe } from "./support/cells.js";
import { measure } from "./support/processes.js";
import { target } from "./support/report.js";

const SIDE = 128;
const recipe = await sphereRecipe({ type: "fft" });
const cell = recipe.microstructure.realize(1);
const laws = recipe.laws(cell, ELASTICITY);
const problem = new VoxelProblem(
  packingGrid(cell.geometry as Packing, [SIDE, SIDE, SIDE], laws.length),
  ELASTICITY,
  laws,
);
const solver = new ConjugateGradients(problem, isotropicPart(laws[0]));
const [residuals, solutions] = [0, 1].map(() => range(LANES).map(() => new Float64Array(3 * SIDE ** 3)));
residuals.forEach((residual, j) => problem.balance(solutions[j], unitLoading(problem.columns, j), residual));

/** The difference of two runs leaves out the copying at their ends. */
const [, short, long] = [2, 2, 12].map((most) => {
  const start = process.cpuUsage();
  const iterations = solver.improve(residuals, solutions, Array<number>(LANES).fill(0), most);
  return { iterations, milliseconds: process.cpuUsage(start).user / 1000 };
});
const voigt = (long.milliseconds - short.milliseconds) / (long.iterations - short.iterations) / LANES;

const script = `
import time, timeit, numpy, scipy.fft as fft
for kind in ("float32", "float64"):
    fields = numpy.random.rand(3, ${SIDE}, ${SIDE}, ${SIDE}).astype(kind)
    both = lambda: [fft.irfftn(fft.rfftn(field), overwrite_x=True) for field in fields]
    print(1000 * sorted(timeit.repeat(both, timer=time.process_time, number=1, repeat=9))[4])
`;
const [single, double] = (await measure(process.env.PYTHON ?? "/usr/bin/python3", ["-c", script])).stdout
  .trim()
  .split(/\s+/)
  .map(Number);
console.log(`Voigt, a whole iteration of one load case (${LANES} run at once): ${voigt.toFixed(0)} ms`);
console.log(
  `SciPy, three transforms each way: ${single.toFixed(0)} ms in single precision, as here, and ${double.toFixed(0)} ms in double`,
);
target("An iteration over SciPy's single transforms", voigt / single, "at most", 2);

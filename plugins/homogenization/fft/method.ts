import { Matrix, solve } from "ml-matrix";
import { AnalysisError, brief, type Environment, inner, integer, ModelError, quantity, z } from "voigt/core";
import { type Cell, type LocalFields, methods, type Solution } from "../contracts.js";
import { isotropicPart, isVoid, loadCases, moduliOf, type Physics, range, sum, unitLoading } from "../physics.js";
import { ConjugateGradients, LANES } from "./gradients.js";
import { type Grid, layersGrid, packingGrid, resolutionOf, suitableDivisions } from "./grid.js";
import { voxelFields, voxelOutline } from "./voxel-fields.js";
import { VoxelProblem } from "./voxel-problem.js";

const MOST_ITERATIONS = 5000;
const MOST_REFINEMENTS = 12;
const MOST_VOXELS = 2 ** 26;
const FEWEST_VOXELS_ACROSS = 2.5;

const count = integer("Voxels along a side", { min: 1, max: 4096 });
const parameters = {
  divisions: z
    .union([count.transform((n) => [n, n, n]), z.array(count).length(3, "Give one count, or three.")])
    .optional()
    .describe("Voxels along each side; by default enough for five across the thinnest filler, from 48³ to 128³ in all"),
  tolerance: quantity("The relative error of the strains, in energy; that of the moduli is about its square", "none", {
    min: 1e-9,
    max: 0.1,
  }).prefault(1e-3),
};

function gridOf({ geometry, grains }: Cell, given: readonly number[] | undefined, environment: Environment): Grid {
  if (geometry.kind === "mesh") throw new ModelError("wrong-method", 'A cell given as a mesh takes the method "mesh".');
  if (geometry.kind === "image") {
    if (given) throw new ModelError("bad-value", 'An image has its own voxels. Leave out "divisions".');
    return { ...geometry, cut: [], lawOfVoxel: geometry.grains };
  }
  if (geometry.kind === "layers") {
    const enough = Math.ceil((3 * sum(geometry.thicknesses)) / Math.min(...geometry.thicknesses));
    return layersGrid(geometry, given?.[geometry.normal] ?? Math.min(4096, 2 ** Math.ceil(Math.log2(enough))));
  }
  const asked = given ?? suitableDivisions(geometry);
  const divisions = geometry.bodies[0].shape === "fibre" ? asked.with(2, 1) : asked;
  if (divisions[0] * divisions[1] * divisions[2] > MOST_VOXELS)
    throw new ModelError("too-large", `${divisions.join(" × ")} voxels is more than the limit of ${MOST_VOXELS}.`);
  const across = resolutionOf(geometry, divisions);
  if (across < FEWEST_VOXELS_ACROSS)
    environment.warn(
      `The thinnest filler is only ${brief(across, 1)} voxels across, too few to trust. Raise "divisions", or use the method "mesh".`,
    );
  return packingGrid(geometry, divisions, grains.length);
}

/** The energy that one unit of a load case would store in the medium: the scale of what is left unsolved. */
function energyScale(column: number, laws: readonly Matrix[], shear: number): number {
  if (column < laws[0].rows) return shear;
  return shear * Math.max(...laws.map((law) => solve(moduliOf(law), law.getColumnVector(column), true).norm() ** 2));
}

/** Single precision does the iterations, and double precision finds what they left, until nothing is. */
function solveOnGrid(
  cell: Cell,
  grid: Grid,
  physics: Physics,
  laws: readonly Matrix[],
  tolerance: number,
  environment: Environment,
  inspect?: (local: LocalFields) => void,
): Solution {
  const problem = new VoxelProblem(grid, physics, laws);
  const solid = laws.filter((law) => !isVoid(law));
  // Against the softest phase, r · G r bounds the energy of the error.
  const medium = solid.map(isotropicPart).reduce((a, b) => (b.shear < a.shear ? b : a));
  const solver = new ConjugateGradients(problem, medium);
  const voxels = grid.grains.length;
  const cases = loadCases(laws);
  const fluctuations = range(problem.columns).map((j) =>
    cases.includes(j) ? new Float64Array(physics.width * voxels) : undefined,
  );
  const residuals = cases.slice(0, LANES).map(() => new Float64Array(physics.width * voxels));
  const mean = Matrix.zeros(physics.size, problem.columns);
  const work = mean.clone();
  let most = 0;
  for (let first = 0; first < cases.length; first += LANES) {
    environment.progress(`Solving for the ${physics.property}`, first / cases.length);
    const batch = cases.slice(first, first + LANES);
    const own = batch.map((j) => fluctuations[j]!);
    const goals = batch.map((j) => voxels * tolerance ** 2 * energyScale(j, solid, medium.shear));
    for (let round = 0, iterations = 0; ; round++) {
      batch.forEach((j, lane) =>
        mean.setColumn(j, problem.balance(own[lane], unitLoading(problem.columns, j), residuals[lane])),
      );
      if (iterations >= MOST_ITERATIONS || round > MOST_REFINEMENTS)
        throw new AnalysisError(
          "not-converged",
          `The voxel solver has not converged after ${iterations} iterations. Lower the contrast between the phases, make a very soft one "void", or use the method "mesh".`,
        );
      const taken = solver.improve(residuals.slice(0, batch.length), own, goals, MOST_ITERATIONS - iterations);
      most = Math.max(most, (iterations += taken));
      if (taken === 0) break;
    }
    // Work is symmetric, so each pair of cases can wait for the later of the two.
    batch.forEach((j, lane) => {
      for (const i of cases.filter((other) => other <= j && other < physics.size)) {
        work.set(i, j, mean.get(i, j) - inner(fluctuations[i]!, residuals[lane]) / voxels);
        if (j < physics.size) work.set(j, i, work.get(i, j));
      }
    });
  }
  inspect?.(voxelFields(cell, problem, fluctuations));
  return { mean, work, notes: { voxels: grid.divisions.join(" × "), iterations: most } };
}

export const fftMethod = methods.define({
  name: "fft",
  summary: "Voxels, by conjugate gradients and the fast Fourier transform; needs no Gmsh",
  parameters,
  create: ({ divisions, tolerance }, { problem: { environment } }) => ({
    discretize(cell) {
      const grid = environment.timed("Voxelizing", () => gridOf(cell, divisions, environment));
      const amounts = cell.grains.map(() => 0);
      for (const law of grid.lawOfVoxel) if (law < amounts.length) amounts[law]++;
      for (const { grains, fractions } of grid.cut) grains.forEach((grain, r) => (amounts[grain] += fractions[r]));
      return {
        fractions: amounts.map((amount) => amount / grid.grains.length),
        volume: grid.spacing.reduce((product, side) => product * side, grid.grains.length),
        solve: (physics, laws, inspect) => solveOnGrid(cell, grid, physics, laws, tolerance, environment, inspect),
        outline: () => voxelOutline(grid),
      };
    },
  }),
});

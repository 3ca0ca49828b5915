import { Matrix, solve } from "ml-matrix";
import {
  addScaled,
  AnalysisError,
  type Entry,
  FieldSampler,
  FULL_LOAD,
  inner,
  norm,
  shared,
  type System,
  systemOf,
} from "voigt/core";
import type { LocalFields, Solution } from "../contracts.js";
import { combined, loadCases, type Physics, range, weighted } from "../physics.js";
import { GrainAverages } from "./averages.js";
import type { CellModel } from "./model.js";

export interface CellSetup extends CellModel {
  readonly physics: Physics;
  readonly laws: readonly Matrix[];
  readonly fractions: readonly number[];
  readonly volume: number;
  /** The faces that each node is on, if they carry a uniform traction. */
  readonly loadedFaces?: Uint8Array;
  readonly solver?: Entry | string;
  readonly tolerance: number;
}

const applied = (law: Matrix, loading: readonly number[]): number[] =>
  law.mmul(Matrix.columnVector([...loading])).to1DArray();

/** What the fluctuation adds to each grain's share of the mean stress. */
function addedShares({ laws, volume }: CellSetup, averages: GrainAverages, fluctuation: Float64Array): number[][] {
  return averages.strains(fluctuation, laws.length).map((strain, grain) =>
    applied(
      laws[grain],
      range(laws[0].columns).map((m) => (strain[m] ?? 0) / volume),
    ),
  );
}

function localFields(
  setup: CellSetup,
  system: System,
  averages: GrainAverages,
  cases: readonly (Float64Array | undefined)[],
): LocalFields {
  const { physics, laws, grains, fractions, phases } = setup;
  const sampler = new FieldSampler(system);
  const { view } = sampler;
  const grainAt = new Int32Array(view.nodes.length);
  grains.forEach((grain, cell) =>
    view.points.items
      .subarray(view.points.start[cell], view.points.start[cell + 1])
      .forEach((point) => (grainAt[point] = grain)),
  );
  return {
    view,
    phases,
    under(loading) {
      const fluctuation = system.expand(combined(cases, loading, system.size));
      const uniform = laws.map((law) => applied(law, loading));
      const { stress, heatFlux } = sampler.quantities(fluctuation, FULL_LOAD);
      const [{ size }, sign] = [physics, stress ? 1 : -1];
      return {
        stress: (stress ?? heatFlux).frames[0].map(
          (value, i) => sign * value + uniform[grainAt[Math.floor(i / size)]][i % size],
        ),
        shares: addedShares(setup, averages, fluctuation).map((added, g) =>
          added.map((value, s) => value + fractions[g] * uniform[g][s]),
        ),
      };
    },
  };
}

/** Adds to each solution the responses to uniform tractions that bring its mean strain to zero. */
function cancelMeanStrain(
  solutions: readonly Float64Array[],
  tractions: readonly Float64Array[],
  responses: readonly Float64Array[],
): void {
  const strainsOf = (motions: readonly Float64Array[]): Matrix =>
    new Matrix(tractions.map((t) => motions.map((q) => inner(t, q))));
  const amounts = solve(strainsOf(responses), strainsOf(solutions));
  solutions.forEach((q, j) => responses.forEach((response, s) => addScaled(q, -amounts.get(s, j), response)));
}

/** Finds the fluctuation about the affine motion, for all the load cases in one solve. */
function solveSystem(setup: CellSetup, system: System, inspect?: (local: LocalFields) => void): Solution {
  const { physics, laws, volume, loadedFaces, problem } = setup;
  const { environment } = problem;
  const K = environment.timed("Assembling", () => system.matrix("tangent", system.start, FULL_LOAD));
  const [loose] = system.freeMotions(K);
  if (loose)
    throw new AnalysisError(
      "loose-piece",
      `Voids cut the cell into pieces: nothing resists ${loose.name} of the one that has ${system.identify(loose.unknown).text}. ` +
        `Give the voids a small ${physics.property}, or use the method "fft".`,
    );
  const averages = new GrainAverages(system, physics, setup.grains);
  // An affine motion that is in balance already, as along endless fibres, leaves only round-off to solve for.
  const loaded = loadCases(laws).flatMap((column) => {
    const forces = averages.forces(laws.map((law) => law.getColumn(column).map((value) => -value)));
    const b = system.reduce(forces);
    return norm(b) > 1e-12 * norm(forces) ? { column, b, q: shared(Float64Array, system.size) } : [];
  });
  const tractions = loadedFaces ? averages.tractions(loadedFaces, volume).map((forces) => system.reduce(forces)) : [];
  const responses = tractions.map(() => new Float64Array(system.size));
  const notes: Record<string, string | number> = { unknowns: system.unknowns };
  if (loaded.length > 0) {
    const [b, x] = [
      [...loaded.map(({ b }) => b), ...tractions],
      [...loaded.map(({ q }) => q), ...responses],
    ];
    const prepared = environment.timed("Preparing the solver", () =>
      system.solver().prepare(K, { definite: true, solves: b.length }),
    );
    const { iterations } = environment.timed("Solving", () => prepared.solve(b, x, setup.tolerance));
    Object.assign(notes, { solver: prepared.method }, iterations > 1 && { iterations });
    if (loadedFaces) cancelMeanStrain(x.slice(0, loaded.length), tractions, responses);
  }

  const mean = weighted(laws, setup.fractions);
  const work = mean.clone();
  const residual = shared(Float64Array, system.size);
  for (const { column, b, q } of loaded) {
    for (const share of addedShares(setup, averages, system.expand(q)))
      share.forEach((value, s) => mean.set(s, column, mean.get(s, column) + value));
    work.setColumn(column, mean.getColumn(column));
    addScaled(K.multiply(q, residual, system.team), -1, b);
    for (const other of loaded.filter(({ column: i }) => i < physics.size))
      work.set(other.column, column, work.get(other.column, column) + inner(other.q, residual) / volume);
  }
  inspect?.(
    localFields(
      setup,
      system,
      averages,
      range(mean.columns).map((j) => loaded.find(({ column }) => column === j)?.q),
    ),
  );
  return { mean, work, notes };
}

export function solveCell(setup: CellSetup, inspect?: (local: LocalFields) => void): Solution {
  const physics = setup.physics.width === 3 ? "mechanics" : "heat";
  const system = systemOf(setup.problem, { analysis: "cell", physics, solver: setup.solver });
  try {
    return solveSystem(setup, system, inspect);
  } catch (error) {
    throw system.explain(error);
  } finally {
    system.dispose();
  }
}

import { BlockMatrix, type Environment, type Geometry, inner, seededRandom, shared, type Team } from "voigt/core";
import { eliminationTree } from "../direct/elimination-tree.js";
import { Factor } from "../direct/factor.js";
import { panelsOf } from "../direct/panels.js";
import { symmetricSpectrum } from "../eigen/small.js";
import { unitScale } from "../iteration/scaling.js";
import { sharedVectors } from "../iteration/vector-pool.js";
import { Plan } from "../kernels/arena.js";
import { nestedDissection } from "../ordering/dissection.js";
import { type Space, toAggregates, toCorners } from "./coarsening.js";
import { type Cycle, cycleTask, keepCycleTask, type Packed, packTask, WIDEST_CYCLE } from "./cycle.js";
import { product, type Sparse, sparseOf, transpose } from "./sparse.js";

/** The degree of the smoother, and the ratio of the ends of the range that it damps. Coarse levels are cheap. */
const SMOOTHERS = { finest: { degree: 2, range: 12 }, coarser: { degree: 3, range: 20 } };
const LANCZOS_STEPS = 8;
/** Lanczos approaches the largest eigenvalue from below, and the smoother amplifies whatever lies above its range. */
const SAFETY = 1.1;

interface Level {
  matrix: BlockMatrix;
  scale: Float64Array;
  largest: number;
  readonly prolongation: Sparse;
  readonly restriction: Sparse;
}

/** The largest eigenvalue of the scaled matrix, roughly. */
function largestEigenvalue(team: Team, matrix: BlockMatrix, scale: Float64Array, [x, y]: Float64Array[]): number {
  const random = seededRandom(1);
  let v = scale.map((s) => s && random() - 0.5);
  let old = new Float64Array(v.length);
  const [diagonal, beside]: number[][] = [[], []];
  for (let length = Math.sqrt(inner(v, v)); diagonal.length < LANCZOS_STEPS && length > 1e-8;) {
    for (let i = 0; i < v.length; i++) x[i] = (v[i] /= length) * scale[i];
    const alpha = inner(x.subarray(0, v.length), matrix.multiply(x, y, team));
    for (let i = 0; i < v.length; i++) old[i] = y[i] * scale[i] - alpha * v[i] - length * old[i];
    [v, old] = [old, v];
    diagonal.push(alpha);
    beside.push((length = Math.sqrt(inner(v, v))));
  }
  const rows = diagonal.map((alpha, i) =>
    diagonal.map((_, j) => (i === j ? alpha : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0)),
  );
  return symmetricSpectrum(rows).values[0] ?? 1;
}

/** The same matrix in blocks of at most 3, which is what the kernel takes. */
function inSmallBlocks(matrix: BlockMatrix): BlockMatrix {
  const { block, start, columns, idle } = matrix.pattern;
  const small = [3, 2, 1].find((size) => block % size === 0)!;
  const group = block / small;
  if (group === 1) return matrix;
  const pattern = {
    block: small,
    idle,
    start: shared(Int32Array, idle.length / small + 1),
    columns: shared(Int32Array, columns.length * group ** 2),
  };
  const split = new BlockMatrix(pattern, matrix.symmetric);
  for (let row = 0, at = 0; row * small < idle.length; pattern.start[++row] = at) {
    for (let k = start[Math.floor(row / group)]; k < start[Math.floor(row / group) + 1]; k++) {
      for (let g = 0; g < group; g++, at++) {
        pattern.columns[at] = columns[k] * group + g;
        for (let r = 0; r < small; r++)
          for (let c = 0; c < small; c++)
            split.values[(at * small + r) * small + c] =
              matrix.values[(k * block + (row % group) * small + r) * block + g * small + c];
      }
    }
  }
  return split;
}

/** The rigid motions or, if none are known, a uniform value of each component. */
function smoothModes({ block, idle }: BlockMatrix["pattern"], geometry?: Geometry): Float64Array[] {
  const rigid = geometry?.rigidModes() ?? [];
  return rigid.length > 0
    ? rigid
    : Array.from({ length: block }, (_, c) => Float64Array.from(idle, (_, i) => Number(i % block === c)));
}

/** A corner on a roller is held on the coarse level too, though the nodes around it are not. */
function clearIdle({ pattern: { block, start, columns, idle }, values }: BlockMatrix): void {
  if (!idle.includes(1)) return;
  for (let row = 0, v = 0; row + 1 < start.length; row++)
    for (let k = start[row]; k < start[row + 1]; k++)
      for (let r = 0; r < block; r++)
        for (let c = 0; c < block; c++, v++) if (idle[row * block + r] | idle[columns[k] * block + c]) values[v] = 0;
}

/** Ever coarser Galerkin matrices, down to one that is factored, and their copies in single precision. */
export class Hierarchy {
  /** How each level was coarsened, in words. */
  readonly steps: string[] = [];
  private readonly levels: Level[] = [];
  private readonly bottom: BlockMatrix;
  private readonly factor: Factor;
  private readonly key: string;
  private readonly memory: WebAssembly.Memory;
  private readonly addresses: Pick<Cycle["stages"][number], "matrix" | "prolongation" | "restriction" | "vectors">[];
  private readonly bottomAddress: number;
  private readonly bottomVectors: Float64Array[];
  private readonly scratch: Float64Array[];

  /** @param bottomSize The most unknowns of the level that is factored. */
  constructor(
    fine: BlockMatrix,
    private readonly team: Team,
    private readonly environment: Environment,
    geometry: Geometry | undefined,
    bottomSize: number,
  ) {
    let matrix = inSmallBlocks(fine);
    const { block, idle } = matrix.pattern;
    this.scratch = sharedVectors(2, fine.size);
    let space: Space = { idle, group: fine.pattern.block / block, modes: () => smoothModes(fine.pattern, geometry) };
    let parents = geometry?.parents();
    do {
      const { scale, largest } = this.measure(matrix);
      const coarser = parents ? toCorners(parents, block, space) : toAggregates(team, matrix, scale, largest, space);
      if (this.levels.length > 0 && !(coarser.space.idle.length > 0 && coarser.space.idle.length < 0.7 * matrix.size))
        break;
      this.steps.push(parents ? "linear cells" : "aggregates");
      const level = {
        matrix,
        scale,
        largest,
        prolongation: coarser.prolongation,
        restriction: transpose(coarser.prolongation),
      };
      this.levels.push(level);
      const { start, columns, values } = product(team, [level.restriction, sparseOf(matrix), level.prolongation]);
      [space, parents] = [coarser.space, undefined];
      matrix = new BlockMatrix({ block, start, columns, idle: space.idle }, fine.symmetric, values);
      clearIdle(matrix);
    } while (matrix.size > bottomSize);
    this.bottom = matrix;
    this.bottomVectors = sharedVectors(WIDEST_CYCLE, matrix.size);
    const panels = environment.timed("Ordering", () =>
      panelsOf(matrix.pattern, eliminationTree(matrix.pattern, nestedDissection(matrix.pattern))),
    );
    this.factor = new Factor(panels, fine.symmetric, environment.threads, { team });

    const plan = new Plan();
    const place = ({ start, columns }: Pick<Sparse, "start" | "columns">): Packed => ({
      rows: start.length - 1,
      start: plan.reserve(4 * start.length),
      columns: plan.reserve(4 * columns.length),
      values: plan.reserve(4 * block * block * columns.length),
    });
    const vectorsOf = ({ size }: BlockMatrix): number => plan.reserve((16 * WIDEST_CYCLE * size) / block);
    this.addresses = this.levels.map((level) => ({
      matrix: place(level.matrix.pattern),
      prolongation: place(level.prolongation),
      restriction: place(level.restriction),
      vectors: [0, 1, 2].map(() => vectorsOf(level.matrix)),
    }));
    this.bottomAddress = vectorsOf(matrix);
    this.memory = plan.allocate();
    this.key = team.key();
  }

  /** The unknowns of each level. */
  get sizes(): number[] {
    return [...this.levels.map(({ matrix }) => matrix.size), this.bottom.size];
  }

  /** Takes the values of another matrix, and keeps the transfers between levels. `load` must follow. */
  update(fine: BlockMatrix): void {
    this.levels[0].matrix = inSmallBlocks(fine);
    this.levels.forEach((level, l) => {
      const coarse = this.levels[l + 1]?.matrix ?? this.bottom;
      Object.assign(level, this.measure(level.matrix));
      product(this.team, [level.restriction, sparseOf(level.matrix), level.prolongation], sparseOf(coarse));
      clearIdle(coarse);
    });
  }

  /** Factors the coarsest level and fills the cycle. It says whether that level is definite, as a cycle needs. */
  load(): boolean {
    const { team, key, levels, addresses, environment } = this;
    const scale = unitScale(this.bottom);
    const pivots = environment.timed("Factoring", () => this.factor.compute(this.bottom, scale));
    if (pivots.negatives > 0 || pivots.isPerturbed) return false;
    const stages = levels.map(({ largest }, l) => {
      const { degree, range } = l === 0 ? SMOOTHERS.finest : SMOOTHERS.coarser;
      return { ...addresses[l], degree, lowest: largest / range, highest: SAFETY * largest };
    });
    const bottom = { address: this.bottomAddress, vectors: this.bottomVectors, scale, key: this.factor.key };
    team.run(keepCycleTask, {
      key,
      cycle: { memory: this.memory, block: this.bottom.pattern.block, stages, scale: levels[0].scale, bottom },
    });
    levels.forEach((level, l) => {
      const inverse = shared(Float64Array, level.scale.length);
      level.scale.forEach((s, i) => (inverse[i] = s && 1 / s));
      const coarse = levels[l + 1]?.scale ?? scale;
      team.run(packTask, {
        key,
        from: sparseOf(level.matrix),
        to: addresses[l].matrix,
        left: level.scale,
        right: level.scale,
      });
      team.run(packTask, {
        key,
        from: level.prolongation,
        to: addresses[l].prolongation,
        left: inverse,
        right: coarse,
      });
      team.run(packTask, { key, from: level.restriction, to: addresses[l].restriction, left: coarse, right: inverse });
    });
    return true;
  }

  /** x ≈ A⁻¹ b for shared vectors, given the norms of the scaled b. */
  cycle(b: readonly Float64Array[], x: readonly Float64Array[], sizes: number[]): void {
    for (let from = 0; from < b.length; from += WIDEST_CYCLE) {
      const some = <A>(all: readonly A[]): A[] => all.slice(from, from + WIDEST_CYCLE);
      this.team.run(cycleTask, { key: this.key, b: some(b), x: some(x), sizes: some(sizes) });
    }
  }

  dispose(): void {
    this.factor.dispose();
    this.team.release(this.key);
  }

  private measure(matrix: BlockMatrix): Pick<Level, "scale" | "largest"> {
    const scale = unitScale(matrix);
    return { scale, largest: largestEigenvalue(this.team, matrix, scale, this.scratch) };
  }
}

import { BlockMatrix, type Environment, type Geometry, shared, type Team } from "voigt/core";
import { eliminationTree } from "../direct/elimination-tree.js";
import { Factor } from "../direct/factor.js";
import { panelsOf } from "../direct/panels.js";
import type { Equations } from "../iteration/equations.js";
import { unitScale } from "../iteration/scaling.js";
import { sharedVectors } from "../iteration/vector-pool.js";
import { Arena } from "../kernels/arena.js";
import { nestedDissection } from "../ordering/dissection.js";
import { type Space, toAggregates, toCorners } from "./coarsening.js";
import { cycleTask } from "./cycle.js";
import { type Layers, layersOf } from "./layers.js";
import { keepLevelsTask, layOut, type Layout, VECTORS } from "./layout.js";
import { packTask, writeScale } from "./packing.js";
import { Product } from "./product.js";
import { type Sparse, sparseOf, transpose } from "./sparse.js";
import { type Step, stepsTask } from "./steps.js";

interface Level {
  matrix: BlockMatrix;
  scale: Float64Array;
  readonly layers: Layers;
  readonly prolongation: Sparse;
  readonly restriction: Sparse;
  /** Makes the next level. */
  readonly galerkin: Product;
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

/** Ever coarser Galerkin matrices, down to one that is factored, and their copies in the kernels' memory. */
export class Hierarchy {
  /** How each level was coarsened, in words. */
  readonly steps: string[] = [];
  private readonly levels: Level[] = [];
  private readonly bottom: BlockMatrix;
  private readonly arena: Arena;
  private readonly factor: Factor;
  private readonly key: string;
  private readonly layout: Layout;

  /** @param bottomSize The most unknowns of the level that is factored. */
  constructor(
    { matrix: fine, scale }: Equations,
    private readonly team: Team,
    private readonly environment: Environment,
    geometry: Geometry | undefined,
    bottomSize: number,
  ) {
    let matrix = inSmallBlocks(fine);
    const { block, idle } = matrix.pattern;
    let space: Space = { idle, group: fine.pattern.block / block, modes: () => smoothModes(fine.pattern, geometry) };
    let parents = geometry?.parents();
    do {
      if (this.levels.length > 0) scale = unitScale(matrix);
      const { prolongation, space: coarser } = parents
        ? toCorners(parents, block, space)
        : toAggregates(team, matrix, scale, space);
      if (this.levels.length > 0 && !(coarser.idle.length > 0 && coarser.idle.length < 0.7 * matrix.size)) break;
      this.steps.push(parents ? "linear cells" : "aggregates");
      const restriction = transpose(prolongation);
      const galerkin = new Product(team, matrix, prolongation, restriction);
      this.levels.push({ matrix, scale, layers: layersOf(matrix.pattern), prolongation, restriction, galerkin });
      const { start, columns, values } = galerkin.of(matrix);
      [space, parents] = [coarser, undefined];
      matrix = new BlockMatrix({ block, start, columns, idle: space.idle }, fine.symmetric, values);
      clearIdle(matrix);
    } while (matrix.size > bottomSize);
    this.bottom = matrix;
    const panels = environment.timed("Ordering", () =>
      panelsOf(matrix.pattern, eliminationTree(matrix.pattern, nestedDissection(matrix.pattern))),
    );
    this.factor = new Factor(panels, fine.symmetric, environment.threads, { team });
    this.layout = layOut(this.levels, block, fine.symmetric, team.size);
    this.arena = new Arena(this.layout.memory);
    this.key = team.key();
    const bottomVectors = sharedVectors(this.width, matrix.size);
    team.run(keepLevelsTask, { key: this.key, levels: { ...this.layout, factor: this.factor.key, bottomVectors } });
  }

  /** The unknowns of each level. */
  get sizes(): number[] {
    return [...this.levels.map(({ matrix }) => matrix.size), this.bottom.size];
  }

  /** The most vectors at once. */
  get width(): number {
    return this.layout.width;
  }

  /** Takes the values of another matrix, and keeps the transfers between levels. `load` must follow. */
  update({ matrix, scale }: Equations): void {
    Object.assign(this.levels[0], { matrix: inSmallBlocks(matrix), scale });
    this.levels.forEach((level, l) => {
      const coarse = this.levels[l + 1]?.matrix ?? this.bottom;
      if (l > 0) level.scale = unitScale(level.matrix);
      level.galerkin.of(level.matrix);
      clearIdle(coarse);
    });
  }

  /** Factors the coarsest level and fills the cycle. It says whether they look definite, as a cycle needs. */
  load(): boolean {
    const { team, key, levels, environment, arena, layout } = this;
    const bottomScale = unitScale(this.bottom);
    const pivots = environment.timed("Factoring", () => this.factor.compute(this.bottom, bottomScale));
    if (pivots.negatives > 0 || pivots.isPerturbed) return false;
    writeScale(arena, layout.bottom, bottomScale);
    levels.forEach(({ scale }, l) => writeScale(arena, layout.stages[l], scale));
    return levels.every(({ matrix, prolongation, restriction }, level) =>
      team.run(packTask, { key, level, matrix: sparseOf(matrix), prolongation, restriction }).every(Boolean),
    );
  }

  /** x ≈ A⁻¹ b for shared vectors, given the norms of the scaled b. */
  cycle(b: readonly Float64Array[], x: readonly Float64Array[], sizes: number[]): void {
    for (let from = 0; from < b.length; from += this.width) {
      const some = <A>(all: readonly A[]): A[] => all.slice(from, from + this.width);
      this.resetTickets();
      this.team.run(cycleTask, { key: this.key, b: some(b), x: some(x), sizes: some(sizes) });
    }
  }

  /** Hands right-hand sides to the steps, with zeros in all their other vectors, or takes the solutions from them. */
  exchange(name: "b" | "x", given: readonly Float64Array[]): void {
    const { block, vectors, apart } = this.layout;
    const { scale, layers } = this.levels[0];
    const { doubles } = this.arena;
    const takes = name === "b";
    if (takes)
      this.run(
        given.length,
        VECTORS.map((name) => ["clear", name]),
      );
    given.forEach((vector, v) => {
      const lane = (vectors[name] + (v >> 1) * apart) / 8 + (v & 1);
      for (let row = 0, i = 0; i < vector.length; row++) {
        for (let at = lane + 2 * block * layers.place[row], end = i + block; i < end; i++, at += 2) {
          if (takes) doubles[at] = vector[i] * scale[i];
          else vector[i] = doubles[at] * scale[i];
        }
      }
    });
  }

  /** Runs steps on so many vectors, and returns the inner products that are among them. */
  run(count: number, steps: readonly Step[]): number[][] {
    this.resetTickets();
    return this.team
      .run(stepsTask, { key: this.key, count, steps })
      .reduce((sums, part) => sums.map((row, k) => row.map((sum, v) => sum + part[k][v])));
  }

  dispose(): void {
    this.factor.dispose();
    this.team.release(this.key);
  }

  private resetTickets(): void {
    this.arena.integers[this.layout.tickets / 4] = 0;
  }
}

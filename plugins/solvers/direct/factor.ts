import { type BlockMatrix, shared, type Team, type Threads } from "voigt/core";
import { VectorPool } from "../iteration/vector-pool.js";
import { findBlas } from "../kernels/blas.js";
import { eliminateTask, SUBSTITUTE_PIVOT } from "./eliminate.js";
import { costOf, type Panels, splitTree } from "./panels.js";
import { allocateStorage, attachTask, type Storage } from "./storage.js";
import { substituteTask } from "./substitute.js";

/** In floating-point operations. */
const WORTH_LOADING_BLAS = 1e9;

/** What the pivots of the scaled matrix show. */
export interface Pivots {
  readonly negatives: number;
  readonly smallest: number;
  /** The unknown of the smallest pivot. */
  readonly weakest: number;
  /** Whether a vanishing pivot was replaced, which makes the factor that of a nearby matrix. */
  readonly isPerturbed: boolean;
}

/** The memory of a factor L D Uᵀ and the threads that work on it. It serves any matrix of its pattern in turn. */
export class Factor {
  /** Where the members of the team keep it. */
  readonly key: string;
  /** The system library that it uses, if any. */
  readonly blas?: string;
  private readonly team: Team;
  private readonly sweepTeam: Team;
  private readonly storage: Storage;
  private readonly jobs: Int32Array;
  private readonly pool: VectorPool;

  constructor(
    panels: Panels,
    readonly symmetric: boolean,
    threads: Threads,
    { team, pieceBytes }: { team?: Team; pieceBytes?: number } = {},
  ) {
    const { entries, operations } = costOf(panels);
    this.team = team ?? threads.for(operations);
    this.sweepTeam = team ?? (this.team.size > 1 ? threads.for(10 * entries) : this.team);
    this.key = this.team.key();
    this.blas = operations > WORTH_LOADING_BLAS ? findBlas() : undefined;
    this.storage = allocateStorage(panels, symmetric, this.team.size, pieceBytes);
    this.team.run(attachTask, { key: this.key, storage: this.storage, blas: this.blas });
    // Many more subtrees than threads, so that the last to be taken are small.
    const lots = this.team.size > 1 ? 4 * this.team.size : 1;
    const { subtrees, top } = splitTree(panels, lots, (width, height) => width * height * height);
    this.jobs = Int32Array.from([...subtrees.flatMap(({ from, to }) => [from, to]), ...top.flatMap((p) => [p, p + 1])]);
    this.pool = new VectorPool(this.storage.scale.length);
  }

  /**
   * Factors diag(scale) A diag(scale), without pivoting.
   * @param precision Single precision gives only the pivots. It is for a factor with no BLAS.
   */
  compute(matrix: BlockMatrix, scale: Float64Array, precision: "single" | "double" = "double"): Pivots {
    const { pivots, panels } = this.storage;
    this.storage.scale.set(scale);
    const finished = shared(Int32Array, panels.parent.length + 1);
    const size = precision === "single" ? 4 : 8;
    this.team.run(eliminateTask, { key: this.key, matrix: matrix.data, jobs: this.jobs, finished, size });
    let [negatives, smallest, at] = [0, Infinity, 0];
    for (let i = 0; i < pivots.length; i++) {
      const size = pivots[i] === SUBSTITUTE_PIVOT ? 0 : Math.abs(pivots[i]);
      if (pivots[i] < 0) negatives++;
      if (size < smallest) [smallest, at] = [size, i];
    }
    const weakest = panels.order[Math.floor(at / panels.block)] * panels.block + (at % panels.block);
    return { negatives, smallest, weakest, isPerturbed: smallest === 0 };
  }

  /** x = A⁻¹ b, unchecked. */
  readonly apply = (b: readonly Float64Array[], x: readonly Float64Array[]): void => {
    this.pool.lend(b, x, (from, to) => this.sweepTeam.run(substituteTask, { key: this.key, b: from, x: to }));
  };

  dispose(): void {
    this.team.release(this.key);
  }
}

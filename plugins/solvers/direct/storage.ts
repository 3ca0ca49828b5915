import { defineTask, indicesWhere, shared, sharedCopy } from "voigt/core";
import { Arena, Plan } from "../kernels/arena.js";
import { type Blas, openBlas } from "../kernels/blas.js";
import { heightOf, type Panels, splitTree, widthOf } from "./panels.js";

/** Right-hand sides that one thread substitutes at once. */
export const BATCH = 12;
/** The rows of a product that are made at once, so that it is still in the cache when it is scattered. */
export const PRODUCT_ROWS = 384;
/** A factor is kept in pieces of about this size, since one WebAssembly memory ends at 4 GB. */
const PIECE_BYTES = 2 ** 31;
/** The most scratch beside each piece, as a fraction of it. Threads for which there is no room stand by. */
const SCRATCH_SHARE = 0.9;

/** One thread's scratch, at the same addresses in every piece. */
export interface Scratch {
  /** Rows times pivots, for each triangle. */
  readonly scaled: readonly number[];
  readonly product: number;
  /** Where updates are gathered for a panel that lies in another piece, for each triangle. */
  readonly gathered: readonly number[];
  readonly places: number;
  readonly vectors: number;
}

/** Where the parts of A = L D Uᵀ lie. A panel is row-major, with its square top stored whole. */
export interface Storage {
  readonly panels: Panels;
  readonly memories: readonly WebAssembly.Memory[];
  readonly pieceOf: Int32Array;
  /** Each panel's address in L and, unless U = L, in U. */
  readonly triangles: readonly Float64Array[];
  /** The addresses of each panel's pivots, and of the list of its rows in unknowns. */
  readonly pivotsAt: Float64Array;
  readonly rowsAt: Float64Array;
  readonly sequence: number;
  readonly scratch: readonly Scratch[];
  /** The matrix that is factored is diag(scale) A diag(scale). */
  readonly scale: Float64Array;
  /** By step. */
  readonly pivots: Float64Array;
  readonly split: ReturnType<typeof splitTree>;
  /** The block rows of each thread's subtrees, rising. The first thread has those above the subtrees too. */
  readonly shares: readonly Int32Array[];
}

function sharesOf({ first, step }: Panels, { subtrees }: Storage["split"], threads: number): Int32Array[] {
  const owners = new Int32Array(step.length);
  for (const { from, to, thread } of subtrees) owners.fill(thread, first[from], first[to]);
  return Array.from({ length: threads }, (_, thread) =>
    sharedCopy(
      Int32Array,
      indicesWhere(step.length, (row) => owners[step[row]] === thread),
    ),
  );
}

export function allocateStorage(
  panels: Panels,
  symmetric: boolean,
  threads: number,
  pieceBytes = PIECE_BYTES,
): Storage {
  const count = panels.parent.length;
  const n = panels.order.length * panels.block;
  let [widest, tallest] = [0, 0];
  for (let p = 0; p < count; p++) {
    widest = Math.max(widest, widthOf(panels, p));
    tallest = Math.max(tallest, heightOf(panels, p));
  }
  const triangles = Array.from({ length: symmetric ? 1 : 2 }, () => shared(Float64Array, count));
  const common = new Plan();
  const sequence = common.reserve(4 * tallest);
  const scratchBytes = 8 * (widest * (triangles.length * (widest + tallest) + PRODUCT_ROWS) + tallest + BATCH * n);
  const workers = Math.max(1, Math.min(threads, Math.floor((SCRATCH_SHARE * pieceBytes) / scratchBytes)));
  const scratch = Array.from({ length: workers }, () => ({
    scaled: triangles.map(() => common.reserve(8 * widest * widest)),
    product: common.reserve(8 * widest * PRODUCT_ROWS),
    gathered: triangles.map(() => common.reserve(8 * widest * tallest)),
    places: common.reserve(4 * tallest),
    vectors: common.reserve(8 * BATCH * n),
  }));

  const newPiece = (): Plan => Object.assign(new Plan(), { bytes: common.bytes });
  const plans = [newPiece()];
  const pieceOf = shared(Int32Array, count);
  const [pivotsAt, rowsAt] = [0, 1].map(() => shared(Float64Array, count));
  for (let p = 0; p < count; p++) {
    if (plans.at(-1)!.bytes > common.bytes + pieceBytes) plans.push(newPiece());
    const plan = plans[(pieceOf[p] = plans.length - 1)];
    pivotsAt[p] = plan.reserve(8 * widthOf(panels, p));
    rowsAt[p] = plan.reserve(4 * heightOf(panels, p));
    for (const addresses of triangles) addresses[p] = plan.reserve(8 * widthOf(panels, p) * heightOf(panels, p));
  }
  const memories = plans.map((plan) => plan.allocate());
  const lists = memories.map((memory) => new Int32Array(memory.buffer));
  for (const list of lists) for (let i = 0; i < tallest; i++) list[sequence / 4 + i] = i;
  const { rowStart, rows, block } = panels;
  for (let p = 0; p < count; p++) {
    const list = lists[pieceOf[p]];
    for (let k = rowStart[p], at = rowsAt[p] / 4; k < rowStart[p + 1]; k++)
      for (let c = 0; c < block; c++) list[at++] = rows[k] * block + c;
  }
  const [scale, pivots] = [0, 1].map(() => shared(Float64Array, n));
  const split = splitTree(panels, workers, (width, height) => width * height);
  return {
    panels,
    memories,
    pieceOf,
    triangles,
    pivotsAt,
    rowsAt,
    sequence,
    scratch,
    scale,
    pivots,
    split,
    shares: sharesOf(panels, split, workers),
  };
}

/** What a thread keeps of a factor. */
export interface Attached extends Storage {
  readonly arenas: readonly Arena[];
  readonly blas?: Blas;
}

export const attachTask = defineTask(
  "attach factor",
  ({ key, storage, blas }: { key: string; storage: Storage; blas?: string }, { store }) => {
    const arenas = storage.memories.map((memory) => new Arena(memory));
    store.set(key, { ...storage, arenas, blas: blas ? openBlas(blas) : undefined } satisfies Attached);
  },
);

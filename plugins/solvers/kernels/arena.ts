import { AnalysisError } from "voigt/core";
import { BINARY } from "./binary.generated.js";

type Kernel = (...addressesAndSizes: number[]) => number;

/** The functions of the `.as.ts` files, which describe them. */
export type Kernels = Record<
  | "subtractDots"
  | "subtractSums"
  | "scaleColumns"
  | "scatter"
  | "divideRows"
  | "forwardPanel"
  | "backwardPanel"
  | "relax"
  | "transfer"
  | "multiplyPairs"
  | "blendPairs"
  | "dotPairs"
  | "narrow"
  | "widen"
  | "clear"
  | "copy"
  | "interleave"
  | "addProducts"
  | "packLower"
  | "packUpper"
  | "packTransfer"
  | "invertDiagonals"
  | "takeVector"
  | "giveVector"
  | "multiplyLanes",
  Kernel
>;

/** What one memory can hold. */
export const MOST_BYTES = 2 ** 32 - 2 ** 16;
const PAGE = 65536;
const CACHE_LINE = 64;
/** A vector load may reach so far beyond an array, and must find zeros there. */
const OVERREACH = 32;

/** Lays arrays out in a memory that is yet to be made. */
export class Plan {
  bytes = CACHE_LINE;

  /** The address of so many bytes more. */
  reserve(bytes: number): number {
    const address = this.bytes;
    this.bytes += Math.ceil((bytes + OVERREACH) / CACHE_LINE) * CACHE_LINE;
    return address;
  }

  /** A memory of zeros that threads can share. Pages that are never touched cost nothing. */
  allocate(): WebAssembly.Memory {
    const pages = Math.ceil((this.bytes + CACHE_LINE) / PAGE);
    try {
      return new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new AnalysisError(
        "out-of-memory",
        `The solver could not get ${Math.ceil(this.bytes / 1e6)} MB of memory. Use a coarser mesh, or lift any limit on virtual memory.`,
      );
    }
  }
}

let compiled: WebAssembly.Module | undefined;

/** One thread's view of a memory, with the kernels that work in it. */
export class Arena {
  readonly kernels: Kernels;
  readonly doubles: Float64Array;
  readonly floats: Float32Array;
  readonly integers: Int32Array;

  constructor(memory: WebAssembly.Memory) {
    compiled ??= new WebAssembly.Module(Buffer.from(BINARY, "base64"));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as Kernels;
    this.doubles = new Float64Array(memory.buffer);
    this.floats = new Float32Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
  }

  /** Writes 0, 1, 2… for the kernels that take lists of rows. */
  writeSequence(address: number, count: number): void {
    for (let i = 0; i < count; i++) this.integers[address / 4 + i] = i;
  }
}

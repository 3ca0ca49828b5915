import { ModelError, type Ranks } from "voigt/core";
import { LibraryError, openPetsc, type Petsc } from "../petsc/library.js";
import { type Argument, type NativeFunction, symbolOf } from "../petsc/native.js";
import { leaveLauncher } from "./variables.js";

/** MPI's constants: the symbols that hold them in Open MPI, and their values in MPICH, Intel MPI, MVAPICH and Cray's. */
const CONSTANTS = {
  double: ["ompi_mpi_double", 0x4c00080b],
  sum: ["ompi_mpi_op_sum", 0x58000003],
  max: ["ompi_mpi_op_max", 0x58000001],
} as const;

/** The parameters of the MPI functions that are called. `handle` is a communicator, a type or an operation. */
const SIGNATURES = {
  MPI_Comm_size: "handle ptr",
  MPI_Comm_rank: "handle ptr",
  MPI_Comm_dup: "handle ptr",
  MPI_Allreduce: "ptr ptr int handle handle handle",
  MPI_Iallreduce: "ptr ptr int handle handle handle ptr",
  MPI_Test: "ptr ptr ptr",
  MPI_Wait: "ptr ptr",
  MPI_Abort: "handle int",
} as const;

/** The most numbers in one call, which bounds the buffers that MPI takes for it. */
const CHUNK = 1 << 17;
/** How long a rank that has failed waits for the others to hear of it, before it ends them by force. */
const PATIENCE_SECONDS = 10;
const sleep = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

/** Reports an error to the user, and returns the exit status that it calls for. */
export type Reporter = (error: unknown) => number;

/**
 * The ranks of a launcher, through the MPI that PETSc was built with. Before each sum they hold a roll call, at which
 * a rank that has failed answers too: so all end together, and only the first that failed speaks.
 */
export class MpiRanks implements Ranks {
  readonly index: number;
  readonly count: number;
  private readonly petsc: Petsc;
  private readonly bound = new Map<string, NativeFunction>();
  private readonly constants: Record<keyof typeof CONSTANTS, Argument>;
  private readonly communicator: Argument;
  private readonly chunk = new Float64Array(CHUNK);
  /** MPI keeps their addresses from one call to the next, so they lie outside V8's heap. */
  private readonly said = new Float64Array(new ArrayBuffer(32));
  private readonly heard = new Float64Array(new ArrayBuffer(32));
  private readonly request = new BigUint64Array(1);
  private readonly status = new Int32Array(16);

  /** @param expected How many ranks the launcher says that it has started. */
  constructor(
    expected: number,
    private readonly report: Reporter,
  ) {
    const { library, world, handleType } = (this.petsc = openPetsc(true));
    const isOpenMpi = handleType === "void *";
    const constant = ([symbol, value]: readonly [string, number]): Argument =>
      isOpenMpi ? library.symbol(symbol) : value;
    this.constants = { double: constant(CONSTANTS.double), sum: constant(CONSTANTS.sum), max: constant(CONSTANTS.max) };
    const [count, index, own] = [new Int32Array([1]), new Int32Array(1), new BigInt64Array(1)];
    if (symbolOf(library, "MPI_Iallreduce")) this.call("MPI_Comm_size", world, count);
    if (count[0] !== expected)
      throw new ModelError(
        "wrong-launcher",
        `${expected} ranks were started, but PETSc's MPI sees ${count[0]}. Use the mpirun of the MPI that PETSc was built with, or srun with --mpi=pmix or --mpi=pmi2. For runs that have nothing to do with one another, give each --ranks 1.`,
      );
    this.call("MPI_Comm_rank", world, index);
    this.call("MPI_Comm_dup", world, own);
    [this.count, this.index] = [count[0], index[0]];
    this.communicator = isOpenMpi ? own[0] : new Int32Array(own.buffer)[0];
    // A rank that exits in the midst of the work must not wait for the others, or the launcher would never notice.
    this.petsc.finalizes = false;
    leaveLauncher();
  }

  sum(values: Float64Array): void {
    const { chunk, constants, communicator, petsc } = this;
    // On its way up, an error passes code that tidies up, and that may ask for sums which no other rank expects.
    if (petsc.failure) this.fail(petsc.failure);
    this.rollCall(values.length);
    for (let from = 0; from < values.length; from += CHUNK) {
      const part = values.subarray(from, from + CHUNK);
      chunk.set(part);
      this.call("MPI_Allreduce", chunk, part, part.length, constants.double, constants.sum, communicator);
    }
  }

  /** Waits until all ranks are done. */
  finish(): void {
    this.rollCall(-1);
    this.petsc.finalizes = true;
  }

  /** Ends every rank. If several fail, the first reports. */
  fail(error: unknown): never {
    const status = (error as { status?: number } | undefined)?.status ?? 1;
    this.answer(0, this.count - this.index, status);
    // Later ranks wait longer, so that of those that are not heard only the first speaks.
    const deadline = performance.now() + 1000 * (PATIENCE_SECONDS + 3 * Math.log2(1 + this.index));
    for (const done = new Int32Array(1); performance.now() < deadline; sleep(1)) {
      this.call("MPI_Test", this.request, done, this.status);
      if (done[0]) this.leave(error);
    }
    this.call("MPI_Abort", this.petsc.world, this.report(error));
    process.exit(status);
  }

  /** Starts a roll call, which finds the longest and shortest sum that is asked for, and the first rank that failed. */
  private answer(length: number, failed = 0, status = 0): void {
    const { said, heard, constants, communicator } = this;
    said.set([length, -length, 256 * failed + status]);
    this.call("MPI_Iallreduce", said, heard, 3, constants.double, constants.max, communicator, this.request);
  }

  private rollCall(length: number): void {
    const { heard } = this;
    this.answer(length);
    this.call("MPI_Wait", this.request, this.status);
    if (heard[2] > 0) this.leave();
    if (heard[0] !== -heard[1])
      this.fail(
        new LibraryError(
          "out-of-step",
          "The ranks are out of step. One may have run out of memory, or read a mesh that is not the others'.",
        ),
      );
    this.petsc.sweep();
  }

  private leave(error?: unknown): never {
    if (this.count - Math.floor(this.heard[2] / 256) === this.index) this.report(error);
    // Finalizing waits for all, so the message is out before any rank's exit makes the launcher end the rest.
    this.petsc.finalizes = true;
    process.exit(this.heard[2] % 256);
  }

  private call(name: keyof typeof SIGNATURES, ...values: Argument[]): void {
    let bound = this.bound.get(name);
    if (!bound) this.bound.set(name, (bound = this.petsc.declare(name, SIGNATURES[name])));
    const code = bound(...values);
    if (code !== 0) throw new LibraryError("mpi", `${name} ended with error ${code}.`);
  }
}

import { ModelError, VoigtError } from "voigt/core";
import { aroundStart } from "../mpi/variables.js";
import {
  type Argument,
  CommandLine,
  type Handle,
  type Koffi,
  type Library,
  loadLibrary,
  type NativeFunction,
  OLDEST_MINOR,
  symbolOf,
} from "./native.js";
import { BAD_OPTION_ERRORS, PETSC_ERR_MEM, type PetscFunction, SIGNATURES } from "./signatures.js";

/** No `AnalysisError`, which an analysis may catch and go on from: this one may have struck one rank alone. */
export class LibraryError extends VoigtError {
  readonly status = 3;
  override readonly name = "LibraryError";
}

/** PETSc, started. Every call's return code is checked. */
export class Petsc {
  readonly koffi: Koffi;
  readonly library: Library;
  readonly version: string;
  /** The C type of MPI's handles: pointers in Open MPI, and integers in MPICH and its descendants. */
  readonly handleType: "void *" | "int";
  readonly world: Argument;
  private readonly commandLine: CommandLine;
  private readonly integerBytes: number;
  private readonly bound = new Map<PetscFunction, NativeFunction>();
  private readonly discarded: [PetscFunction, Handle][] = [];
  /** Whether to finalize at exit, which waits for every other rank. */
  finalizes = true;
  /** The last error that a call has returned. */
  failure?: VoigtError;

  constructor(joinsRanks: boolean) {
    const { koffi, library } = ({ koffi: this.koffi, library: this.library } = aroundStart(joinsRanks, loadLibrary));
    this.handleType = symbolOf(library, "ompi_mpi_comm_self") ? "void *" : "int";
    const numbers = [0, 1, 2].map(() => new Int32Array(2));
    this.call("PetscGetVersionNumber", ...numbers, null);
    const [major, minor, patch] = numbers.map(([number]) => number);
    this.version = `${major}.${minor}.${patch}`;
    if (major !== 3 || minor < OLDEST_MINOR)
      throw new ModelError("no-petsc", `This PETSc is ${this.version}. Install 3.${OLDEST_MINOR} or a later 3.`);

    // V8 handles some signals itself, and a petscrc file beside a stranger's model could load any library.
    this.commandLine = new CommandLine(koffi, ["voigt", "-no_signal_handler", "-skip_petscrc"]);
    const { count, words } = this.commandLine;
    aroundStart(joinsRanks, () => this.call("PetscInitialize", count, words, null, null));
    process.once("exit", () => this.finalize());
    this.call("PetscPushErrorHandler", library.symbol("PetscReturnErrorHandler"), null);
    // Monitors and views must stay out of the JSON on standard output.
    koffi.encode(library.symbol("PETSC_STDOUT"), "void *", koffi.decode(library.symbol("PETSC_STDERR"), "void *"));

    this.integerBytes = this.sizeOf("int");
    const [scalar, real] = [this.sizeOf("scalar"), this.sizeOf("real")];
    if (scalar !== 8 || real !== 8)
      throw new ModelError(
        "no-petsc",
        `This PETSc computes with ${scalar > real ? "complex" : "real"} numbers of ${scalar} bytes. Set VOIGT_PETSC to a build for real numbers in double precision.`,
      );
    this.world = koffi.decode(library.symbol("PETSC_COMM_WORLD"), this.handleType);
  }

  call(name: PetscFunction, ...values: Argument[]): void {
    const code = this.bind(name)(...values);
    if (code !== 0) throw (this.failure = this.errorOf(name, code));
  }

  /** Calls a function whose last parameter receives an object. */
  handle(name: PetscFunction, ...values: Argument[]): Handle {
    const place = new BigUint64Array(1);
    this.call(name, ...values, place);
    return place[0];
  }

  /** Calls a function whose last parameter receives a small integer or a truth value, of any width. */
  integer(name: PetscFunction, ...values: Argument[]): number {
    const place = new Int32Array(2);
    this.call(name, ...values, place);
    return place[0];
  }

  /** The string at an address. */
  text(address: Handle): string {
    return address ? this.koffi.decode<string>(address, "char", -1) : "";
  }

  /** Indices as PETSc's integers. */
  indices(values: Int32Array): Int32Array {
    if (this.integerBytes === 4) return values;
    const wide = new Int32Array(2 * values.length);
    for (let i = 0; i < values.length; i++) wide[2 * i] = values[i];
    return wide;
  }

  /** The largest count that one of PETSc's integers holds. */
  get largestInteger(): number {
    return 2 ** (8 * this.integerBytes - 1) - 1;
  }

  has(externalPackage: string): boolean {
    return this.integer("PetscHasExternalPackage", externalPackage) !== 0;
  }

  /** Marks an object for `sweep`. Destroying one waits for the other ranks, which a rank that has failed must not. */
  discard(destructor: PetscFunction, object: Handle): void {
    this.discarded.push([destructor, object]);
  }

  /** Destroys what was discarded. All ranks call it together. */
  sweep(): void {
    for (const [destructor, object] of this.discarded.splice(0)) this.call(destructor, BigUint64Array.of(object));
  }

  /** A function of PETSc or of its MPI that returns an error code. */
  declare(name: string, signature: string): NativeFunction {
    const types: Record<string, string> = {
      ptr: "void *",
      handle: this.handleType,
      Int: `int${8 * this.integerBytes}`,
    };
    const parameters = signature.split(" ").flatMap((word) => (word ? (types[word] ?? word) : []));
    return this.library.func(name, "int", parameters);
  }

  private finalize(): void {
    if (this.finalizes) this.call("PetscFinalize");
  }

  private sizeOf(type: string): number {
    const code = new Int32Array(1);
    if (this.integer("PetscDataTypeFromString", type, code)) return this.integer("PetscDataTypeGetSize", code[0]);
    throw new ModelError("no-petsc", `PETSc ${this.version} does not tell the size of its type "${type}".`);
  }

  private bind(name: PetscFunction): NativeFunction {
    let bound = this.bound.get(name);
    if (!bound) this.bound.set(name, (bound = this.declare(name, SIGNATURES[name])));
    return bound;
  }

  private errorOf(name: PetscFunction, code: number): VoigtError {
    const places = [0, 1].map(() => new BigUint64Array(1));
    const isKnown = this.bind("PetscErrorMessage")(code, ...places) === 0;
    const [general, specific] = places.map(([address]) => (isKnown ? this.text(address).trim() : ""));
    const what = (specific || general.replace(/[.:] .*https.*/s, "")).replace(/\s+/g, " ").replace(/\.$/, "");
    const message = `PETSc stopped in ${name} with error ${code}: ${what}.`;
    if (BAD_OPTION_ERRORS.includes(code))
      return new ModelError("petsc-option", `${message} Check PETSC_OPTIONS and the solver's "options".`);
    return new LibraryError("petsc", code === PETSC_ERR_MEM ? `${message} Use more ranks, on more nodes.` : message);
  }
}

let started: Petsc | Error | undefined;

/** The process's one PETSc, since MPI starts only once. Unless it joins a launcher's ranks, it works alone. */
export function openPetsc(joinsRanks = false): Petsc {
  try {
    started ??= new Petsc(joinsRanks);
  } catch (error) {
    started = error as Error;
  }
  if (started instanceof Error) throw started;
  return started;
}

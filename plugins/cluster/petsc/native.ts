import { createRequire } from "node:module";
import { join } from "node:path";
import { ModelError } from "voigt/core";

/** The address of an object that C owns. */
export type Handle = bigint;
export type Argument = number | bigint | string | ArrayBufferView | null;
export type NativeFunction = (...values: Argument[]) => number;

export interface Library {
  func(name: string, result: string, parameters: string[]): NativeFunction;
  symbol(name: string): Handle;
}

/** What is used of koffi, which is optional, so that its own types may be missing. */
export interface Koffi {
  load(name: string, options: { global: boolean }): Library;
  config(settings: { sync_stack_size: number }): unknown;
  address(array: ArrayBufferView): Handle;
  decode<T>(address: Handle, type: string, count?: number): T;
  encode(address: Handle, type: string, value: Handle): void;
}

/** The oldest PETSc 3 that Voigt is tested with, and the newest that is looked for by number. */
export const [OLDEST_MINOR, NEWEST_MINOR] = [18, 40];

export const INSTALLING =
  'on Debian or Ubuntu, "apt install libpetsc-real3.18 openmpi-bin" or a later number; on a cluster, load their modules';

function candidates(): string[] {
  const { PETSC_DIR, PETSC_ARCH = "" } = process.env;
  const plain = process.platform === "darwin" ? "libpetsc.dylib" : "libpetsc.so";
  const numbered = Array.from({ length: NEWEST_MINOR - OLDEST_MINOR + 1 }, (_, k) => NEWEST_MINOR - k).flatMap(
    (minor) => [`libpetsc_real.so.3.${minor}`, `libpetsc.so.3.${minor}`, `libpetsc64_real.so.3.${minor}`],
  );
  return [...(PETSC_DIR ? [join(PETSC_DIR, PETSC_ARCH, "lib", plain)] : []), plain, ...numbered];
}

function loadKoffi(): Koffi {
  try {
    return createRequire(import.meta.url)("koffi") as Koffi;
  } catch {
    throw new ModelError("no-petsc", 'PETSc is called through the optional package koffi. Run "npm install koffi".');
  }
}

/** Opens PETSc's library, and with it the MPI that it was built with. */
export function loadLibrary(): { koffi: Koffi; library: Library } {
  const koffi = loadKoffi();
  const { VOIGT_PETSC } = process.env;
  let reason = "";
  try {
    // C runs on a stack of koffi's, and the orderings of MUMPS recurse as deep as the usual one lets them.
    koffi.config({ sync_stack_size: 8 << 20 });
  } catch {
    // It is fixed once any library has been loaded.
  }
  for (const name of VOIGT_PETSC ? [VOIGT_PETSC] : candidates()) {
    try {
      // Open MPI's components look for its symbols among the global ones.
      const library = koffi.load(name, { global: true });
      library.symbol("PetscInitialize");
      restoreAllocator(library);
      return { koffi, library };
    } catch (error) {
      reason ||= (error as Error).message;
    }
  }
  const problem = VOIGT_PETSC
    ? `VOIGT_PETSC is "${VOIGT_PETSC}", which does not load as PETSc's library (${reason}).`
    : `This needs PETSc 3.${OLDEST_MINOR} or later, as a shared library, and none was found.`;
  throw new ModelError(
    "no-petsc",
    `${problem} Install it and its MPI (${INSTALLING}), or set PETSC_DIR, or set VOIGT_PETSC to the library's file.`,
  );
}

/** The addresses of C's argc and argv, in memory that stays in place for as long as this is kept. */
export class CommandLine {
  readonly count: Int32Array;
  readonly words: BigUint64Array;
  private readonly kept: ArrayBufferView[];

  constructor(koffi: Koffi, words: readonly string[]) {
    const texts = words.map((word) => Buffer.from(`${word}\0`));
    const list = new BigUint64Array(new ArrayBuffer(8 * (words.length + 1)));
    list.set(texts.map((text) => koffi.address(text)));
    this.kept = [...texts, list];
    this.count = Int32Array.of(words.length);
    this.words = BigUint64Array.of(koffi.address(list));
  }
}

export function symbolOf(library: Library, name: string): Handle | undefined {
  try {
    return library.symbol(name);
  } catch {
    return undefined;
  }
}

/** SuperLU_DIST, as it loads, tells glibc never to hand freed memory back, and a run's stages then add up. */
function restoreAllocator(library: Library): void {
  if (!symbolOf(library, "gnu_get_libc_version")) return;
  const mallopt = library.func("mallopt", "int", ["int", "int"]);
  const [M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_MMAP_MAX] = [-1, -3, -4];
  mallopt(M_MMAP_MAX, 65_536);
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 1 << 24);
}

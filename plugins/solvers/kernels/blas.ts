import { createRequire } from "node:module";
import { ModelError } from "voigt/core";

/** The two routines of the system's BLAS that the factorization uses. Matrices are row-major. */
export interface Blas {
  /** C = β C − A Bᵀ, for A of m × k and B of n × k, none with gaps between its rows. */
  subtractProduct(
    m: number,
    n: number,
    k: number,
    a: Float64Array,
    b: Float64Array,
    beta: number,
    c: Float64Array,
    stride: number,
  ): void;
  /** X ← X L⁻ᵀ, for X of m × k and L unit lower triangular. */
  divide(m: number, k: number, l: Float64Array, x: Float64Array): void;
}

interface Library {
  func(declaration: string): (...values: (number | Float64Array)[]) => void;
}

/** Tuned libraries only: the reference BLAS is slower than the embedded kernels. */
const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: ["libopenblas.so.0", "libmkl_rt.so.2", "libblis.so.4"],
  darwin: ["/System/Library/Frameworks/Accelerate.framework/Accelerate"],
  win32: ["libopenblas.dll", "mkl_rt.2.dll"],
};
const [ROW_MAJOR, PLAIN, TRANSPOSED, LOWER, UNIT, RIGHT] = [101, 111, 112, 122, 132, 142];

const opened = new Map<string, Blas | undefined>();

function bind(name: string): Blas {
  const library = (createRequire(import.meta.url)("koffi") as { load(name: string): Library }).load(name);
  const gemm = library.func(
    "void cblas_dgemm(int, int, int, int, int, int, double, void *, int, void *, int, double, void *, int)",
  );
  const trsm = library.func("void cblas_dtrsm(int, int, int, int, int, int, int, double, void *, int, void *, int)");
  // Each of Voigt's threads makes its own calls, so the library must not start more.
  for (const setter of ["openblas_set_num_threads", "MKL_Set_Num_Threads"]) {
    try {
      library.func(`void ${setter}(int)`)(1);
    } catch {
      // It is another library's.
    }
  }
  return {
    subtractProduct: (m, n, k, a, b, beta, c, stride) =>
      gemm(ROW_MAJOR, PLAIN, TRANSPOSED, m, n, k, -1, a, k, b, k, beta, c, stride),
    divide: (m, k, l, x) => trsm(ROW_MAJOR, RIGHT, LOWER, TRANSPOSED, UNIT, m, k, 1, l, k, x, k),
  };
}

/** A library by its name, or nothing if it or koffi is not installed. */
export function openBlas(name: string): Blas | undefined {
  if (!opened.has(name)) {
    try {
      opened.set(name, bind(name));
    } catch {
      opened.set(name, undefined);
    }
  }
  return opened.get(name);
}

/** The name of the BLAS to use, if any. `VOIGT_BLAS` is "off", or the file of a library. */
export function findBlas(setting = process.env.VOIGT_BLAS): string | undefined {
  if (!setting) return LIBRARIES[process.platform]?.find(openBlas);
  if (setting.toLowerCase() === "off") return undefined;
  if (openBlas(setting)) return setting;
  throw new ModelError(
    "no-blas",
    `VOIGT_BLAS is "${setting}", which does not load as a library with cblas_dgemm. Give a library's file, or "off", or leave it unset.`,
  );
}

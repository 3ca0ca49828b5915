import koffi from "koffi";
import type { BlockMatrix } from "voigt/core";

/** Orders a matrix with CHOLMOD 3 (Debian's libcholmod3), and returns its numerical factorization, to be timed. */
export function cholmodFactorizer({ pattern: { block, start, columns }, values, size }: BlockMatrix): () => void {
  const starts = new Int32Array(size + 1);
  const rows = new Int32Array(values.length);
  const entries = new Float64Array(values.length);
  for (let j = 0, at = 0; j < size; starts[++j] = at) {
    for (let k = start[Math.floor(j / block)]; k < start[Math.floor(j / block) + 1]; k++) {
      for (let c = 0; c < block && columns[k] * block + c <= j; c++, at++) {
        rows[at] = columns[k] * block + c;
        entries[at] = values[(k * block + (j % block)) * block + c];
      }
    }
  }
  const library = koffi.load("libcholmod.so.3");
  // CHOLMOD asks OpenMP for four threads whatever the machine has; this keeps it to one.
  koffi.load("libgomp.so.1").func("void omp_set_max_active_levels(int)")(0);
  // The fields of cholmod_sparse; the zeros that are left out mean 32-bit indices and doubles.
  const [size_t, pointer, int] = ["size_t", "void *", "int"];
  koffi.struct("sparse", {
    nrow: size_t,
    ncol: size_t,
    nzmax: size_t,
    p: pointer,
    i: pointer,
    nz: pointer,
    x: pointer,
    z: pointer,
    stype: int,
    itype: int,
    xtype: int,
    dtype: int,
    sorted: int,
    packed: int,
  });
  const upper = {
    nrow: size,
    ncol: size,
    nzmax: starts[size],
    p: starts,
    i: rows,
    x: entries,
    stype: 1,
    xtype: 1,
    sorted: 1,
    packed: 1,
  };
  // cholmod_common takes under 3 kB.
  const common: unknown = koffi.alloc("char", 16_384);
  library.func("int cholmod_start(void *)")(common);
  const factor: unknown = library.func("void *cholmod_analyze(sparse *, void *)")(upper, common);
  const factorize = library.func("int cholmod_factorize(sparse *, void *, void *)");
  return () => {
    if (!factorize(upper, factor, common)) throw new Error("CHOLMOD failed.");
  };
}

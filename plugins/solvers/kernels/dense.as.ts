// The kernels of the factorization, in either precision. Matrices are row-major; addresses and strides are in bytes.
import { addProduct, indexAt, subtractLanes, warm } from "./common.as";

/**
 * C[rows[i], columns[j]] −= Aᵢ · Bⱼ for m rows of A and n rows of B, each of k entries. The vectors run along k, so
 * nothing is packed. A tile of 4 × 2 sums is the largest that V8 keeps in the registers of x86; 3 × 3 runs at half the
 * rate. At the edges a tile repeats a row, and drops its sums. If `isLower`, tiles wholly above the diagonal are left out.
 */
// prettier-ignore
function dots<T>(m: i32, n: i32, k: i32, a: usize, aStride: usize, b: usize, bStride: usize, c: usize, rows: usize,
  rowStride: usize, columns: usize, isLower: bool): void {
  const bytes = <usize>k * sizeof<T>(), whole = bytes & ~15;
  const tail = i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(bytes - whole)));
  for (let i = 0; i < m; i += 4) {
    const a0 = a + <usize>i * aStride, a1 = i + 1 < m ? a0 + aStride : a0, a2 = i + 2 < m ? a1 + aStride : a0, a3 = i + 3 < m ? a2 + aStride : a0;
    if (aStride == bytes && i % 16 == 0) warm(a0, a + min(m, i + 16) * aStride);
    for (let j = 0, end = isLower ? min(n, i + 4) : n; j < end; j += 2) {
      const b0 = b + <usize>j * bStride, b1 = j + 1 < n ? b0 + bStride : b0;
      let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
      if (whole != bytes) {
        const y = v128.and(tail, v128.load(b0 + whole)), z = v128.and(tail, v128.load(b1 + whole));
        const x0 = v128.and(tail, v128.load(a0 + whole)), x1 = v128.and(tail, v128.load(a1 + whole));
        const x2 = v128.and(tail, v128.load(a2 + whole)), x3 = v128.and(tail, v128.load(a3 + whole));
        s0 = v128.mul<T>(x0, y); s1 = v128.mul<T>(x1, y); s2 = v128.mul<T>(x2, y); s3 = v128.mul<T>(x3, y);
        t0 = v128.mul<T>(x0, z); t1 = v128.mul<T>(x1, z); t2 = v128.mul<T>(x2, z); t3 = v128.mul<T>(x3, z);
      }
      for (let p: usize = 0; p < whole; p += 32) {
        let x0 = v128.load(a0 + p), x1 = v128.load(a1 + p), x2 = v128.load(a2 + p), x3 = v128.load(a3 + p);
        let y = v128.load(b0 + p), z = v128.load(b1 + p);
        s0 = addProduct<T>(s0, x0, y); s1 = addProduct<T>(s1, x1, y); s2 = addProduct<T>(s2, x2, y); s3 = addProduct<T>(s3, x3, y);
        t0 = addProduct<T>(t0, x0, z); t1 = addProduct<T>(t1, x1, z); t2 = addProduct<T>(t2, x2, z); t3 = addProduct<T>(t3, x3, z);
        // The branch also keeps the compiler from loading both halves at once, which would spill the sums.
        if (p + 16 >= whole) break;
        x0 = v128.load(a0 + p, 16); x1 = v128.load(a1 + p, 16); x2 = v128.load(a2 + p, 16); x3 = v128.load(a3 + p, 16);
        y = v128.load(b0 + p, 16); z = v128.load(b1 + p, 16);
        s0 = addProduct<T>(s0, x0, y); s1 = addProduct<T>(s1, x1, y); s2 = addProduct<T>(s2, x2, y); s3 = addProduct<T>(s3, x3, y);
        t0 = addProduct<T>(t0, x0, z); t1 = addProduct<T>(t1, x1, z); t2 = addProduct<T>(t2, x2, z); t3 = addProduct<T>(t3, x3, z);
      }
      const first = c + indexAt(columns, j) * sizeof<T>(), second = j + 1 < n ? c + indexAt(columns, j + 1) * sizeof<T>() : 0;
      inline.always(subtractPair<T>(first, second, indexAt(rows, i) * rowStride, s0, t0));
      if (i + 1 < m) inline.always(subtractPair<T>(first, second, indexAt(rows, i + 1) * rowStride, s1, t1));
      if (i + 2 < m) inline.always(subtractPair<T>(first, second, indexAt(rows, i + 2) * rowStride, s2, t2));
      if (i + 3 < m) inline.always(subtractPair<T>(first, second, indexAt(rows, i + 3) * rowStride, s3, t3));
    }
  }
}

/** Subtracts the sums of the lanes of s and t from a row's entries in two columns, of which the second may be 0. */
function subtractPair<T>(first: usize, second: usize, row: usize, s: v128, t: v128): void {
  inline.always(subtractLanes<T>(first + row, s));
  if (second) inline.always(subtractLanes<T>(second + row, t));
}

/** out = A diag(d), for m rows of k entries with no gaps between them. */
function scaled<T>(m: i32, k: i32, a: usize, d: usize, out: usize): void {
  const bytes = <usize>k * sizeof<T>();
  for (let i = 0; i < m; i++, a += bytes, out += bytes) {
    let p: usize = 0;
    for (; p + 16 <= bytes; p += 16) v128.store(out + p, v128.mul<T>(v128.load(a + p), v128.load(d + p)));
    for (; p < bytes; p += sizeof<T>()) store<T>(out + p, load<T>(a + p) * load<T>(d + p));
  }
}

/** Xᵢ ← Xᵢ T⁻ᵀ for m rows of k entries, with T lower triangular and the reciprocals of its diagonal in its place. */
// prettier-ignore
function divided<T>(m: i32, k: i32, x: usize, t: usize, stride: usize): void {
  for (let i = 0; i < m; i += 4, x += 4 * stride) {
    const x1 = i + 1 < m ? x + stride : x, x2 = i + 2 < m ? x1 + stride : x, x3 = i + 3 < m ? x2 + stride : x;
    for (let p: usize = 0, row = t; p < <usize>k * sizeof<T>(); p += sizeof<T>(), row += stride) {
      let s0 = load<T>(x + p), s1 = load<T>(x1 + p), s2 = load<T>(x2 + p), s3 = load<T>(x3 + p);
      for (let q: usize = 0; q < p; q += sizeof<T>()) {
        const entry = load<T>(row + q);
        s0 -= entry * load<T>(x + q); s1 -= entry * load<T>(x1 + q); s2 -= entry * load<T>(x2 + q); s3 -= entry * load<T>(x3 + q);
      }
      const inverse = load<T>(row + p);
      store<T>(x + p, s0 * inverse); store<T>(x1 + p, s1 * inverse); store<T>(x2 + p, s2 * inverse); store<T>(x3 + p, s3 * inverse);
    }
  }
}

// `size` is the bytes of a number, which picks the precision.

// prettier-ignore
export function subtractDots(size: i32, m: i32, n: i32, k: i32, a: usize, aStride: usize, b: usize, bStride: usize,
  c: usize, rows: usize, rowStride: usize, columns: usize, isLower: bool): void {
  if (size == 8) dots<f64>(m, n, k, a, aStride, b, bStride, c, rows, rowStride, columns, isLower);
  else dots<f32>(m, n, k, a, aStride, b, bStride, c, rows, rowStride, columns, isLower);
}

export function scaleColumns(size: i32, m: i32, k: i32, a: usize, d: usize, out: usize): void {
  if (size == 8) scaled<f64>(m, k, a, d, out);
  else scaled<f32>(m, k, a, d, out);
}

export function divideRows(size: i32, m: i32, k: i32, x: usize, t: usize, stride: usize): void {
  if (size == 8) divided<f64>(m, k, x, t, stride);
  else divided<f32>(m, k, x, t, stride);
}

/** C[rows[i], columns[j]] += A[i, j], for A of m × n in double precision. */
export function scatter(m: i32, n: i32, a: usize, c: usize, stride: usize, rows: usize, columns: usize): void {
  for (let i = 0; i < m; i++) {
    const row = c + indexAt(rows, i) * stride;
    for (let j = 0; j < n;) {
      const column = indexAt(columns, j),
        at = row + (column << 3);
      // The columns rise, and mostly in runs.
      if (j + 5 < n && indexAt(columns, j + 5) == column + 5) {
        v128.store(at, f64x2.add(v128.load(at), v128.load(a)));
        v128.store(at, f64x2.add(v128.load(at, 16), v128.load(a, 16)), 16);
        v128.store(at, f64x2.add(v128.load(at, 32), v128.load(a, 32)), 32);
        j += 6;
        a += 48;
      } else {
        store<f64>(at, load<f64>(at) + load<f64>(a));
        j++;
        a += 8;
      }
    }
  }
}

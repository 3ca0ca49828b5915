// Dense kernels in double precision. Matrices are row-major; addresses and strides are in bytes.

function indexAt(list: usize, i: i32): usize {
  return <usize>load<i32>(list + ((<usize>i) << 2));
}

function subtractLanes(at: usize, sum: v128): void {
  store<f64>(at, load<f64>(at) - (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)));
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Two lanes whose sum is a · b. */
function dot(a: usize, b: usize, bytes: usize): v128 {
  let even = f64x2.splat(0),
    odd = even;
  let p: usize = 0;
  for (; p + 32 <= bytes; p += 32) {
    even = addProduct(even, v128.load(a + p), v128.load(b + p));
    odd = addProduct(odd, v128.load(a + p, 16), v128.load(b + p, 16));
  }
  for (; p < bytes; p += 8) even = addProduct(even, v128.load64_zero(a + p), v128.load64_zero(b + p));
  return f64x2.add(even, odd);
}

/**
 * C[rows[i], columns[j]] −= Aᵢ · Bⱼ for m rows of A and n rows of B, each of k entries. The vectors run along k, so
 * nothing is packed. A tile of 4 × 2 sums is the largest that V8 keeps in the registers of x86; 3 × 3 runs at half the rate.
 */
export function subtractDots(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aStride: usize,
  b: usize,
  bStride: usize,
  c: usize,
  rows: usize,
  rowStride: usize,
  columns: usize,
  columnStride: usize,
): void {
  const bytes = (<usize>k) << 3,
    paired = bytes & ~15;
  let i = 0;
  for (; i + 4 <= m; i += 4) {
    const a0 = a + <usize>i * aStride,
      a1 = a0 + aStride,
      a2 = a1 + aStride,
      a3 = a2 + aStride;
    const c0 = c + indexAt(rows, i) * rowStride,
      c1 = c + indexAt(rows, i + 1) * rowStride,
      c2 = c + indexAt(rows, i + 2) * rowStride,
      c3 = c + indexAt(rows, i + 3) * rowStride;
    let j = 0;
    for (; j + 2 <= n; j += 2) {
      const b0 = b + <usize>j * bStride,
        b1 = b0 + bStride;
      let s0 = f64x2.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0,
        t0 = s0,
        t1 = s0,
        t2 = s0,
        t3 = s0;
      if (paired != bytes) {
        const x0 = v128.load64_zero(a0 + paired),
          x1 = v128.load64_zero(a1 + paired),
          x2 = v128.load64_zero(a2 + paired),
          x3 = v128.load64_zero(a3 + paired);
        const y = v128.load64_zero(b0 + paired),
          z = v128.load64_zero(b1 + paired);
        s0 = f64x2.mul(x0, y);
        s1 = f64x2.mul(x1, y);
        s2 = f64x2.mul(x2, y);
        s3 = f64x2.mul(x3, y);
        t0 = f64x2.mul(x0, z);
        t1 = f64x2.mul(x1, z);
        t2 = f64x2.mul(x2, z);
        t3 = f64x2.mul(x3, z);
      }
      for (let p: usize = 0; p < paired; p += 32) {
        let x0 = v128.load(a0 + p),
          x1 = v128.load(a1 + p),
          x2 = v128.load(a2 + p),
          x3 = v128.load(a3 + p),
          y = v128.load(b0 + p),
          z = v128.load(b1 + p);
        s0 = addProduct(s0, x0, y);
        s1 = addProduct(s1, x1, y);
        s2 = addProduct(s2, x2, y);
        s3 = addProduct(s3, x3, y);
        t0 = addProduct(t0, x0, z);
        t1 = addProduct(t1, x1, z);
        t2 = addProduct(t2, x2, z);
        t3 = addProduct(t3, x3, z);
        // The branch also keeps the compiler from loading both halves at once, which would spill the sums.
        if (p + 16 >= paired) break;
        x0 = v128.load(a0 + p, 16);
        x1 = v128.load(a1 + p, 16);
        x2 = v128.load(a2 + p, 16);
        x3 = v128.load(a3 + p, 16);
        y = v128.load(b0 + p, 16);
        z = v128.load(b1 + p, 16);
        s0 = addProduct(s0, x0, y);
        s1 = addProduct(s1, x1, y);
        s2 = addProduct(s2, x2, y);
        s3 = addProduct(s3, x3, y);
        t0 = addProduct(t0, x0, z);
        t1 = addProduct(t1, x1, z);
        t2 = addProduct(t2, x2, z);
        t3 = addProduct(t3, x3, z);
      }
      const j0 = indexAt(columns, j) * columnStride,
        j1 = indexAt(columns, j + 1) * columnStride;
      subtractLanes(c0 + j0, s0);
      subtractLanes(c1 + j0, s1);
      subtractLanes(c2 + j0, s2);
      subtractLanes(c3 + j0, s3);
      subtractLanes(c0 + j1, t0);
      subtractLanes(c1 + j1, t1);
      subtractLanes(c2 + j1, t2);
      subtractLanes(c3 + j1, t3);
    }
    if (j < n) {
      const b0 = b + <usize>j * bStride,
        j0 = indexAt(columns, j) * columnStride;
      let s0 = f64x2.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0;
      if (paired != bytes) {
        const y = v128.load64_zero(b0 + paired);
        s0 = f64x2.mul(v128.load64_zero(a0 + paired), y);
        s1 = f64x2.mul(v128.load64_zero(a1 + paired), y);
        s2 = f64x2.mul(v128.load64_zero(a2 + paired), y);
        s3 = f64x2.mul(v128.load64_zero(a3 + paired), y);
      }
      for (let p: usize = 0; p < paired; p += 16) {
        const y = v128.load(b0 + p);
        s0 = addProduct(s0, v128.load(a0 + p), y);
        s1 = addProduct(s1, v128.load(a1 + p), y);
        s2 = addProduct(s2, v128.load(a2 + p), y);
        s3 = addProduct(s3, v128.load(a3 + p), y);
      }
      subtractLanes(c0 + j0, s0);
      subtractLanes(c1 + j0, s1);
      subtractLanes(c2 + j0, s2);
      subtractLanes(c3 + j0, s3);
    }
  }
  for (; i < m; i++) {
    const row = c + indexAt(rows, i) * rowStride;
    for (let j = 0; j < n; j++)
      subtractLanes(
        row + indexAt(columns, j) * columnStride,
        dot(a + <usize>i * aStride, b + <usize>j * bStride, bytes),
      );
  }
}

/** y −= factor · x */
function subtractScaled(y: usize, factor: f64, x: usize, bytes: usize): void {
  const minus = f64x2.splat(-factor);
  let p: usize = 0;
  for (; p + 16 <= bytes; p += 16) v128.store(y + p, addProduct(v128.load(y + p), minus, v128.load(x + p)));
  if (p < bytes) store<f64>(y + p, load<f64>(y + p) - factor * load<f64>(x + p));
}

/** Cⱼ −= Σᵢ W[j, picks[i]] Aᵢ for m rows of A and n rows of C, each of k entries. */
export function subtractSums(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aStride: usize,
  w: usize,
  wStride: usize,
  picks: usize,
  c: usize,
  cStride: usize,
): void {
  const bytes = (<usize>k) << 3,
    paired = bytes & ~15;
  let i = 0;
  for (; i + 4 <= m; i += 4) {
    const a0 = a + <usize>i * aStride,
      a1 = a0 + aStride,
      a2 = a1 + aStride,
      a3 = a2 + aStride;
    const i0 = indexAt(picks, i) << 3,
      i1 = indexAt(picks, i + 1) << 3,
      i2 = indexAt(picks, i + 2) << 3,
      i3 = indexAt(picks, i + 3) << 3;
    let j = 0;
    for (; j + 2 <= n; j += 2) {
      const u = w + <usize>j * wStride,
        v = u + wStride,
        c0 = c + <usize>j * cStride,
        c1 = c0 + cStride;
      const u0 = v128.load64_splat(u + i0),
        u1 = v128.load64_splat(u + i1),
        u2 = v128.load64_splat(u + i2),
        u3 = v128.load64_splat(u + i3);
      const v0 = v128.load64_splat(v + i0),
        v1 = v128.load64_splat(v + i1),
        v2 = v128.load64_splat(v + i2),
        v3 = v128.load64_splat(v + i3);
      for (let p: usize = 0; p < paired; p += 16) {
        const x0 = v128.load(a0 + p),
          x1 = v128.load(a1 + p),
          x2 = v128.load(a2 + p),
          x3 = v128.load(a3 + p);
        v128.store(
          c0 + p,
          f64x2.sub(v128.load(c0 + p), addProduct(addProduct(addProduct(f64x2.mul(x0, u0), x1, u1), x2, u2), x3, u3)),
        );
        v128.store(
          c1 + p,
          f64x2.sub(v128.load(c1 + p), addProduct(addProduct(addProduct(f64x2.mul(x0, v0), x1, v1), x2, v2), x3, v3)),
        );
      }
    }
    if (j < n) {
      const u = w + <usize>j * wStride,
        c0 = c + <usize>j * cStride;
      const u0 = v128.load64_splat(u + i0),
        u1 = v128.load64_splat(u + i1),
        u2 = v128.load64_splat(u + i2),
        u3 = v128.load64_splat(u + i3);
      for (let p: usize = 0; p < paired; p += 16) {
        const x0 = v128.load(a0 + p),
          x1 = v128.load(a1 + p),
          x2 = v128.load(a2 + p),
          x3 = v128.load(a3 + p);
        v128.store(
          c0 + p,
          f64x2.sub(v128.load(c0 + p), addProduct(addProduct(addProduct(f64x2.mul(x0, u0), x1, u1), x2, u2), x3, u3)),
        );
      }
    }
    for (j = 0; paired != bytes && j < n; j++) {
      const u = w + <usize>j * wStride,
        last = c + <usize>j * cStride + paired;
      const sum =
        load<f64>(a0 + paired) * load<f64>(u + i0) +
        load<f64>(a1 + paired) * load<f64>(u + i1) +
        load<f64>(a2 + paired) * load<f64>(u + i2) +
        load<f64>(a3 + paired) * load<f64>(u + i3);
      store<f64>(last, load<f64>(last) - sum);
    }
  }
  for (; i < m; i++) {
    for (let j = 0; j < n; j++)
      subtractScaled(
        c + <usize>j * cStride,
        load<f64>(w + <usize>j * wStride + (indexAt(picks, i) << 3)),
        a + <usize>i * aStride,
        bytes,
      );
  }
}

/** out = A diag(d), for m rows of k entries with no gaps between them. */
export function scaleColumns(m: i32, k: i32, a: usize, d: usize, out: usize): void {
  const bytes = (<usize>k) << 3;
  for (let i = 0; i < m; i++, a += bytes, out += bytes) {
    let p: usize = 0;
    for (; p + 16 <= bytes; p += 16) v128.store(out + p, f64x2.mul(v128.load(a + p), v128.load(d + p)));
    if (p < bytes) store<f64>(out + p, load<f64>(a + p) * load<f64>(d + p));
  }
}

/** C[rows[i], columns[j]] += A[i, j], for A of m × n. */
export function scatter(m: i32, n: i32, a: usize, c: usize, stride: usize, rows: usize, columns: usize): void {
  for (let i = 0; i < m; i++) {
    const row = c + indexAt(rows, i) * stride;
    for (let j = 0; j < n; j++, a += 8) {
      const at = row + (indexAt(columns, j) << 3);
      store<f64>(at, load<f64>(at) + load<f64>(a));
    }
  }
}

/** Xᵢ ← Xᵢ T⁻ᵀ for m rows of k entries, with T lower triangular and the reciprocals of its diagonal in its place. */
export function divideRows(m: i32, k: i32, x: usize, t: usize, stride: usize): void {
  const bytes = (<usize>k) << 3,
    end = x + <usize>m * stride;
  for (; x < end; x += 2 * stride) {
    // A last odd row stands in both lanes.
    const y = x + stride < end ? x + stride : x;
    for (let p: usize = 0, row = t; p < bytes; p += 8, row += stride) {
      let first = load<f64>(x + p),
        second = load<f64>(y + p);
      for (let q: usize = 0; q < p; q += 8) {
        const entry = load<f64>(row + q);
        first -= entry * load<f64>(x + q);
        second -= entry * load<f64>(y + q);
      }
      store<f64>(x + p, first * load<f64>(row + p));
      store<f64>(y + p, second * load<f64>(row + p));
    }
  }
}

/** xⱼ ← L⁻¹ xⱼ for n vectors, with L the unit lower triangle of a k × k matrix. */
export function solveLower(k: i32, n: i32, l: usize, x: usize, stride: usize): void {
  const bytes = (<usize>k) << 3;
  for (let p: usize = 8, row = l + bytes; p < bytes; p += 8, row += bytes) {
    for (let j = 0, v = x; j < n; j++, v += stride) subtractLanes(v + p, dot(row, v, p));
  }
}

/** xⱼ ← L⁻ᵀ xⱼ */
export function solveUpper(k: i32, n: i32, l: usize, x: usize, stride: usize): void {
  const bytes = (<usize>k) << 3;
  for (let p = bytes - 8; p > 0; p -= 8) {
    for (let j = 0, v = x; j < n; j++, v += stride) subtractScaled(v, load<f64>(v + p), l + p * <usize>k, p);
  }
}

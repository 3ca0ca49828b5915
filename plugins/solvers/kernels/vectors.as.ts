// Kernels on long vectors in double precision. Addresses and strides are in bytes.
import { addProduct, indexAt } from "./common.as";

/** Zeros some bytes, rounded up to a multiple of 16. An engine fills and copies shared memory a word at a time. */
export function clear(at: usize, bytes: usize): void {
  for (const end = at + bytes; at < end; at += 16) v128.store(at, f64x2.splat(0));
}

export function copy(to: usize, from: usize, bytes: usize): void {
  let p: usize = 0;
  for (; p + 16 <= bytes; p += 16) v128.store(to + p, v128.load(from + p));
  if (p < bytes) store<f64>(to + p, load<f64>(from + p));
}

/** y −= factor · x */
export function subtractScaled(y: usize, factor: f64, x: usize, bytes: usize): void {
  const minus = f64x2.splat(-factor);
  let p: usize = 0;
  for (; p + 16 <= bytes; p += 16) v128.store(y + p, addProduct<f64>(v128.load(y + p), minus, v128.load(x + p)));
  if (p < bytes) store<f64>(y + p, load<f64>(y + p) - factor * load<f64>(x + p));
}

/** c −= Σ xᵢ uᵢ, in both lanes or in the first. */
// prettier-ignore
function subtractFour(isWhole: bool, c: usize, x0: v128, x1: v128, x2: v128, x3: v128, u0: v128, u1: v128, u2: v128, u3: v128): void {
  const rest = f64x2.sub(v128.load(c), addProduct<f64>(addProduct<f64>(addProduct<f64>(f64x2.mul(x0, u0), x1, u1), x2, u2), x3, u3));
  if (isWhole) v128.store(c, rest);
  else v128.store64_lane(c, rest, 0);
}

/** Four rows of A and one or two of C, for `subtractSums`. */
// prettier-ignore
function subtractTile(isPair: bool, bytes: usize, a0: usize, aStride: usize, u: usize, v: usize, picks: usize, c0: usize, c1: usize): void {
  const a1 = a0 + aStride, a2 = a1 + aStride, a3 = a2 + aStride;
  const i0 = indexAt(picks, 0) << 3, i1 = indexAt(picks, 1) << 3, i2 = indexAt(picks, 2) << 3, i3 = indexAt(picks, 3) << 3;
  const u0 = v128.load64_splat(u + i0), u1 = v128.load64_splat(u + i1), u2 = v128.load64_splat(u + i2), u3 = v128.load64_splat(u + i3);
  const v0 = v128.load64_splat(v + i0), v1 = v128.load64_splat(v + i1), v2 = v128.load64_splat(v + i2), v3 = v128.load64_splat(v + i3);
  for (let p: usize = 0; p < bytes; p += 16) {
    const x0 = v128.load(a0 + p), x1 = v128.load(a1 + p), x2 = v128.load(a2 + p), x3 = v128.load(a3 + p);
    inline.always(subtractFour(p + 8 < bytes, c0 + p, x0, x1, x2, x3, u0, u1, u2, u3));
    if (isPair) inline.always(subtractFour(p + 8 < bytes, c1 + p, x0, x1, x2, x3, v0, v1, v2, v3));
  }
}

/** Cⱼ −= Σᵢ W[j, picks[i]] Aᵢ for m rows of A and n rows of C, each of k entries. */
// prettier-ignore
export function subtractSums(m: i32, n: i32, k: i32, a: usize, aStride: usize, w: usize, wStride: usize, picks: usize,
  c: usize, cStride: usize): void {
  const bytes = (<usize>k) << 3;
  let i = 0;
  for (; i + 4 <= m; i += 4, a += 4 * aStride) {
    for (let j = 0, u = w, row = c; j < n; j += 2, u += 2 * wStride, row += 2 * cStride) {
      if (j + 1 < n) inline.always(subtractTile(true, bytes, a, aStride, u, u + wStride, picks + 4 * i, row, row + cStride));
      else inline.always(subtractTile(false, bytes, a, aStride, u, u, picks + 4 * i, row, row));
    }
  }
  for (; i < m; i++, a += aStride)
    for (let j = 0; j < n; j++) subtractScaled(c + j * cStride, load<f64>(w + j * wStride + (indexAt(picks, i) << 3)), a, bytes);
}

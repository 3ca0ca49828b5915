// The kernels of conjugate gradients, in double precision. A pair is two vectors, interleaved, one in each lane.
import { addProduct, indexAt, pairOf } from "./common.as";

/** y = α y + β x, with factors for each lane, and out += y · y. */
export function blendPairs(
  bytes: usize,
  y: usize,
  alpha0: f64,
  alpha1: f64,
  x: usize,
  beta0: f64,
  beta1: f64,
  out: usize,
): void {
  const alpha = pairOf(alpha0, alpha1),
    beta = pairOf(beta0, beta1);
  let sum = v128.load(out);
  for (let p: usize = 0; p < bytes; p += 16) {
    const value = addProduct<f64>(f64x2.mul(alpha, v128.load(y + p)), beta, v128.load(x + p));
    v128.store(y + p, value);
    sum = addProduct<f64>(sum, value, value);
  }
  v128.store(out, sum);
}

/** out += a · b */
export function dotPairs(bytes: usize, a: usize, b: usize, out: usize): void {
  let sum = v128.load(out);
  for (let p: usize = 0; p < bytes; p += 16) sum = addProduct<f64>(sum, v128.load(a + p), v128.load(b + p));
  v128.store(out, sum);
}

/** y += Σ aₖ xₖ over the first `block` of three terms. */
function addTo(block: i32, y: usize, a0: v128, x0: v128, a1: v128, x1: v128, a2: v128, x2: v128): void {
  let sum = f64x2.mul(a0, x0);
  if (block > 1) sum = addProduct<f64>(sum, a1, x1);
  if (block > 2) sum = addProduct<f64>(sum, a2, x2);
  v128.store(y, f64x2.add(v128.load(y), sum));
}

/** One row of `multiplyPairs` for one pair, with its blocks at `v`. */
// prettier-ignore
function multiplyRow(block: i32, first: usize, end: usize, v: usize, diagonal: usize, at: usize, x: usize, y: usize): void {
  const stride = (<usize>block) << 4, line = (<usize>block) << 3;
  const x0 = v128.load(x + at), x1 = v128.load(x + at, 16), x2 = v128.load(x + at, 32);
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0;
  for (let c: usize = 0; c < line; c += 8) {
    const own = v128.load(x + at + 2 * c);
    s0 = addProduct<f64>(s0, v128.load64_splat(diagonal + c), own);
    s1 = addProduct<f64>(s1, v128.load64_splat(diagonal + c + line), own);
    s2 = addProduct<f64>(s2, v128.load64_splat(diagonal + c + 2 * line), own);
  }
  for (let k = first; k < end; k += 4, v += line * <usize>block) {
    const other = <usize>load<i32>(k) * stride, from = x + other, to = y + other, v1 = v + line, v2 = v1 + line;
    let a0 = v128.load64_splat(v), a1 = v128.load64_splat(v1), a2 = v128.load64_splat(v2), z = v128.load(from);
    s0 = addProduct<f64>(s0, a0, z); s1 = addProduct<f64>(s1, a1, z); s2 = addProduct<f64>(s2, a2, z);
    inline.always(addTo(block, to, a0, x0, a1, x1, a2, x2));
    // The branches also keep the compiler from loading all the columns at once, which would spill the sums.
    if (block < 2 || !end) continue;
    a0 = v128.load64_splat(v, 8); a1 = v128.load64_splat(v1, 8); a2 = v128.load64_splat(v2, 8); z = v128.load(from, 16);
    s0 = addProduct<f64>(s0, a0, z); s1 = addProduct<f64>(s1, a1, z); s2 = addProduct<f64>(s2, a2, z);
    inline.always(addTo(block, to + 16, a0, x0, a1, x1, a2, x2));
    if (block < 3 || !first) continue;
    a0 = v128.load64_splat(v, 16); a1 = v128.load64_splat(v1, 16); a2 = v128.load64_splat(v2, 16); z = v128.load(from, 32);
    s0 = addProduct<f64>(s0, a0, z); s1 = addProduct<f64>(s1, a1, z); s2 = addProduct<f64>(s2, a2, z);
    inline.always(addTo(block, to + 32, a0, x0, a1, x1, a2, x2));
  }
  v128.store(y + at, s0);
  if (block > 1) v128.store(y + at, s1, 16);
  if (block > 2) v128.store(y + at, s2, 32);
}

function joined(high: usize, low: usize): v128 {
  return f64x2.add(f64x2.promote_low_f32x4(v128.load64_zero(high)), f64x2.promote_low_f32x4(v128.load64_zero(low)));
}

/**
 * y = (L + D + Lᵀ) x for `count` pairs that lie `apart`, by rising rows: a row sets its own y, and adds to those before
 * it. An entry of L is the sum of two in single precision, `high` and `low`, which a row puts together in `scratch`.
 */
// prettier-ignore
export function multiplyPairs(from: i32, to: i32, block: i32, start: usize, columns: usize, high: usize, low: usize,
  diagonals: usize, count: i32, apart: usize, x: usize, y: usize, scratch: usize): void {
  const size = <usize>(4 * block * block);
  for (let row = from; row < to; row++) {
    const k = indexAt(start, row), next = indexAt(start, row + 1);
    for (let h = high + k * size, l = low + k * size, out = scratch; h < high + next * size; h += 32, l += 32, out += 64) {
      v128.store(out, inline.always(joined(h, l)));
      v128.store(out, inline.always(joined(h + 8, l + 8)), 16);
      v128.store(out, inline.always(joined(h + 16, l + 16)), 32);
      v128.store(out, inline.always(joined(h + 24, l + 24)), 48);
    }
    const first = columns + (k << 2), end = columns + (next << 2);
    const diagonal = diagonals + 2 * size * <usize>row, at = <usize>(row * block) << 4;
    for (let pair: usize = 0; pair < <usize>count * apart; pair += apart) {
      if (block == 3) inline.always(multiplyRow(3, first, end, scratch, diagonal, at, x + pair, y + pair));
      else inline.always(multiplyRow(block, first, end, scratch, diagonal, at, x + pair, y + pair));
    }
  }
}

/** Copies some block rows from one lane of a pair, times a factor, to one of the cycle's `count` vectors. */
export function narrow(from: i32, to: i32, block: i32, lane: usize, count: i32, floats: usize, factor: f64): void {
  for (let row = <usize>from, at = lane + 16 * row * block; row < <usize>to; row++)
    for (let c: usize = 0; c < <usize>block; c++, at += 16)
      store<f32>(floats + 16 * row * count + 4 * c, <f32>(factor * load<f64>(at)));
}

/** The other way. */
export function widen(from: i32, to: i32, block: i32, lane: usize, count: i32, floats: usize, factor: f64): void {
  for (let row = <usize>from, at = lane + 16 * row * block; row < <usize>to; row++)
    for (let c: usize = 0; c < <usize>block; c++, at += 16)
      store<f64>(at, factor * <f64>load<f32>(floats + 16 * row * count + 4 * c));
}

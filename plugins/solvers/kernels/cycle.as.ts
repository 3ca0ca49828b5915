// The kernels of the multigrid cycle, in single precision, for blocks of up to 3 × 3. A block row has four lanes for
// each of `count` vectors. The lanes beyond the block's size are zero in an iterate, and mean nothing elsewhere.
import { addProduct, indexAt, warm } from "./common.as";

/** The sum of the lanes, in every lane. */
function total(lanes: v128): v128 {
  const halves = f32x4.add(lanes, f32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return f32x4.add(halves, f32x4.shuffle(halves, halves, 1, 0, 3, 2));
}

/** Σ aₖ bₖ over the first `block` of three terms. */
function sumOf(block: i32, a0: v128, b0: v128, a1: v128, b1: v128, a2: v128, b2: v128): v128 {
  let sum = f32x4.mul(a0, b0);
  if (block > 1) sum = addProduct<f32>(sum, a1, b1);
  if (block > 2) sum = addProduct<f32>(sum, a2, b2);
  return sum;
}

/** Stores and returns x = D⁻¹ (b + w − s), where each entry of s is the sum of some lanes, and clears w. */
function solveBlock(block: i32, inverse: usize, s0: v128, s1: v128, s2: v128, b: usize, x: usize, w: usize): v128 {
  const given = f32x4.add(v128.load(b), v128.load(w));
  const t0 = f32x4.sub(f32x4.shuffle(given, given, 0, 0, 0, 0), inline.always(total(s0))),
    t1 = f32x4.sub(f32x4.shuffle(given, given, 1, 1, 1, 1), inline.always(total(s1))),
    t2 = f32x4.sub(f32x4.shuffle(given, given, 2, 2, 2, 2), inline.always(total(s2)));
  const own = inline.always(
    sumOf(block, v128.load(inverse), t0, v128.load(inverse, 16), t1, v128.load(inverse, 32), t2),
  );
  v128.store(x, own);
  v128.store(w, f32x4.splat(0));
  return own;
}

/** One row of `relax` for one vector, or for two, which then share the loads of the matrix. */
// prettier-ignore
function relaxRow(block: i32, isPair: bool, first: usize, end: usize, lower: usize, upper: usize, inverse: usize,
  stride: usize, at: usize, b: usize, x: usize, w: usize): void {
  const line = (<usize>block) << 2, size = line * <usize>block;
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, t0 = s0, t1 = s0, t2 = s0;
  for (let k = first; k < end; k += 4, lower += size) {
    const r0 = v128.load(lower), r1 = v128.load(lower + line), r2 = v128.load(lower + 2 * line);
    const other = x + <usize>load<i32>(k) * stride, y = v128.load(other);
    s0 = addProduct<f32>(s0, r0, y); s1 = addProduct<f32>(s1, r1, y); s2 = addProduct<f32>(s2, r2, y);
    if (!isPair) continue;
    const z = v128.load(other, 16);
    t0 = addProduct<f32>(t0, r0, z); t1 = addProduct<f32>(t1, r1, z); t2 = addProduct<f32>(t2, r2, z);
  }
  const y = inline.always(solveBlock(block, inverse, s0, s1, s2, b + at, x + at, w + at));
  const z = isPair ? inline.always(solveBlock(block, inverse, t0, t1, t2, b + at + 16, x + at + 16, w + at + 16)) : y;
  s0 = f32x4.shuffle(y, y, 0, 0, 0, 0); s1 = f32x4.shuffle(y, y, 1, 1, 1, 1); s2 = f32x4.shuffle(y, y, 2, 2, 2, 2);
  t0 = f32x4.shuffle(z, z, 0, 0, 0, 0); t1 = f32x4.shuffle(z, z, 1, 1, 1, 1); t2 = f32x4.shuffle(z, z, 2, 2, 2, 2);
  for (let k = first; k < end; k += 4, upper += size) {
    const r0 = v128.load(upper), r1 = v128.load(upper + line), r2 = v128.load(upper + 2 * line);
    const other = w + <usize>load<i32>(k) * stride;
    v128.store(other, f32x4.sub(v128.load(other), inline.always(sumOf(block, r0, s0, r1, s1, r2, s2))));
    if (isPair) v128.store(other, f32x4.sub(v128.load(other, 16), inline.always(sumOf(block, r0, t0, r1, t1, r2, t2))), 16);
  }
}

/**
 * Block Gauss-Seidel on A = L + D + U, on rows from `from` up or down to before `to`, in one pass over half the matrix:
 * xᵢ = D⁻¹ (bᵢ + wᵢ − Σ Lᵢⱼ xⱼ), then wᵢ = 0 and wⱼ −= Uⱼᵢ xᵢ for j < i. Going up from w = 0 solves (L + D) x = b, and
 * leaves the residual in w. Going down from w = 0 improves any x, and leaves w = 0.
 * @param lower The row-major blocks of L; `upper` has those of Uᵀ.
 * @param inverses D⁻¹ by columns of four lanes, 48 bytes for each row.
 */
// prettier-ignore
export function relax(from: i32, to: i32, block: i32, start: usize, columns: usize, lower: usize, upper: usize,
  inverses: usize, count: i32, b: usize, x: usize, w: usize): void {
  const stride = (<usize>count) << 4, size = <usize>(4 * block * block);
  for (let row = from, step = from < to ? 1 : -1; row != to; row += step) {
    const k = indexAt(start, row), first = columns + (k << 2), end = columns + (indexAt(start, row + 1) << 2);
    const l = lower + k * size, u = upper + k * size, d = inverses + 48 * <usize>row, at = <usize>row * stride;
    if ((row - from) % 32 == 0) {
      const far = step > 0 ? min(row + 32, to) : max(row - 32, to) + 1;
      warm(lower + size * indexAt(start, min(row, far)), lower + size * indexAt(start, max(row, far)));
    }
    let lane: usize = 0;
    if (block == 3)
      for (; lane + 32 <= stride; lane += 32)
        inline.always(relaxRow(3, true, first, end, l, u, d, stride, at, b + lane, x + lane, w + lane));
    for (; lane < stride; lane += 16) {
      if (block == 3) inline.always(relaxRow(3, false, first, end, l, u, d, stride, at, b + lane, x + lane, w + lane));
      else inline.always(relaxRow(block, false, first, end, l, u, d, stride, at, b + lane, x + lane, w + lane));
    }
  }
}

/** out = P x, or out += P x if `adds`, on some block rows. A block of P has so many columns: all, or its diagonal alone. */
// prettier-ignore
export function transfer(from: i32, to: i32, block: i32, width: i32, start: usize, columns: usize, values: usize, count: i32,
  x: usize, out: usize, adds: bool): void {
  const stride = (<usize>count) << 4, line = (<usize>block) << 2, size = line * <usize>width;
  const used = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(block));
  for (let row = from; row < to; row++) {
    const first = indexAt(start, row), end = columns + (indexAt(start, row + 1) << 2);
    for (let lane: usize = 0, at = out + <usize>row * stride; lane < stride; lane += 16, at += 16) {
      let sum = adds ? v128.load(at) : f32x4.splat(0);
      for (let k = columns + (first << 2), v = values + first * size; k < end; k += 4, v += size) {
        const y = x + lane + <usize>load<i32>(k) * stride;
        if (width == 1) sum = addProduct<f32>(sum, v128.load(v), v128.load(y));
        else sum = f32x4.add(sum, inline.always(sumOf(block, v128.load(v), v128.load32_splat(y),
          v128.load(v + line), v128.load32_splat(y, 4), v128.load(v + 2 * line), v128.load32_splat(y, 8))));
      }
      v128.store(at, v128.and(sum, used));
    }
  }
}

/** Copies some block rows of a vector, times weights and a factor, to their places in one of `count` vectors. */
// prettier-ignore
export function takeVector(from: i32, to: i32, block: i32, vector: usize, weights: usize, factor: f64, places: usize, count: i32, floats: usize): void {
  for (let row = from, i: usize = 8 * block * from; row < to; row++)
    for (let at = floats + 16 * count * indexAt(places, row), end = at + 4 * block; at < end; at += 4, i += 8)
      store<f32>(at, <f32>(factor * load<f64>(weights + i) * load<f64>(vector + i)));
}

/** The other way. */
// prettier-ignore
export function giveVector(from: i32, to: i32, block: i32, vector: usize, weights: usize, factor: f64, places: usize, count: i32, floats: usize): void {
  for (let row = from, i: usize = 8 * block * from; row < to; row++)
    for (let at = floats + 16 * count * indexAt(places, row), end = at + 4 * block; at < end; at += 4, i += 8)
      store<f64>(vector + i, factor * load<f64>(weights + i) * <f64>load<f32>(at));
}

// The product of a sparse matrix with 4, 8 or 12 interleaved vectors, in double precision. Addresses are in bytes.
import { addProduct, indexAt } from "./common.as";

/** Stores two lanes in two vectors that lie `apart`. */
function spread(out: usize, apart: usize, lanes: v128): void {
  v128.store64_lane(out, lanes, 0);
  v128.store64_lane(out + apart, lanes, 1);
}

// prettier-ignore
function multiplyRow(lanes: i32, block: i32, first: usize, end: usize, v: usize, x: usize, out: usize, apart: usize): void {
  const stride = (<usize>lanes) << 3, line = (<usize>block) << 3;
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0;
  for (let k = first; k < end; k += 4, v += line * block) {
    for (let c = v, y = x + <usize>(load<i32>(k) * block) * stride; c < v + line; c += 8, y += stride) {
      // Two thirds of a mass matrix are zeros.
      if (load<i64>(c) << 1 == 0) continue;
      const entry = v128.load64_splat(c);
      s0 = addProduct<f64>(s0, entry, v128.load(y)); s1 = addProduct<f64>(s1, entry, v128.load(y, 16));
      if (lanes > 4) { s2 = addProduct<f64>(s2, entry, v128.load(y, 32)); s3 = addProduct<f64>(s3, entry, v128.load(y, 48)); }
      if (lanes > 8) { s4 = addProduct<f64>(s4, entry, v128.load(y, 64)); s5 = addProduct<f64>(s5, entry, v128.load(y, 80)); }
    }
  }
  spread(out, apart, s0); spread(out + 2 * apart, apart, s1);
  if (lanes > 4) { spread(out + 4 * apart, apart, s2); spread(out + 6 * apart, apart, s3); }
  if (lanes > 8) { spread(out + 8 * apart, apart, s4); spread(out + 10 * apart, apart, s5); }
}

/** Some block rows of A x, from `out` on, in vectors that lie `apart`. Blocks are row-major. */
// prettier-ignore
export function multiplyLanes(from: i32, to: i32, block: i32, start: usize, columns: usize, values: usize, lanes: i32,
  x: usize, out: usize, apart: usize): void {
  for (let row = from; row < to; row++) {
    const first = columns + 4 * indexAt(start, row), end = columns + 4 * indexAt(start, row + 1);
    for (let r = 0, v = values + 8 * block * block * indexAt(start, row); r < block; r++, v += 8 * block, out += 8) {
      if (lanes == 4) inline.always(multiplyRow(4, block, first, end, v, x, out, apart));
      else if (lanes == 8) inline.always(multiplyRow(8, block, first, end, v, x, out, apart));
      else inline.always(multiplyRow(12, block, first, end, v, x, out, apart));
    }
  }
}

/** Copies `count` entries of a vector to one lane of `lanes`. */
export function interleave(count: i32, from: usize, lanes: i32, to: usize): void {
  for (let i = 0; i < count; i++, to += 8 * lanes) store<f64>(to, load<f64>(from + 8 * i));
}

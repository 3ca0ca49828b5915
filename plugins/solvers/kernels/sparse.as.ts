// Sparse kernels. Addresses are in bytes.

function blockTimes(block: i32, c0: v128, c1: v128, c2: v128, x: usize): v128 {
  let sum = f32x4.mul(c0, v128.load32_splat(x));
  if (block > 1) sum = f32x4.add(sum, f32x4.mul(c1, v128.load32_splat(x, 4)));
  if (block > 2) sum = f32x4.add(sum, f32x4.mul(c2, v128.load32_splat(x, 8)));
  return sum;
}

function blend(
  product: v128,
  at: usize,
  out: usize,
  alpha: f32,
  p: usize,
  beta: f32,
  q: usize,
  gamma: f32,
  r: usize,
  delta: f32,
): void {
  const first = f32x4.add(f32x4.mul(product, f32x4.splat(alpha)), f32x4.mul(v128.load(p + at), f32x4.splat(beta)));
  const second = f32x4.add(
    f32x4.mul(v128.load(q + at), f32x4.splat(gamma)),
    f32x4.mul(v128.load(r + at), f32x4.splat(delta)),
  );
  v128.store(out + at, f32x4.add(first, second));
}

/**
 * out = α A x + β p + γ q + δ r on some block rows, in single precision, for `count` vectors; any but x may be `out`.
 * Blocks of up to 3 × 3 are stored by columns. Each block row has four lanes for each vector, and those beyond the
 * block's size mean nothing.
 */
export function multiplyAdd(
  from: i32,
  to: i32,
  block: i32,
  start: usize,
  columns: usize,
  values: usize,
  count: i32,
  x: usize,
  out: usize,
  alpha: f32,
  p: usize,
  beta: f32,
  q: usize,
  gamma: f32,
  r: usize,
  delta: f32,
): void {
  const stride = (<usize>count) << 4,
    column = (<usize>block) << 2,
    size = column * <usize>block;
  for (let row = from; row < to; row++) {
    const first = <usize>load<i32>(start + ((<usize>row) << 2)),
      end = columns + ((<usize>load<i32>(start + ((<usize>row) << 2), 4)) << 2);
    for (let lane: usize = 0; lane < stride;) {
      const at = <usize>row * stride + lane,
        own = x + lane;
      let s0 = f32x4.splat(0),
        s1 = s0,
        s2 = s0,
        s3 = s0;
      let k = columns + (first << 2),
        v = values + first * size;
      if (block == 3 && lane + 64 <= stride) {
        for (; k < end; k += 4, v += 36) {
          const c0 = v128.load(v),
            c1 = v128.load(v, 12),
            c2 = v128.load(v, 24),
            y = own + <usize>load<i32>(k) * stride;
          s0 = f32x4.add(s0, inline.always(blockTimes(3, c0, c1, c2, y)));
          s1 = f32x4.add(s1, inline.always(blockTimes(3, c0, c1, c2, y + 16)));
          s2 = f32x4.add(s2, inline.always(blockTimes(3, c0, c1, c2, y + 32)));
          s3 = f32x4.add(s3, inline.always(blockTimes(3, c0, c1, c2, y + 48)));
        }
        inline.always(blend(s1, at + 16, out, alpha, p, beta, q, gamma, r, delta));
        inline.always(blend(s2, at + 32, out, alpha, p, beta, q, gamma, r, delta));
        inline.always(blend(s3, at + 48, out, alpha, p, beta, q, gamma, r, delta));
        lane += 64;
      } else if (block == 3 && lane + 32 <= stride) {
        for (; k < end; k += 4, v += 36) {
          const c0 = v128.load(v),
            c1 = v128.load(v, 12),
            c2 = v128.load(v, 24),
            y = own + <usize>load<i32>(k) * stride;
          s0 = f32x4.add(s0, inline.always(blockTimes(3, c0, c1, c2, y)));
          s1 = f32x4.add(s1, inline.always(blockTimes(3, c0, c1, c2, y + 16)));
        }
        inline.always(blend(s1, at + 16, out, alpha, p, beta, q, gamma, r, delta));
        lane += 32;
      } else {
        if (block == 3)
          for (; k < end; k += 4, v += 36)
            s0 = f32x4.add(
              s0,
              inline.always(
                blockTimes(3, v128.load(v), v128.load(v, 12), v128.load(v, 24), own + <usize>load<i32>(k) * stride),
              ),
            );
        else
          for (; k < end; k += 4, v += size)
            s0 = f32x4.add(
              s0,
              inline.always(
                blockTimes(block, v128.load(v), v128.load(v + column), s1, own + <usize>load<i32>(k) * stride),
              ),
            );
        lane += 16;
      }
      inline.always(blend(s0, at, out, alpha, p, beta, q, gamma, r, delta));
    }
  }
}

/** One block row of `count` row-major blocks in double precision, times 6 or 12 interleaved vectors. */
export function multiplyLanes(
  block: i32,
  count: i32,
  columns: usize,
  values: usize,
  lanes: i32,
  x: usize,
  out: usize,
): void {
  const stride = (<usize>lanes) << 3,
    width = (<usize>block) << 3,
    end = columns + ((<usize>count) << 2);
  for (let r = 0; r < block; r++, out += stride, values += width) {
    let s0 = f64x2.splat(0),
      s1 = s0,
      s2 = s0,
      s3 = s0,
      s4 = s0,
      s5 = s0;
    for (let k = columns, v = values; k < end; k += 4, v += width * <usize>block) {
      for (let c: usize = 0, y = x + <usize>(load<i32>(k) * block) * stride; c < width; c += 8, y += stride) {
        // Two thirds of a solid's mass matrix are zeros.
        if (load<i64>(v + c) == 0) continue;
        const entry = v128.load64_splat(v + c);
        s0 = f64x2.add(s0, f64x2.mul(entry, v128.load(y)));
        s1 = f64x2.add(s1, f64x2.mul(entry, v128.load(y, 16)));
        s2 = f64x2.add(s2, f64x2.mul(entry, v128.load(y, 32)));
        if (lanes == 6) continue;
        s3 = f64x2.add(s3, f64x2.mul(entry, v128.load(y, 48)));
        s4 = f64x2.add(s4, f64x2.mul(entry, v128.load(y, 64)));
        s5 = f64x2.add(s5, f64x2.mul(entry, v128.load(y, 80)));
      }
    }
    v128.store(out, s0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    if (lanes == 6) continue;
    v128.store(out, s3, 48);
    v128.store(out, s4, 64);
    v128.store(out, s5, 80);
  }
}

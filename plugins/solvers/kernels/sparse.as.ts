// Products of a sparse matrix with several vectors, in double precision. Addresses are in bytes.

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

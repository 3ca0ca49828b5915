// What the kernels share. Addresses and strides are in bytes.

export function indexAt(list: usize, i: i32): usize {
  return <usize>load<i32>(list + ((<usize>i) << 2));
}

/** sum + a b, lane by lane */
export function addProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

export function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/**
 * Reads a word of each cache line of a range, since WebAssembly has no prefetch. These reads wait for memory together,
 * where those of a kernel would wait in turn.
 */
export function warm(from: usize, to: usize): void {
  let sum = 0;
  for (; from < to; from += 64) sum |= load<i32>(from);
  // No engine may drop the reads. The first bytes of a memory are not in use.
  if (sum == 1) store<i32>(0, sum);
}

/** Subtracts the sum of the lanes from a number. */
export function subtractLanes<T>(at: usize, sum: v128): void {
  sum = v128.add<T>(sum, f64x2.shuffle(sum, sum, 1, 0));
  if (sizeof<T>() == 4) sum = f32x4.add(sum, f32x4.shuffle(sum, sum, 1, 0, 3, 2));
  store<T>(at, load<T>(at) - v128.extract_lane<T>(sum, 0));
}

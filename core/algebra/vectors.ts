export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const norm = (a: Float64Array): number => Math.sqrt(inner(a, a));

/** y += factor · x */
export function addScaled(y: Float64Array, factor: number, x: Float64Array): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

export function largestMagnitude(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

/** The least and the greatest in one column of a table. */
export function rangeOf(frame: Float64Array, width: number, component: number): [number, number] {
  let least = Infinity,
    greatest = -Infinity;
  for (let i = component; i < frame.length; i += width) {
    if (frame[i] < least) least = frame[i];
    if (frame[i] > greatest) greatest = frame[i];
  }
  return [least, greatest];
}

/** Numbers in [0, 1) that depend only on the seed (a Weyl sequence through MurmurHash3's finaliser). */
export function seededRandom(seed: number): () => number {
  const mix = (value: number): number => {
    const a = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
    return b ^ (b >>> 16);
  };
  let state = mix(seed | 0);
  return () => (mix((state = (state + 0x9e3779b9) | 0)) >>> 0) / 2 ** 32;
}

import { isShared, shared } from "voigt/core";

/** Vectors that all threads see, in one buffer. */
export function sharedVectors(count: number, size: number): Float64Array[] {
  const all = shared(Float64Array, count * size);
  return Array.from({ length: count }, (_, k) => all.subarray(k * size, (k + 1) * size));
}

/** Shared scratch vectors, kept between calls because shared memory is slow to be collected. */
export class VectorPool {
  private readonly vectors: Float64Array[] = [];

  constructor(private readonly size: number) {}

  /** The same vectors at every call, with whatever they last held. */
  take(count: number): Float64Array[] {
    if (count > this.vectors.length) this.vectors.push(...sharedVectors(count - this.vectors.length, this.size));
    return this.vectors.slice(0, count);
  }

  /** Applies an operator that needs shared vectors to any, copying those that are not. */
  lend(
    from: readonly Float64Array[],
    to: readonly Float64Array[],
    operator: (from: Float64Array[], to: Float64Array[]) => void,
  ): void {
    const spare = this.take([...from, ...to].filter((vector) => !isShared(vector)).length);
    const [inputs, outputs] = [from, to].map((vectors) =>
      vectors.map((vector) => (isShared(vector) ? vector : spare.pop()!)),
    );
    inputs.forEach((input, k) => input !== from[k] && input.set(from[k]));
    operator(inputs, outputs);
    outputs.forEach((output, k) => output !== to[k] && to[k].set(output));
  }
}

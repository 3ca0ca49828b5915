import { rangeOf } from "../algebra/vectors.js";

export type ValueRange = readonly [least: number, greatest: number];

const known = new WeakMap<Float64Array, ValueRange[]>();

/** Of each component of a published frame. The summary and the writers all ask, so it is worked out once. */
export function rangesOf(frame: Float64Array, width: number): readonly ValueRange[] {
  if (!known.has(frame))
    known.set(
      frame,
      Array.from({ length: width }, (_, component) => rangeOf(frame, width, component)),
    );
  return known.get(frame)!;
}

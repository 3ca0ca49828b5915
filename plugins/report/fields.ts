import { type FieldResult, rangesOf } from "voigt/core";
import type { Frame, Range } from "./data.js";
import type { Packer } from "./pack.js";

const LEVELS = 0xffff;

export const widthOf = ({ components }: FieldResult): number => components?.length ?? 1;

/** The axis of each component, if they are named as a vector's: x, y, z, perhaps after a common letter other than those. */
export function axesOf({ components = [] }: FieldResult): number[] | undefined {
  const stem = components[0]?.slice(0, -1) ?? "";
  const axes = components.map((name) => (name.slice(0, -1) === stem ? "xyz".indexOf(name.at(-1)!) : -1));
  return axes.length > 0 && !axes.includes(-1) && !/[xyz]$/.test(stem) ? axes : undefined;
}

export const isDisplacement = (name: string, field: FieldResult): boolean =>
  axesOf(field) !== undefined && (field.dimension === "length" || name === "displacement");

/** Whether a field only numbers the parts of its view, as a cell's phases do. */
export function isPictureOfParts({ dimension, components, frames, view: { mesh, partOfCell } }: FieldResult): boolean {
  if (dimension !== "none" || components || frames.length > 1) return false;
  const numbers = new Map<number, number>();
  return partOfCell.every((part, cell) =>
    mesh.nodesOf(cell).every((point) => {
      if (!numbers.has(part)) numbers.set(part, frames[0][point]);
      return frames[0][point] === numbers.get(part) && Number.isInteger(frames[0][point]);
    }),
  );
}

/** Up to `most` frames: the lowest modes, or steps evenly spread from the first to the last. */
export function keptFrames({ frames, over }: FieldResult, most: number): number[] {
  const count = Math.min(most, frames.length);
  const last = frames.length - 1;
  return Array.from({ length: count }, (_, i) =>
    over?.kind === "modes" ? i : count === 1 ? last : Math.round((i * last) / (count - 1)),
  );
}

function magnitudeRange(values: Float64Array, width: number): Range {
  let least = Infinity,
    greatest = 0;
  for (let i = 0; i < values.length; i += width) {
    let square = 0;
    for (let k = 0; k < width; k++) square += values[i + k] * values[i + k];
    if (square < least) least = square;
    if (square > greatest) greatest = square;
  }
  return [Math.sqrt(least), Math.sqrt(greatest)];
}

/**
 * One frame at the points drawn. Its ranges are of all the points, so the legend shows a peak that lies inside.
 * @param isRelative Whether its size is arbitrary, so that it is shown with a peak of 1.
 */
export function packFrame(
  field: FieldResult,
  index: number,
  sources: readonly number[],
  packer: Packer,
  isRelative: boolean,
): Frame {
  const values = field.frames[index];
  const width = widthOf(field);
  const count = sources.length;
  const levels = new Uint16Array(count * width);
  const ranges = [...rangesOf(values, width)];
  for (let k = 0; k < width; k++) {
    const [least, greatest] = ranges[k];
    const scale = greatest > least ? LEVELS / (greatest - least) : 0;
    for (let i = 0; i < count; i++) levels[k * count + i] = (values[sources[i] * width + k] - least) * scale + 0.5;
  }
  if (axesOf(field)) ranges.push(magnitudeRange(values, width));
  const peak = (isRelative && Math.max(...ranges.flat().map(Math.abs))) || 1;
  return {
    index,
    ranges: ranges.map(([least, greatest]) => [least / peak, greatest / peak]),
    values: packer.add(levels),
  };
}

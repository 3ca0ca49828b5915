import { interpolateViridis } from "d3-scale-chromatic";

/** Viridis: even in lightness, so it also reads in grey and to the colour-blind. */
export const scaleColour = (fraction: number): string => interpolateViridis(fraction);

/** After Okabe and Ito. */
const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#3b3b3b", "#8c6d31"];
const PALE = ["#b9c6d3", "#e3b778", "#8fc1a9", "#c9a7c7", "#d9d28a", "#90b8e0", "#d9a193", "#a9a9a9"];

export const lineColour = (index: number, count = 0): string =>
  count > DISTINCT.length ? scaleColour((0.9 * index) / (count - 1)) : DISTINCT[index % DISTINCT.length];
export const partColour = (index: number): string => PALE[index % PALE.length];

export function channels(colour: string): [number, number, number] {
  const value = parseInt(colour.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

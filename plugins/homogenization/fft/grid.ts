import { type Body, extentsOf, levelAt, levelOf, thicknessOf } from "../cells/body.js";
import type { Image, Layers, Packing } from "../contracts.js";
import { axisOf, dot, unit } from "../orientation.js";
import { range, sum } from "../physics.js";
import type { CutVoxel } from "./mixing.js";

export interface Grid extends Image {
  readonly cut: readonly CutVoxel[];
  /** A whole voxel's grain; for cut voxel k, the count of grains plus k. `grains` gives a cut voxel its largest. */
  readonly lawOfVoxel: Int32Array;
}

/** Points along each side of a cut voxel, each of which stands for a small box cut by a plane. */
const SAMPLES = 3;
const [FEWEST_VOXELS, MOST_VOXELS, VOXELS_ACROSS] = [48 ** 3, 128 ** 3, 5];
const FAST_LENGTHS = range(12).flatMap((a) => [1, 3, 9].map((odd) => odd * 2 ** a));

/** The fewest voxels that any body spans along an axis. */
export function resolutionOf({ bodies, size }: Packing, divisions: readonly number[]): number {
  return bodies.reduce((least, body) => {
    const thin = body.half < body.radius ? [0] : [1, 2];
    const steps = thin.map((i) => Math.hypot(...size.map((side, k) => (body.axes[3 * k + i] * side) / divisions[k])));
    return Math.min(least, thicknessOf(body) / Math.max(...steps));
  }, Infinity);
}

/** Voxels are long where the bodies are, though less so, since their ends matter too. */
export function suitableDivisions(packing: Packing): number[] {
  const { bodies, size } = packing;
  const dimension = bodies[0].shape === "fibre" ? 2 : 3;
  const extents = bodies.map(extentsOf);
  const shape = range(dimension).map((k) => size[k] / Math.sqrt(sum(extents.map((own) => own[k]))));
  const fitted = (voxels: number): number[] => {
    const scale = (voxels / shape.reduce((a, b) => a * b)) ** (1 / dimension);
    const nearest = (n: number): number =>
      FAST_LENGTHS.reduce((a, b) => (Math.abs(Math.log(b / n)) < Math.abs(Math.log(a / n)) ? b : a));
    return [...shape.map((side) => nearest(scale * side)), 1].slice(0, 3);
  };
  let voxels = FEWEST_VOXELS;
  while (voxels < MOST_VOXELS && resolutionOf(packing, fitted(voxels)) < VOXELS_ACROSS) voxels *= 1.4;
  return fitted(Math.min(voxels, MOST_VOXELS));
}

/** Collects whole and cut voxels. */
class Painter {
  readonly grains: Int32Array;
  private readonly cut = new Map<number, CutVoxel>();

  constructor(private readonly divisions: readonly number[]) {
    this.grains = new Int32Array(divisions[0] * divisions[1] * divisions[2]);
  }

  /** Gives a grain part of what its host has of a voxel. */
  paint(voxel: number, grain: number, host: number, fraction: number, normal: readonly number[]): void {
    if (fraction < 1e-9) return;
    if (fraction > 1 - 1e-9) {
      this.cut.delete(voxel);
      return void (this.grains[voxel] = grain);
    }
    if (!this.cut.has(voxel))
      this.cut.set(voxel, { voxel, normal: [0, 0, 0], grains: [this.grains[voxel]], fractions: [1] });
    const own = this.cut.get(voxel)!;
    const placeOf = (g: number): number =>
      own.grains.includes(g) ? own.grains.indexOf(g) : (own.fractions.push(0), own.grains.push(g) - 1);
    const taken = Math.min(fraction, own.fractions[placeOf(host)]);
    own.fractions[placeOf(host)] -= taken;
    own.fractions[placeOf(grain)] += taken;
    addAligned(own.normal, normal, 1);
  }

  finish(spacing: readonly number[], stretch: readonly number[], grainCount: number): Grid {
    const { grains, divisions } = this;
    const lawOfVoxel = grains.slice();
    const cut = [...this.cut.values()].map((own, k) => {
      lawOfVoxel[own.voxel] = grainCount + k;
      grains[own.voxel] = own.grains[own.fractions.indexOf(Math.max(...own.fractions))];
      return { ...own, normal: unit(own.normal.map((value, i) => value / stretch[i])) };
    });
    return { kind: "image", divisions, spacing: spacing.map((side, k) => side * stretch[k]), grains, cut, lawOfVoxel };
  }
}

/** Opposite faces of a thin layer have opposite normals, and must not cancel. */
function addAligned(total: number[], normal: readonly number[], weight: number): void {
  const signed = dot(total, normal) < 0 ? -weight : weight;
  for (let k = 0; k < 3; k++) total[k] += signed * normal[k];
}

/** The part of a voxel, centred at an offset from a body, that the body fills. Adds to the mean normal of its surface. */
function filledPart(body: Body, offset: readonly number[], spacing: readonly number[], normal: number[]): number {
  const [axis, n, at] = [axisOf(body.axes), [0, 0, 0], [0, 0, 0]];
  const delta = 1e-6 * thicknessOf(body);
  const count = body.shape === "fibre" ? SAMPLES ** 2 : SAMPLES ** 3;
  let filled = 0;
  for (let sample = 0; sample < count; sample++) {
    for (let k = 0, rest = sample; k < 3; k++, rest = Math.floor(rest / SAMPLES))
      at[k] = offset[k] + (((rest % SAMPLES) + 0.5) / SAMPLES - 0.5) * spacing[k];
    const z = dot(at, axis),
      r = Math.sqrt(Math.max(0, dot(at, at) - z * z));
    const level = levelOf(body, r, z);
    const outward = r > delta ? (levelOf(body, r + delta, z) - level) / (delta * r) : 0;
    const upward = (levelOf(body, r, z + delta) - level) / delta;
    let span = 0;
    for (let k = 0; k < 3; k++) {
      n[k] = outward * (at[k] - z * axis[k]) + upward * axis[k];
      span += ((n[k] * spacing[k]) / SAMPLES) ** 2;
    }
    const part = span > 0 ? Math.max(0, Math.min(1, 0.5 - level / Math.sqrt(span))) : Number(level < 0);
    filled += part;
    // The small constant serves an interface that falls exactly between the samples.
    if (span > 0) addAligned(normal, n, (part * (1 - part) + 1e-6) / Math.sqrt(dot(n, n)));
  }
  return filled / count;
}

function paintBody(painter: Painter, body: Body, divisions: readonly number[], spacing: readonly number[]): void {
  const [nx, ny, nz] = divisions;
  const wrap = (i: number, n: number): number => ((i % n) + n) % n;
  const axes = body.shape === "fibre" ? 2 : 3;
  // Halves a block of voxels until it is all in, all out, or one voxel, so a slanting fibre costs only its surface.
  const visit = (low: number[], high: number[]): void => {
    const offset = low.map((i, k) => ((i + high[k]) / 2) * spacing[k] - body.centre[k]);
    const sides = low.map((i, k) => (k < axes ? (high[k] - i) * spacing[k] : 0));
    const [level, reach] = [levelAt(body, offset[0], offset[1], offset[2]), Math.sqrt(dot(sides, sides)) / 2];
    if (level >= reach) return;
    const splittable = sides.map((side, k) => (high[k] - low[k] > 1 ? side : 0));
    const k = splittable.indexOf(Math.max(...splittable));
    if (level > -reach && splittable[k] > 0) {
      const middle = Math.floor((low[k] + high[k]) / 2);
      visit(low, high.with(k, middle));
      return visit(low.with(k, middle), high);
    }
    const normal = [0, 0, 0];
    const part = level <= -reach ? 1 : filledPart(body, offset, spacing, normal);
    for (let z = low[2]; z < high[2]; z++)
      for (let y = low[1]; y < high[1]; y++)
        for (let x = low[0]; x < high[0]; x++)
          painter.paint(wrap(x, nx) + nx * (wrap(y, ny) + ny * wrap(z, nz)), body.grain, body.host, part, normal);
  };
  const extents = extentsOf(body);
  visit(
    extents.map((extent, k) => (k < axes ? Math.floor((body.centre[k] - extent) / spacing[k]) : 0)),
    extents.map((extent, k) => (k < axes ? Math.ceil((body.centre[k] + extent) / spacing[k]) : nz)),
  );
}

export function packingGrid(
  { bodies, size, stretch }: Packing,
  divisions: readonly number[],
  grainCount: number,
): Grid {
  const spacing = size.map((side, k) => side / divisions[k]);
  const painter = new Painter(divisions);
  for (const body of bodies) paintBody(painter, body, divisions, spacing);
  return painter.finish(spacing, stretch, grainCount);
}

export function layersGrid({ normal, thicknesses }: Layers, count: number): Grid {
  const divisions = [1, 1, 1].with(normal, count);
  const painter = new Painter(divisions);
  const tops = thicknesses.map((_, k) => (count * sum(thicknesses.slice(0, k + 1))) / sum(thicknesses));
  // Each layer takes all that is above its base from the one before.
  for (let k = 1; k < tops.length; k++)
    for (let i = Math.floor(tops[k - 1]); i < count; i++)
      painter.paint(i, k, k - 1, Math.min(1, i + 1 - tops[k - 1]), [0, 0, 0].with(normal, 1));
  return painter.finish(
    divisions.map((n) => sum(thicknesses) / n),
    [1, 1, 1],
    thicknesses.length,
  );
}

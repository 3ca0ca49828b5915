import { seededRandom } from "voigt/core";
import { type Body, imagesOf, levelAt, thicknessOf } from "../cells/body.js";
import type { Packing } from "../contracts.js";
import { axisOf } from "../orientation.js";
import { range } from "../physics.js";

/** A clearance beyond this part of a body's thickness is as good as any. */
const AMPLE = 0.08;
const [OFFSETS_TRIED, OFFSETS_KEPT] = [600, 4];

/** Along one axis, where a plane would graze a body or pass through one of its corners. */
function hazardsOf(body: Body, k: number): number[] {
  const { shape, radius, half, centre } = body;
  const cosine = axisOf(body.axes)[k];
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  const both = (value: number): number[] => [-value, value];
  const rims = (along: number, across: number): number[] =>
    both(along * cosine).flatMap((end) => both(across).map((side) => end + side));
  const offsets = {
    fibre: both(radius),
    cylinder: rims(half, radius * sine),
    capsule: [...rims(half - radius, radius), ...rims(half - radius, radius * sine), ...both(half * cosine)],
    spheroid: [...both(Math.hypot(half * cosine, radius * sine)), ...both(half * cosine)],
  };
  return offsets[shape].map((offset) => centre[k] + offset);
}

/** The least of a convex function on an interval. */
function leastOf(f: (t: number) => number, from: number, to: number): number {
  for (let step = 0; step < 24; step++) {
    const [a, b] = [(2 * from + to) / 3, (from + 2 * to) / 3];
    if (f(a) < f(b)) to = b;
    else from = a;
  }
  return f(from);
}

/** How near the box's edges come to grazing a body, and its corner to lying on one. */
function edgeClearance({ bodies, size }: Packing): number {
  let least = AMPLE;
  for (const body of bodies) {
    const reach = Math.hypot(body.radius, body.half);
    // Every edge is an image of one of the three through the origin.
    for (const centre of imagesOf(body, size)) {
      const level = (k: number, t: number): number =>
        levelAt(body, ...(centre.map((value, i) => (i === k ? t : 0) - value) as [number, number, number]));
      const lines = range(body.shape === "fibre" ? 0 : 3)
        .filter((k) => centre.every((value, i) => i === k || Math.abs(value) < 1.2 * reach))
        .map((k) => leastOf((t) => level(k, t), centre[k] - reach, centre[k] + reach));
      least = Math.min(least, ...[level(0, 0), ...lines].map((value) => Math.abs(value) / thicknessOf(body)));
    }
  }
  return least;
}

/**
 * The same periodic medium, moved so that the box's faces and edges cut the bodies cleanly or not at all. A body that
 * grazes the box leaves a sliver, on which Gmsh fails or wastes cells. Each attempt gives another place.
 */
export function shifted(packing: Packing, attempt: number): Packing {
  const { bodies, size } = packing;
  const random = seededRandom(attempt);
  const [xs, ys, zs] = size.map((side, k) => {
    if (k === 2 && bodies[0].shape === "fibre") return [{ offset: 0, clearance: AMPLE }];
    const hazards = bodies.flatMap((body) => hazardsOf(body, k).map((at) => ({ at, scale: thicknessOf(body) })));
    const clearanceOf = (offset: number): number =>
      hazards.reduce(
        (least, { at, scale }) =>
          Math.min(least, Math.abs(at + offset - side * Math.round((at + offset) / side)) / scale),
        AMPLE,
      );
    const offsets = range(OFFSETS_TRIED).map((i) => (i + attempt === 0 ? 0 : side * random()));
    return offsets
      .map((offset) => ({ offset, clearance: clearanceOf(offset) }))
      .sort((a, b) => b.clearance - a.clearance)
      .slice(0, OFFSETS_KEPT);
  });
  let best = { packing, clearance: -1 };
  for (const choice of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
    const faces = Math.min(...choice.map(({ clearance }) => clearance));
    if (faces <= best.clearance) continue;
    const moved = {
      ...packing,
      bodies: bodies.map((body) => ({ ...body, centre: body.centre.map((value, k) => value + choice[k].offset) })),
    };
    const clearance = Math.min(faces, edgeClearance(moved));
    if (clearance > best.clearance) best = { packing: moved, clearance };
  }
  return best.packing;
}

import { seededRandom } from "voigt/core";
import { type Body, imagesOf, levelAt, thicknessOf } from "../cells/body.js";
import type { Packing } from "../contracts.js";
import { axisOf } from "../orientation.js";
import { range } from "../physics.js";

/** A clearance beyond this part of a body's thickness is as good as any. */
const AMPLE = 0.08;
const [OFFSETS_TRIED, OFFSETS_KEPT] = [600, 4];

/**
 * Along one axis, where a plane would graze a body or pass through one of its corners. `inward` is the side on which
 * the plane cuts a cap off a curved surface, or 0.
 */
function hazardsOf(body: Body, k: number): { at: number; inward: number }[] {
  const { shape, radius, half, centre } = body;
  const cosine = axisOf(body.axes)[k];
  const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
  const pairs = (along: number, across: number, isCap = true): ReturnType<typeof hazardsOf> =>
    [-along, along].flatMap((end) =>
      [-1, 1].map((side) => ({
        at: centre[k] + end * cosine + side * across,
        inward: isCap && across > 0 ? -side : 0,
      })),
    );
  if (shape === "fibre") return pairs(0, radius);
  if (shape === "cylinder") return pairs(half, radius * sine);
  const poles = pairs(half, 0);
  if (shape === "spheroid") return [...poles, ...pairs(0, Math.hypot(half * cosine, radius * sine))];
  return [...poles, ...pairs(half - radius, radius), ...pairs(half - radius, radius * sine, false)];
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
export function shifted(packing: Packing, around: number, attempt: number): Packing {
  const { bodies, size } = packing;
  const random = seededRandom(attempt);
  // A cap that spans less than two edges is meshed flat onto the face, so on a coarse mesh it must be deeper.
  const capWeight = Math.min(1, (2 * AMPLE) / (1 - Math.cos((1.8 * Math.PI) / around)));
  const [xs, ys, zs] = size.map((side, k) => {
    if (k === 2 && bodies[0].shape === "fibre") return [{ offset: 0, clearance: AMPLE }];
    const hazards = bodies.flatMap((body) => hazardsOf(body, k).map((own) => ({ ...own, scale: thicknessOf(body) })));
    const clearanceOf = (offset: number): number =>
      hazards.reduce((least, { at, inward, scale }) => {
        const toFace = side * Math.round((at + offset) / side) - at - offset;
        return Math.min(least, ((toFace * inward > 0 ? capWeight : 1) * Math.abs(toFace)) / scale);
      }, AMPLE);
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

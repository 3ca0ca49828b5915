import { expect, test } from "vitest";
import { open } from "voigt";
import { imagesOf, levelAt, volumeOf } from "../../../plugins/homogenization/cells/body.js";
import { microstructures } from "../../../plugins/homogenization/contracts.js";
import { expectClose } from "../../support.js";

async function pack(fillers, more = {}, seed = 3) {
  const problem = await open({ voigt: 1 });
  const cell = {
    matrix: "void",
    fillers: [fillers].flat().map((filler) => ({ material: "void", ...filler })),
    ...more,
  };
  return problem.create(microstructures, cell, { problem }).realize(seed).geometry;
}

const fractionOf = (bodies, [x, y, z]) =>
  bodies.reduce((sum, body) => sum + volumeOf(body), 0) / (x * y * (bodies[0].shape === "fibre" ? 1 : z));

/** Points on a body's surface, found by bisection along rays from its axis. */
function* surfaceOf(body) {
  for (let k = 0; k < 300; k++) {
    const along = body.shape === "fibre" ? 0 : 0.999 * body.half * Math.max(-1, Math.min(1, k / 125 - 1.2));
    const at = (r) =>
      [0, 3, 6].map(
        (i) => along * body.axes[i] + r * (Math.cos(2.4 * k) * body.axes[i + 1] + Math.sin(2.4 * k) * body.axes[i + 2]),
      );
    let r = 0;
    for (let step = body.radius / 2; step > 1e-4 * body.radius; step /= 2)
      if (levelAt(body, ...at(r + step)) < 0) r += step;
    yield at(r).map((value, i) => value + body.centre[i]);
  }
}

/** The least level of any body, or image of one, on the surface of another. */
function clearanceOf({ bodies, size }) {
  const images = bodies.flatMap((body) => imagesOf(body, size).map((centre) => ({ body, centre })));
  let least = Infinity;
  for (const own of bodies) {
    for (const point of surfaceOf(own)) {
      const [x, y, z] = point.map((value, k) => value - size[k] * Math.floor(value / size[k]));
      for (const { body, centre } of images) {
        const level = levelAt(body, x - centre[0], y - centre[1], z - centre[2]);
        if (body !== own || level > 1e-3 || level < -1e-3) least = Math.min(least, level);
      }
    }
  }
  return least;
}

test.each([
  [{ shape: "sphere", fraction: 0.5 }, 40, 0.05],
  [{ shape: "fibre", fraction: 0.6 }, 30, 0.05],
  [{ shape: "spherocylinder", fraction: 0.005, aspectRatio: 200, orientation: "random" }, 20, 0.1],
  [{ shape: "spherocylinder", fraction: 0.3, aspectRatio: 200 }, 16, 0.1],
  [{ shape: "disc", fraction: 0.2, aspectRatio: 0.005 }, 9, 0.001],
  [{ shape: "disc", fraction: 0.15, aspectRatio: 0.15, orientation: "random" }, 12, 0.02],
  [{ shape: "cylinder", fraction: 0.2, aspectRatio: 5, orientation: "planar" }, 12, 0.05],
])("%j reaches its fraction and keeps its clearance", async (filler, count, gap) => {
  const packing = await pack(filler, { count, gap });
  expectClose(fractionOf(packing.bodies, packing.size), filler.fraction, 1e-12);
  expect(clearanceOf(packing)).toBeGreaterThan(0.999 * gap);
});

test("mixed shapes of spread sizes have their own fractions and do not overlap", async () => {
  const fillers = [
    { shape: "spheroid", fraction: 0.15, aspectRatio: 3, orientation: "random", aspectRatioSpread: 0.2 },
    { shape: "sphere", fraction: 0.1, diameterSpread: 0.3 },
  ];
  const packing = await pack(fillers, { count: 15 });
  const shares = ["spheroid", "capsule"].map((shape) =>
    fractionOf(
      packing.bodies.filter((body) => body.shape === shape),
      packing.size,
    ),
  );
  expectClose(shares, [0.15, 0.1], 1e-12);
  expect(clearanceOf(packing)).toBeGreaterThan(0);
});

test("the fillers of one cell have the orientation tensor asked for", async () => {
  const tensor = [0.6, 0.3, 0.1, 0, 0, 0.2];
  const { bodies } = await pack(
    { shape: "spherocylinder", fraction: 0.02, aspectRatio: 5, orientation: { tensor } },
    { count: 20 },
  );
  const pairs = [
    [0, 0],
    [3, 3],
    [6, 6],
    [3, 6],
    [0, 6],
    [0, 3],
  ];
  expectClose(
    pairs.map(([i, j]) => bodies.reduce((sum, { axes }) => sum + (axes[i] * axes[j]) / 20, 0)),
    tensor,
    1e-9,
    1,
  );
});

test("a seed fixes the cell", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => pack({ shape: "sphere", fraction: 0.2 }, { count: 4 }, seed)),
  );
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

test("an unreachable fraction is refused with the fraction reached", async () => {
  await expect(pack({ shape: "sphere", fraction: 0.75 }, { count: 30, gap: 0 })).rejects.toThrow(
    /jam at a fraction of 0\.[56]\d*, short of 0.75/,
  );
  const problem = await open({ voigt: 1 });
  const array = { type: "array", matrix: "void", filler: { material: "void", shape: "sphere", fraction: 0.6 } };
  expect(() => problem.create(microstructures, array, { problem })).toThrow(/touch at a fraction of 0.5236/);
});

test("a disc's aspect ratio the wrong way up is refused", async () => {
  await expect(pack({ shape: "disc", fraction: 0.1, aspectRatio: 50 })).rejects.toThrow(/Did you mean 1\/50/);
});

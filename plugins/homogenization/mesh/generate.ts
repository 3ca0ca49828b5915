import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  AnalysisError,
  brief,
  CellPoints,
  cellType,
  gaussRule,
  Mesh,
  MeshBuilder,
  meshSources,
  ModelError,
  type Problem,
  sharedCopy,
} from "voigt/core";
import { type Body, imagesOf, levelAt, volumeOf } from "../cells/body.js";
import type { Layers, MeshedCell, Packing } from "../contracts.js";
import { range, sum } from "../physics.js";
import { boundaryOf } from "./pairing.js";
import { scriptOf, type Sizes } from "./script.js";
import { shifted } from "./shift.js";
import { straightenTangled } from "./straighten.js";

const ATTEMPTS = 8;
/** A grain whose meshed volume is out by more than this has lost a piece, and is not merely coarse. */
const VOLUME_TOLERANCE = 0.1;
/** Cells in the matrix grow to this many times those on the fillers, and more where the fraction is below `SPARSE`. */
const [GROWTH, SPARSE] = [3, 0.03];

/** Edges round a body in a cell of one or two, and in a larger one. */
const RESOLUTIONS = { endless: [48, 24], slender: [6, 5], long: [12, 6], flat: [48, 20], round: [32, 12] };

const boxLattice = (size: readonly number[]): number[][] => size.map((side, k) => [0, 0, 0].with(k, side));

/** Enough for moduli within about 1 %, and finer where that costs little. Slender bodies have many cells even so. */
function suitableResolution({ bodies }: Packing): number {
  const needs = bodies.map(({ shape, radius, half }) => {
    const isFlat = shape === "cylinder" || half < radius / 1.5;
    const kind =
      shape === "fibre"
        ? "endless"
        : half > 20 * radius
          ? "slender"
          : half > 1.5 * radius
            ? "long"
            : isFlat
              ? "flat"
              : "round";
    return RESOLUTIONS[kind][bodies.length <= 2 ? 0 : 1];
  });
  return needs.reduce((a, b) => Math.max(a, b));
}

/** The packing in units of its smallest diameter, which suits the geometry kernel's fixed tolerances. */
function normalized(packing: Packing, around: number): { packing: Packing; unit: number; sizes: Sizes } {
  const radii = packing.bodies.map(({ radius }) => radius);
  const unit = 2 * Math.min(...radii);
  const [fine, coarse] = [Math.PI / around, (2 * Math.PI * Math.max(...radii)) / (around * unit)];
  const sides = packing.size.map((side) => side / unit);
  const isEndless = packing.bodies[0].shape === "fibre";
  const bodies = packing.bodies.map((body): Body => ({
    ...body,
    radius: body.radius / unit,
    half: body.half / unit,
    centre: body.centre.map((value) => value / unit),
  }));
  // Nothing varies along endless fibres, so one layer of cells is enough.
  const size = isEndless ? sides.with(2, fine) : sides;
  const filled = sum(bodies.map(volumeOf)) / (sides[0] * sides[1] * (isEndless ? 1 : sides[2]));
  const sparseness = Math.max(1, Math.cbrt(SPARSE / filled));
  const largest = Math.max(coarse, Math.min(GROWTH * sparseness * coarse, (GROWTH * Math.min(...sides)) / around));
  return { packing: { ...packing, bodies, size }, unit, sizes: { around, smallest: fine / 2, largest } };
}

function runGmsh(script: string, problem: Problem): Mesh {
  const folder = mkdtempSync(join(tmpdir(), "voigt-cell-"));
  try {
    const file = join(folder, "cell.geo");
    writeFileSync(file, script);
    return problem.environment.trust.ownFiles(() =>
      problem.create(meshSources, { type: "file", file, unit: problem.scope.usesUnits ? "m" : undefined }, { problem }),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Gives each piece of the box the grain at the centre of its largest cell, and checks that none is missing. */
function grainsOf(mesh: Mesh, { bodies, size }: Packing): Int32Array {
  const points = new CellPoints(mesh);
  const [centroid, rule] = [gaussRule("tet", 1), gaussRule("tet", 3)];
  const images = bodies.flatMap((body) => imagesOf(body, size).map((centre) => ({ body, centre })));
  const grains = new Int32Array(mesh.cellCount).fill(-1);
  const volumes = new Map<number, number>();
  const addTo = (totals: Map<number, number>, grain: number, volume: number): unknown =>
    totals.set(grain, (totals.get(grain) ?? 0) + volume);
  for (const { cells = [] } of mesh.groups.values()) {
    let [largest, most, total] = [-1, 0, 0];
    for (const cell of cells) {
      const volume = points
        .moveTo(cell, rule)
        .weight.subarray(0, rule.count)
        .reduce((a, b) => a + b);
      total += volume;
      if (volume > most) [largest, most] = [cell, volume];
    }
    if (largest < 0) continue;
    const [x, y, z] = points.moveTo(largest, centroid).position;
    const grain =
      images.findLast(({ body, centre: c }) => levelAt(body, x - c[0], y - c[1], z - c[2]) < 0)?.body.grain ?? 0;
    for (const cell of cells) grains[cell] = grain;
    addTo(volumes, grain, total);
  }
  const box = size[0] * size[1] * size[2];
  const wanted = new Map([[0, box]]);
  for (const body of bodies) {
    const volume = volumeOf(body) * (body.shape === "fibre" ? size[2] : 1);
    addTo(wanted, body.grain, volume);
    addTo(wanted, body.host, -volume);
  }
  const worst = Math.max(...[...wanted].map(([grain, volume]) => Math.abs((volumes.get(grain) ?? 0) / volume - 1)));
  const filled = sum([...volumes.values()]) / box;
  if (worst > VOLUME_TOLERANCE || Math.abs(filled - 1) > 1e-6)
    throw new ModelError(
      "bad-mesh",
      `The cells fill ${brief(filled, 7)} of the box, and a phase's volume is out by ${brief(100 * worst, 2)} %.`,
    );
  return grains;
}

/** Meshes a packing with Gmsh and verifies the mesh. After a failure it moves the box and tries again. */
export function meshPacking(given: Packing, resolution: number | undefined, problem: Problem): MeshedCell {
  const { packing, unit, sizes } = normalized(given, resolution ?? suitableResolution(given));
  for (let attempt = 0; ; attempt++) {
    const moved = shifted(packing, sizes.around, attempt);
    try {
      // Later attempts are finer too, for the gaps that no shift can widen.
      const mesh = runGmsh(scriptOf(moved, { ...sizes, around: sizes.around + Math.floor(attempt / 2) }), problem);
      const grains = grainsOf(mesh, moved);
      straightenTangled(
        mesh,
        boundaryOf({ kind: "mesh", mesh, grains, lattice: boxLattice(moved.size) }, true).leaders,
      );
      const coordinates = sharedCopy(
        Float64Array,
        mesh.coordinates.map((value, i) => value * unit * given.stretch[i % 3]),
      );
      const lattice = boxLattice(moved.size.map((side, k) => side * unit * given.stretch[k]));
      return {
        kind: "mesh",
        mesh: new Mesh({ ...mesh.data, source: "the cell's mesh", coordinates }),
        grains,
        lattice,
      };
    } catch (error) {
      if (!(error instanceof ModelError) || error.code === "no-gmsh") throw error;
      problem.environment.log.debug(`Attempt ${attempt + 1} to mesh the cell failed: ${error.message}`);
      if (attempt + 1 < ATTEMPTS) continue;
      throw new AnalysisError(
        "cell-not-meshed",
        `Gmsh gave no sound periodic mesh in ${ATTEMPTS} attempts. Widen the gap, raise the resolution, or use the method "fft". The last fault: ${error.message}`,
      );
    }
  }
}

/** The fields are uniform in each layer, so one linear hexahedron a layer is exact. */
export function meshLayers({ normal, thicknesses }: Layers): MeshedCell {
  const builder = new MeshBuilder("the laminate");
  const side = sum(thicknesses);
  const { local } = cellType("hex8");
  for (let level = 0; level <= thicknesses.length; level++) {
    for (let a = 0; a < 4; a++) {
      const place = [
        Math.max(0, local[3 * a]) * side,
        Math.max(0, local[3 * a + 1]) * side,
        sum(thicknesses.slice(0, level)),
      ];
      const [x, y, z] = range(3).map((k) => place[(k + 5 - normal) % 3]);
      builder.addNode(x, y, z);
    }
  }
  thicknesses.forEach((_, layer) =>
    builder.addCell(
      "hex8",
      range(8).map((a) => 4 * layer + a),
    ),
  );
  return {
    kind: "mesh",
    mesh: builder.build(),
    grains: Int32Array.from(thicknesses.keys()),
    lattice: boxLattice([side, side, side]),
  };
}

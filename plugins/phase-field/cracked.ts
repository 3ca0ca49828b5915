import {
  type Basis,
  brief,
  CellPoints,
  type ElementContext,
  elements,
  type Entry,
  entry,
  type Mesh,
  ModelError,
  quantity,
  type Recovery,
  type Term,
} from "voigt/core";
import { Path, pathKeys } from "./path.js";
import { spacingOf } from "./spacing.js";

/** Beyond this spacing over the length scale, no row of cells lies wholly in the broken core, and the crack stays shut. */
const COARSEST = 1;

/** Beyond this reach over the length scale, a smooth basis's functions join the two faces across the core. */
const WIDEST = 1.25;

interface Crack {
  phase(positions: Float64Array, p: number): number;
  intact(positions: Float64Array, p: number): number;
}

/** The results of an element with its stresses and fluxes degraded, and the phase field itself. */
function degradedRecovery(mesh: Mesh, { cells }: Term, recovery: Recovery, crack: Crack): Recovery {
  const points = new CellPoints(mesh);
  const isDegraded = recovery.quantities.flatMap(({ components = [""], dimension }) =>
    components.map(() => dimension !== "none" && dimension !== "curvature"),
  );
  const width = isDegraded.length;
  let own = new Float64Array(0);
  return {
    ...recovery,
    quantities: [
      ...recovery.quantities,
      ...(recovery.quantities.some(({ name }) => name === "crack")
        ? []
        : [{ name: "crack", dimension: "none" } as const]),
    ],
    evaluate(item, work, where, out) {
      if (own.length < where.count * width) own = new Float64Array(where.count * width);
      recovery.evaluate(item, work, where, own);
      const { position } = points.moveTo(cells[item], where);
      const stride = this.quantities.length > recovery.quantities.length ? width + 1 : width;
      for (let p = 0; p < where.count; p++) {
        const intact = crack.intact(position, p);
        for (let k = 0; k < width; k++) out[p * stride + k] = own[p * width + k] * (isDegraded[k] ? intact : 1);
        out[(p + 1) * stride - 1] = Math.max(crack.phase(position, p), stride > width ? 0 : own[(p + 1) * width - 1]);
      }
    },
  };
}

/** A term whose every integral is weighted by what the crack leaves. Cracks that wrap each other multiply. */
function degraded(mesh: Mesh, term: Term, crack: Crack): Term {
  let outer: Mesh["weighting"];
  const weighting: Crack["intact"] = (positions, p) => crack.intact(positions, p) * (outer ? outer(positions, p) : 1);
  const weighted = <A, B, Result>(call?: (a: A, b: B) => Result): typeof call =>
    call &&
    ((a, b) => {
      outer = mesh.weighting;
      mesh.weighting = weighting;
      try {
        return call.call(term, a, b);
      } finally {
        mesh.weighting = outer;
      }
    });
  return {
    ...term,
    evaluate: weighted(term.evaluate)!,
    mass: weighted(term.mass),
    damping: weighted(term.damping),
    stressStiffness: weighted(term.stressStiffness),
    secantStiffness: weighted(term.secantStiffness),
    rotationStiffness: weighted(term.rotationStiffness),
    totalMass: weighted<void, void, number | undefined>(term.totalMass),
    illConditioned: true,
    recovery: term.recovery && degradedRecovery(mesh, term, term.recovery, crack),
    stressesAt: term.stressesAt && ((levels) => degradedRecovery(mesh, term, term.stressesAt!(levels), crack)),
  };
}

function checkCells({ mesh, patches, problem }: ElementContext, path: Path, lengthScale: number): void {
  let coarsest = 0;
  for (const cell of patches.cells) {
    const distances = Array.from(mesh.nodesOf(cell), (node) => path.distance(mesh.coordinates, node));
    const [least, most] = [Math.min(...distances), Math.max(...distances)];
    // A cell that the crack crosses has no node much nearer to it than to the cell's other nodes.
    if (least < lengthScale || least < spacingOf(mesh, cell) / 2 + (most - least) / 4)
      coarsest = Math.max(coarsest, spacingOf(mesh, cell));
  }
  if (coarsest === 0)
    throw new ModelError(
      "outside-mesh",
      'The crack meets no cell of the part. Check its points and its "coordinates".',
      ["path"],
    );
  if (coarsest > COARSEST * lengthScale)
    problem.environment.warn(
      `Nodes along the crack are up to ${brief(coarsest, 2)} apart, and its length scale is ${brief(lengthScale, 2)}: the crack is too stiff, or does not open. Keep the cells there below 0.8 times the length scale.`,
    );
}

/** The functions of a basis that is not nodal span several cells, so small cells do not suffice to open the crack. */
function checkReach({ mesh, patches, problem }: ElementContext, basis: Basis, path: Path, lengthScale: number): void {
  if (basis.nodal) return;
  const functions = new Int32Array(basis.widest);
  const offsets = Array.from({ length: basis.size }, (_, index) => path.distance(basis.anchors, index));
  let reach = 0;
  for (const cell of patches.cells) {
    const touching = functions.subarray(0, basis.functions(cell, functions));
    const offset = touching.reduce((least, index) => Math.min(least, offsets[index]), Infinity);
    if (offset > lengthScale) continue;
    for (const node of mesh.nodesOf(cell)) reach = Math.max(reach, path.distance(mesh.coordinates, node) - offset);
  }
  if (reach === 0 || reach > WIDEST * lengthScale)
    problem.environment.warn(
      `The functions of the basis (${basis.name}) reach across the crack, which is then too stiff or does not open. Refine until those on the crack end within its length scale, ${brief(lengthScale, 2)}, or use "fem" or "nem".`,
    );
}

export const cracked = elements.define({
  name: "cracked",
  summary: "Any element with a stationary phase-field crack, which weakens its stiffness and mass and needs no meshing",
  parameters: {
    of: entry("The element that is cracked, with its own keys"),
    ...pathKeys,
    lengthScale: quantity(
      "The half-width l of the broken core; the phase field is min(1, exp(1 − distance/l))",
      "length",
      { above: 0 },
    ),
    residual: quantity("What is left of stiffness and mass in the core", "none", { above: 0, max: 1 }).prefault(1e-6),
  },
  // The core holds the whole of a test patch, which must be uniform to pass the patch test.
  example: {
    of: "solid",
    path: [
      ["0.1 m", "0.2 m"],
      ["0.6 m", "0.4 m"],
    ],
    lengthScale: "10 m",
    residual: 0.3,
  },
  create(keys, { problem }) {
    const { of, path: points, coordinates, lengthScale, residual } = keys;
    const misplaced = ["on", "basis"].find((key) => typeof of === "object" && key in of);
    if (misplaced)
      throw new ModelError("bad-value", `"${misplaced}" belongs to the part, beside "of".`, ["of", misplaced]);
    // An element may ask its context for the part's material, or read it among its own keys.
    const { material } = keys as { material?: unknown };
    const own: Entry = typeof of === "string" ? { element: of } : of;
    const element = problem.create(elements, material === undefined ? of : { material, ...own }, { problem });
    const path = new Path(points, coordinates);
    if (path.length === 0) return element;
    const phase: Crack["phase"] = (positions, p) =>
      Math.min(1, Math.exp(1 - path.distance(positions, p) / lengthScale));
    const crack: Crack = {
      phase,
      intact: (positions, p) => (1 - residual) * (1 - phase(positions, p)) ** 2 + residual,
    };
    return {
      ...element,
      bind(context) {
        checkCells(context, path, lengthScale);
        const inner =
          own.material === undefined
            ? context
            : { ...context, material: () => problem.material(own.material as Entry | string) };
        const terms = [element.bind(inner)].flat();
        checkReach(context, terms[0].fields[0].basis, path, lengthScale);
        return terms.map((term) => degraded(context.mesh, term, crack));
      },
    };
  },
});

import {
  type Basis,
  CellPoints,
  type Derivative,
  DERIVATIVES,
  type Functional,
  functionalAt,
  linearType,
  type Patches,
  type Region,
  Rule,
  Shapes,
  sideRule,
} from "voigt/core";

/** Sides that meet at more than about 25° are on different faces, with different reactions. */
const SMOOTH = 0.9;

type Sum = Map<number, number>;

/** The means of the functions round one node of a face, weighted by the node's linear hat function. */
interface Mean {
  readonly direction: number[];
  /** The nodes that an edge of the patches leads to, each with the number of patches on that edge. */
  readonly neighbours: Map<Mean, number>;
  measure: number;
  readonly moment: number[];
  /** For each derivative asked for. */
  readonly sums: Sum[];
}

function addTo(sum: Sum, other: Sum, factor: number): Sum {
  if (factor !== 0) for (const [index, weight] of other) sum.set(index, (sum.get(index) ?? 0) + factor * weight);
  return sum;
}

const centreOf = ({ moment, measure }: Mean): number[] => moment.map((value) => value / measure);

function meansOver(basis: Basis, { cells, sides, dimension }: Patches, derivatives: Derivative[]): Map<number, Mean[]> {
  const { mesh } = basis;
  const points = new CellPoints(mesh);
  const shapes = new Shapes();
  const functions = new Int32Array(basis.widest);
  const columns = derivatives.map((name) => DERIVATIVES.indexOf(name));
  const byNode = new Map<number, Mean[]>();
  cells.forEach((cell, item) => {
    const type = linearType(mesh.type(cell).shape);
    const nodes = mesh.nodesOf(cell);
    const rule = sides
      ? sideRule(type.shape, dimension, sides[item], 2 * basis.degree(cell) + 1)
      : basis.rule(cell, "mass");
    const corners = sides ? type.sides[dimension][sides[item]].corners : type.sides[0].map((_, a) => a);
    basis.evaluate(points.moveTo(cell, rule), Math.max(...derivatives.map(({ length }) => length)), shapes);
    const count = basis.functions(cell, functions);
    const hats = rule.shapes(type);
    let direction = [1, 0, 0];
    if (sides && dimension === 2) direction = [...points.normal.subarray(0, 3)];
    if (sides && dimension === 1) {
      const [from, to] = corners.map((a) => mesh.position(nodes[a]));
      const chord = to.map((value, k) => value - from[k]);
      direction = chord.map((value) => value / Math.hypot(...chord));
    }
    const means = corners.map((a) => {
      if (!byNode.has(nodes[a])) byNode.set(nodes[a], []);
      const known = byNode.get(nodes[a])!;
      let mean = known.find(
        (other) => Math.abs(other.direction.reduce((sum, n, k) => sum + n * direction[k], 0)) > SMOOTH,
      );
      if (!mean) {
        mean = { direction, neighbours: new Map(), measure: 0, moment: [0, 0, 0], sums: columns.map(() => new Map()) };
        known.push(mean);
      }
      for (let p = 0; p < points.count; p++) {
        const weight = points.weight[p] * hats[4 * (p * type.size + a)];
        mean.measure += weight;
        for (let k = 0; k < 3; k++) mean.moment[k] += weight * points.position[3 * p + k];
        mean.sums.forEach((sum, c) => {
          for (let f = 0; f < count; f++) {
            const value = shapes.values[(p * count + f) * shapes.stride + columns[c]];
            if (value !== 0) sum.set(functions[f], (sum.get(functions[f]) ?? 0) + weight * value);
          }
        });
      }
      return mean;
    });
    means.forEach((mean, a) => {
      for (const other of new Set([means.at(a - 1)!, means[(a + 1) % means.length]]))
        mean.neighbours.set(other, (mean.neighbours.get(other) ?? 0) + 1);
    });
  });
  return byNode;
}

/**
 * Shares the means on the rim of each face among their inner neighbours. The next face has means of its own there, and
 * so many conditions on the few particles of a corner would lock it.
 */
function withoutRims(means: Mean[], dimension: number): Mean[] {
  const isOnRim = ({ neighbours }: Mean): boolean =>
    dimension === 1 ? neighbours.size === 1 : [...neighbours.values()].includes(1);
  const rim = new Set(means.filter(isOnRim));
  const merged = new Set<Mean>();
  for (const mean of rim) {
    let near = [...mean.neighbours.keys()];
    if (near.every((other) => rim.has(other))) near = near.flatMap(({ neighbours }) => [...neighbours.keys()]);
    const heirs = new Set(near.filter((other) => !rim.has(other)));
    for (const heir of heirs) {
      heir.measure += mean.measure / heirs.size;
      mean.moment.forEach((value, k) => (heir.moment[k] += value / heirs.size));
      mean.sums.forEach((sum, c) => addTo(heir.sums[c], sum, 1 / heirs.size));
      merged.add(mean);
    }
  }
  for (const mean of merged) for (const other of mean.neighbours.keys()) other.neighbours.delete(mean);
  return means.filter((mean) => !merged.has(mean));
}

/**
 * A slope on an edge in the plane. Its part along the edge is a difference of the neighbours' mean values. Where the
 * value is held too, both slopes then come down to the one across the edge, and the edge does not lock.
 */
function slopeOnEdge(mean: Mean, axis: number): Sum {
  if (mean.neighbours.size === 0) return addTo(new Map(), mean.sums[1 + axis], 1 / mean.measure);
  const [before, after = mean] = mean.neighbours.keys();
  const [dx, dy] = [0, 1].map((k) => centreOf(after)[k] - centreOf(before)[k]);
  const square = dx * dx + dy * dy;
  const [along, across] = [[dx, dy][axis] / square, [dy, -dx][axis] / square];
  const sum = addTo(new Map(), mean.sums[1], (across * dy) / mean.measure);
  addTo(sum, mean.sums[2], (-across * dx) / mean.measure);
  addTo(sum, after.sums[0], along / after.measure);
  return addTo(sum, before.sums[0], -along / before.measure);
}

/**
 * Holds a region for a basis whose functions do not interpolate. Holding it at the nodes would let it bulge between
 * them, and holding it at more points would lock it. Here its weighted mean round each node is held, so that no
 * reaction that varies linearly between nodes does any work: the mortar method, which keeps the rate of convergence.
 */
export function holdInTheMean(basis: Basis, region: Region, derivative: Derivative): Functional[] {
  const { mesh } = basis;
  const body = mesh.cells();
  const patches = region.highestPatches(body);
  const isEdgeSlope = mesh.dimension === 2 && patches.dimension === 1 && ["x", "y"].includes(derivative);
  const byNode = meansOver(basis, patches, isEdgeSlope ? ["", "x", "y"] : [derivative]);
  let kept = [...byNode.values()].flat();
  // Each order of derivative takes in one more row of particles, and so meets the next face one node sooner.
  for (let row = 0; row <= derivative.length && patches.sides && patches.dimension > 0; row++)
    kept = withoutRims(kept, patches.dimension);
  const means = new Set(kept);
  const functionals = kept.map((mean): Functional => {
    const sum = isEdgeSlope
      ? slopeOnEdge(mean, derivative === "x" ? 0 : 1)
      : addTo(new Map(), mean.sums[0], 1 / mean.measure);
    // The largest weight comes first, so that it is the one eliminated.
    const terms = [...sum].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
    return {
      functions: terms.map(([index]) => index),
      weights: terms.map(([, weight]) => weight),
      position: centreOf(mean),
    };
  });

  // Nodes in none of those patches are held one by one, and so are the ends of edges, where a plate's reaction is a force.
  const nodes = new Set(region.nodes());
  const holdsEnds = patches.dimension === 1 && derivative === "";
  const done = new Set(
    [...byNode].flatMap(([node, own]) => (holdsEnds && own.some((mean) => !means.has(mean)) ? [] : node)),
  );
  for (const cell of body) {
    const { parents, local } = mesh.type(cell);
    const own = mesh.nodesOf(cell);
    own.forEach((node, a) => {
      if (!nodes.has(node) || done.has(node)) return;
      done.add(node);
      if (parents[a].length > 1 && parents[a].every((end) => nodes.has(own[end]))) return;
      functionals.push(functionalAt(basis, { cell, rule: new Rule(local.slice(3 * a, 3 * a + 3)) }, derivative));
    });
  }
  return functionals;
}

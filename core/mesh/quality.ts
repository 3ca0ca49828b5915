import { ModelError } from "../errors.js";
import { CellPoints } from "./cell-points.js";
import { CELL_TYPES, type CellType } from "./cell-types.js";
import type { Mesh } from "./mesh.js";
import { gaussRule, stiffnessRule, type Rule } from "./quadrature.js";
import { facingAway } from "./sheets.js";

/** Whether the mesh lies in a plane of constant z. */
export const isFlat = (mesh: Mesh): boolean => mesh.high[2] - mesh.low[2] <= 1e-9 * mesh.size;

const exactRule = ({ shape, dimension }: CellType): Rule => gaussRule(shape, dimension === 3 ? 5 : 7);

/** The measure of each cell by the stiffness's rule, which `orientCells` finds on its way. */
const checkedMeasures = new WeakMap<Mesh, Float64Array>();

/** The volume, area or length of some cells, on their curved geometry. */
export function measure(mesh: Mesh, cells = mesh.cells(), ruleOf = exactRule): number {
  const points = new CellPoints(mesh);
  const rules = CELL_TYPES.map((type) => ruleOf(type));
  const known = ruleOf === stiffnessRule && !mesh.weighting ? checkedMeasures.get(mesh) : undefined;
  let total = 0;
  for (let k = 0; k < cells.length; k++) {
    const cell = cells[k];
    if (known && known[cell] > 0) {
      total += known[cell];
      continue;
    }
    points.moveTo(cell, rules[mesh.types[cell]]);
    let own = 0;
    for (let p = 0; p < points.count; p++) own += points.weight[p];
    total += Math.abs(own);
  }
  return total;
}

/**
 * Turns mirrored cells the right way out, in place: solids to a positive volume, flat cells anticlockwise about z,
 * and the cells of a surface in space to face the way that most of their sheet does.
 * @returns The cells that were turned, and those that are tangled: inside out or collapsed at an integration point.
 */
export function orientCells(mesh: Mesh): { mirrored: number[]; tangled: number[] } {
  const points = new CellPoints(mesh);
  const rules = CELL_TYPES.map((type) => stiffnessRule(type));
  const flat = mesh.dimension === 2 && isFlat(mesh);
  const mirrored: number[] = [];
  const tangled: number[] = [];
  const measures = new Float64Array(mesh.cellCount);
  checkedMeasures.set(mesh, measures);
  for (const cell of mesh.cells()) {
    const { count, weight, normal, inverse, rule } = points.moveTo(cell, rules[mesh.types[cell]]);
    let sum = 0;
    for (let p = 0; p < count; p++) {
      measures[cell] += weight[p];
      // 1/|∇ξ| is the cell's thickness across each reference direction; round-off leaves a collapsed cell some.
      let steepest = 0;
      for (let k = 0; k < 3 * mesh.dimension; k++) steepest = Math.max(steepest, Math.abs(inverse[9 * p + k]));
      if (steepest * mesh.size < 1e13) sum += Math.sign(weight[p] * rule.weights[p] * (flat ? normal[3 * p + 2] : 1));
    }
    if (sum === -count) mirrored.push(cell);
    else if (sum !== count) tangled.push(cell);
  }
  if (mesh.dimension === 2 && !flat) for (const cell of facingAway(mesh)) mirrored.push(cell);
  mirror(mesh, mirrored);
  return { mirrored, tangled };
}

/** The number that a face (or a plane cell's edge) has once its cell is mirrored. */
export function mirroredSide(mesh: Mesh, cell: number, side: number): number {
  const { sides, dimension, mirrored } = mesh.type(cell);
  const corners = sides[dimension - 1][side].corners.map((corner) => mirrored[corner]);
  return sides[dimension - 1].findIndex((other) => corners.every((corner) => other.corners.includes(corner)));
}

function mirror(mesh: Mesh, cells: readonly number[]): void {
  for (const cell of cells) {
    const nodes = mesh.nodesOf(cell);
    nodes.set(mesh.type(cell).mirrored.map((a) => nodes[a]));
  }
  const turned = new Set(cells);
  for (const { sides = [] } of mesh.groups.values()) {
    for (let i = 0; i < sides.length; i += 2)
      if (turned.has(sides[i])) (sides as Int32Array)[i + 1] = mirroredSide(mesh, sides[i], sides[i + 1]);
  }
}

export function tangledError(mesh: Mesh, cells: readonly number[]): ModelError {
  const tags = cells.slice(0, 10).map((cell) => mesh.cellTags[cell]);
  return new ModelError(
    "tangled-cell",
    `${mesh.source}: ${cells.length === 1 ? "cell" : `${cells.length} cells:`} ${tags.join(", ")}${cells.length > 10 ? ", …" : ""} ` +
      `${cells.length === 1 ? "is" : "are"} tangled or collapsed (the first has ${mesh.describeNode(mesh.nodesOf(cells[0])[0])}). ` +
      `Check the order of the nodes, or mesh again more finely there.`,
  );
}

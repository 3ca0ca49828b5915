import { type Lists, transposed } from "./incidence.js";
import type { Mesh } from "./mesh.js";

/** Where three or more cells meet, two carry on as one sheet if they turn by less than about 25°. */
const STRAIGHT = 0.9;

/** Twice a surface cell's area, as a vector along its normal. */
function areaVector(mesh: Mesh, cell: number): number[] {
  const nodes = mesh.nodesOf(cell);
  const span = (from: number, to: number): number[] =>
    [0, 1, 2].map((k) => mesh.coordinates[3 * nodes[to] + k] - mesh.coordinates[3 * nodes[from] + k]);
  const [a, b] = [span(0, 2), span(1, mesh.type(cell).corners === 4 ? 3 : 2)];
  return [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
}

/** Whether no two cells run along an edge in the same direction, so that all neighbours agree. */
function isConsistent(mesh: Mesh, round: Lists): boolean {
  const { connectivity, offsets } = mesh;
  const reachedFrom = new Int32Array(mesh.nodeCount).fill(-1);
  for (let node = 0; node < mesh.nodeCount; node++) {
    for (let i = round.start[node]; i < round.start[node + 1]; i++) {
      const first = offsets[round.items[i]];
      const { dimension, corners } = mesh.type(round.items[i]);
      for (let a = 0; dimension === 2 && a < corners; a++) {
        if (connectivity[first + a] !== node) continue;
        const next = connectivity[first + ((a + 1) % corners)];
        if (reachedFrom[next] === node) return false;
        reachedFrom[next] = node;
      }
    }
  }
  return true;
}

/** The cells of a surface in space that face the other way from the larger part of the sheet that they belong to. */
export function facingAway(mesh: Mesh): number[] {
  const { connectivity, offsets } = mesh;
  const round = transposed({ start: offsets, items: connectivity }, mesh.nodeCount);
  if (isConsistent(mesh, round)) return [];
  const corner = (cell: number, a: number): number => connectivity[offsets[cell] + (a % mesh.type(cell).corners)];

  /** The other cells on an edge, each with 1 if it faces the same way as the one that runs `from` → `to`, or −1. */
  const across = (cell: number, from: number, to: number): [number, number][] => {
    const found: [number, number][] = [];
    for (let i = round.start[from]; i < round.start[from + 1]; i++) {
      const other = round.items[i];
      const { dimension, corners } = mesh.type(other);
      for (let a = 0; other !== cell && dimension === 2 && a < corners; a++) {
        if (corner(other, a) === to && corner(other, a + 1) === from) found.push([other, 1]);
        if (corner(other, a) === from && corner(other, a + 1) === to) found.push([other, -1]);
      }
    }
    if (found.length < 2) return found;
    const own = areaVector(mesh, cell);
    return found.filter(([other, sign]) => {
      const area = areaVector(mesh, other);
      const product = area.reduce((sum, value, k) => sum + value * own[k], 0);
      return sign * product > STRAIGHT * Math.hypot(...area) * Math.hypot(...own);
    });
  };

  const facing = new Int8Array(mesh.cellCount);
  return [...mesh.cells(2)].flatMap((seed) => {
    if (facing[seed] !== 0) return [];
    facing[seed] = 1;
    const sheet = [seed];
    for (const cell of sheet) {
      for (let a = 0; a < mesh.type(cell).corners; a++) {
        for (const [other, sign] of across(cell, corner(cell, a), corner(cell, a + 1))) {
          if (facing[other] !== 0) continue;
          facing[other] = sign * facing[cell];
          sheet.push(other);
        }
      }
    }
    if (sheet.every((cell) => facing[cell] > 0)) return [];
    const vote = sheet.reduce((sum, cell) => sum + facing[cell] * Math.hypot(...areaVector(mesh, cell)), 0);
    return sheet.filter((cell) => facing[cell] === (vote < 0 ? 1 : -1));
  });
}

import { type ActionSetup, CELL_TYPES, type Mesh, type PartSetup, type Problem, type Setup, unitOf } from "voigt/core";
import type { Body, Scene, SceneAction, ScenePart } from "./data.js";

const MOST_CHARACTERS = 400;
/** Marks and arrows are merged in cubes of these shares of the model's size. */
const MARK_SPACING = 0.018;
const ARROW_SPACING = 0.075;
const LOCAL = 0.12;
/** A resultant below this share of the forces that make it up is round-off. */
const CANCELLED = 1e-10;

/** A value of the model, much as it was written. */
function written(value: unknown): string {
  if (Array.isArray(value)) return `[${value.slice(0, MOST_CHARACTERS).map(written).join(", ")}]`;
  return typeof value === "object" && value !== null ? `{ ${keysOf(value)} }` : String(value);
}

export function keysOf(entry: unknown, without: readonly string[] = []): string {
  if (typeof entry !== "object" || entry === null) return without.length > 0 ? "" : String(entry);
  const text = Object.entries(entry)
    .filter(([key]) => !without.includes(key))
    .map(([key, value]) => `${key}: ${written(value)}`)
    .join(", ");
  return text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
}

export function derivedParameters({ data, scope }: Problem): Scene["parameters"] {
  return Object.entries(data.parameters).flatMap(([name, source]) => {
    if (typeof source !== "string" || scope.isWord(name) || scope.parse(source).kind === "number") return [];
    const { value, units } = scope.lookUp(name);
    return { name, value: value.value, unit: typeof units === "string" ? "" : unitOf(units) };
  });
}

export function describePart({ part, measure, mass }: PartSetup, mesh: Mesh, usesUnits: boolean): ScenePart {
  const counts = new Int32Array(CELL_TYPES.length);
  for (const cell of part.cells) counts[mesh.types[cell]]++;
  return {
    name: part.name,
    keys: keysOf(part.entry, ["element", "on"]),
    cells: CELL_TYPES.flatMap(({ id, name }) => (counts[id] ? { name, count: counts[id] } : [])),
    measure,
    measureUnit: usesUnits ? ["", "m", "m²", "m³"][mesh.type(part.cells[0]).dimension] : "",
    mass,
  };
}

/** Rows that begin with a position, gathered by the cube that they lie in. The positions become those of the body. */
function gathered(rows: readonly number[], width: number, spacing: number, { centre, size }: Body): number[][][] {
  const cubes = new Map<number, number[][]>();
  for (let i = 0; i < rows.length; i += width) {
    const row = rows.slice(i, i + width);
    let key = 0;
    for (let k = 0; k < 3; k++) key = 1024 * key + Math.round((row[k] = (row[k] - centre[k]) / size) / spacing);
    if (!cubes.get(key)?.push(row)) cubes.set(key, [row]);
  }
  return [...cubes.values()];
}

const rounded = (row: number[]): number[] => row.map((value) => Math.round(value * 1e4) / 1e4);
const sumOf = (rows: number[][]): number[] => rows[0].map((_, k) => rows.reduce((sum, row) => sum + row[k], 0));

export function describeAction(action: ActionSetup, setups: ReadonlyMap<string, Setup>, body: Body): SceneAction {
  const { role, type, entry, region, held, places, forces } = action;
  const cubes = gathered(forces, 6, ARROW_SPACING, body);
  const all = cubes.flat();
  const lengthOf = (row: number[]): number => Math.hypot(row[3], row[4], row[5]);
  const meanOf = (rows: number[][]): number[] => sumOf(rows).map((sum) => sum / rows.length);
  const gross = all.reduce((sum, row) => sum + lengthOf(row), 0);
  const mean = gross > 0 ? meanOf(all) : undefined;
  // A force on a small patch, such as a hole's wall, shows better as the patch with one arrow.
  const isLocal =
    mean !== undefined &&
    lengthOf(mean) * all.length > 0.98 * gross &&
    all.every(([x, y, z]) => Math.hypot(x - mean[0], y - mean[1], z - mean[2]) < LOCAL);
  const arrows = (isLocal ? [mean] : cubes.map(meanOf)).filter(
    (row) => lengthOf(row) > (CANCELLED * gross) / all.length,
  );
  return {
    role,
    type,
    region: region.name,
    keys: keysOf(entry, ["type", "on", "in"]),
    analyses: [...setups].filter(([, { actions }]) => actions.includes(action)).map(([name]) => name),
    held,
    resultant:
      mean &&
      sumOf(all)
        .slice(3)
        .map((force) => (Math.abs(force) > CANCELLED * gross ? force : 0)),
    places: mean && !isLocal ? [] : gathered(places, 3, MARK_SPACING, body).map(([first]) => rounded(first)),
    arrows: arrows.map((row) => rounded(row.map((value, k) => (k < 3 ? value : value / lengthOf(row))))),
  };
}

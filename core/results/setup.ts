import type { Part } from "../contracts/action.js";
import { VoigtError } from "../errors.js";
import { valueOf } from "../material/properties.js";
import { CellPoints } from "../mesh/cell-points.js";
import type { CellType } from "../mesh/cell-types.js";
import type { Mesh } from "../mesh/mesh.js";
import { gaussRule, type Rule, sideRule, stiffnessRule } from "../mesh/quadrature.js";
import { measure } from "../mesh/quality.js";
import type { Region } from "../mesh/region.js";
import { inspectTerm, massOf, translationsOf } from "../run/inspect.js";
import type { PlacedAction } from "../run/structure.js";
import type { System } from "../run/system.js";

export interface PartSetup {
  readonly part: Part;
  /** Its length, area or volume. */
  readonly measure: number;
  /** None without a density. */
  readonly mass?: number;
}

export interface ActionSetup extends Pick<PlacedAction, "key" | "type" | "entry" | "region"> {
  readonly role: "support" | "load";
  /** The components that it constrains. */
  readonly held: readonly string[];
  /** x, y and z of the places where it acts. */
  readonly places: readonly number[];
  /** For an applied force: a position and then a force, for each face or cell, on the undeformed body at full size. */
  readonly forces: readonly number[];
}

/** The model as one analysis understood it. */
export interface Setup {
  readonly mesh: Mesh;
  readonly parts: readonly PartSetup[];
  readonly actions: readonly ActionSetup[];
}

/** So many cells are each nearly straight, and one point of each measures them to about four digits. */
const MANY_CELLS = 20_000;
const FEW_CELLS = 100;
const FEWEST_CELLS = 4;
const SIDE_DEGREE = 19;

/** What the analysis never needed, such as a load at full size or a density, may be out of its range. */
function ifValid<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof VoigtError) return undefined;
    throw error;
  }
}

function weigh(system: System, part: Part): PartSetup {
  const { mesh } = system.structure.problem;
  const { cells, material } = part;
  const mass = ifValid(() => massOf(system, part));
  const density = material?.properties.density;
  // The analysis has often weighed the part already, which spares a second pass over its cells.
  if (mass && density?.uniform && mesh.type(cells[0]).dimension === 3)
    return { part, mass, measure: mass / valueOf(density)[0] };
  const ruleOf = (type: CellType): Rule => (cells.length > MANY_CELLS ? gaussRule(type.shape, 1) : stiffnessRule(type));
  return { part, mass, measure: measure(mesh, cells, ruleOf) };
}

/** Points between the nodes of a region's sides, where one cell may span a whole plate. */
function alongSides({ structure: { parts } }: System, region: Region): number[] {
  const { mesh } = region;
  if (mesh.cellCount > FEW_CELLS || mesh.dimension < 2) return [];
  const body = Int32Array.from(parts.flatMap(({ cells }) => [...cells]));
  const { cells, sides, dimension } = region.patches(mesh.type(body[0]).dimension - 1, body);
  const points = new CellPoints(mesh);
  return [...cells].flatMap((cell, item) => {
    points.moveTo(cell, sideRule(mesh.type(cell).shape, dimension, sides![item], SIDE_DEGREE));
    return [...points.position.subarray(0, 3 * points.count)];
  });
}

function placesOf(system: System, action: PlacedAction): number[] {
  const { region } = action;
  const { mesh } = region;
  if (region.point) return [...region.point];
  const { addends = [], regions = [] } = system.held.get(action) ?? {};
  const isWhole = region.nodes().length === mesh.nodeCount;
  if (isWhole && regions.length === 0)
    return addends.flatMap((addend) => (addend.field.basis.nodal ? mesh.position(addend.function) : []));
  const isSmooth = system.layout.fields.some(({ basis }) => !basis.nodal);
  return (regions.length > 0 ? regions : [region]).flatMap((where) => [
    ...[...where.nodes()].flatMap((node) => mesh.position(node)),
    ...(isSmooth ? alongSides(system, where) : []),
  ]);
}

/** Each item's force is the work that it does in a unit translation, which holds on any basis. */
function forcesOf(system: System, index: number): number[] {
  const { actions, terms, problem } = system.structure;
  const { mesh } = problem;
  const { region } = actions[index];
  const applied = terms.filter(({ term, action }) => action === index && term.external);
  if (applied.length === 0) return [];
  const isLoaded = new Uint8Array(mesh.nodeCount);
  for (const node of region.nodes()) isLoaded[node] = 1;
  const forces: number[] = [];
  const translations = translationsOf(system);
  for (const { term } of applied) {
    inspectTerm(system, term, "forces", (item, { residual, size }, unknowns) => {
      const cell = term.cells[item];
      let count = 0;
      const at = forces.push(0, 0, 0) - 3;
      for (let i = mesh.offsets[cell]; i < mesh.offsets[cell + 1]; i++) {
        const node = mesh.connectivity[i];
        for (let k = 0; k < 3; k++) forces[at + k] += isLoaded[node] * mesh.coordinates[3 * node + k];
        count += isLoaded[node];
      }
      for (let k = 0; k < 3; k++) {
        const inCell = count > 0 ? forces[at + k] / count : mesh.coordinates[3 * mesh.nodesOf(cell)[0] + k];
        forces[at + k] = region.point?.[k] ?? inCell;
      }
      for (const translation of translations) {
        let force = 0;
        for (let i = 0; translation && i < size; i++) force -= residual[i] * translation[unknowns[i]];
        forces.push(force);
      }
      // One arrow on a cell that spans the body would pass for a point load.
      if (mesh.cellCount <= FEWEST_CELLS && !region.point && count === mesh.type(cell).size) {
        const { position, count: spots } = new CellPoints(mesh).moveTo(cell, gaussRule(mesh.type(cell).shape, 11));
        const share = forces
          .splice(at)
          .slice(3)
          .map((force) => force / spots);
        for (let p = 0; p < spots; p++) forces.push(...position.subarray(3 * p, 3 * p + 3), ...share);
      }
    });
  }
  return forces;
}

/** @param known Parts and actions of other analyses of the run, which are not worked out again. */
export function setupOf(system: System, known: readonly Setup[] = []): Setup {
  const { parts, actions, problem } = system.structure;
  const { mesh } = problem;
  const alike = known.filter((setup) => setup.mesh === mesh);
  return {
    mesh,
    parts: parts.map(
      (part) =>
        alike.flatMap((setup) => setup.parts).find((other) => other.part.name === part.name) ?? weigh(system, part),
    ),
    actions: actions.flatMap((action, index): ActionSetup | [] => {
      const { key, type, entry, region, active } = action;
      if (!active) return [];
      return (
        alike.flatMap((setup) => setup.actions).find((other) => other.entry === entry) ?? {
          key,
          type,
          entry,
          region,
          role: key.startsWith("supports") ? "support" : "load",
          held: [
            ...new Set(system.held.get(action)?.addends.map(({ field, component }) => field.components[component])),
          ],
          places: placesOf(system, action),
          forces: ifValid(() => forcesOf(system, index)) ?? [],
        }
      );
    }),
  };
}

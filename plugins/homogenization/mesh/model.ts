import {
  type Constraints,
  type Entry,
  entry,
  type Field,
  materials,
  Mesh,
  oriented,
  type Problem,
  type Property,
  shared,
  sharedCopy,
  supports,
  uniformProperty,
  z,
} from "voigt/core";
import type { Grain, MeshedCell } from "../contracts.js";
import { cross, dot, unit } from "../orientation.js";
import { ELASTICITY, range } from "../physics.js";
import type { Boundary } from "./pairing.js";

export const CONDITIONS = ["periodic", "uniform-strain", "uniform-traction"] as const;
export type Conditions = (typeof CONDITIONS)[number];

/** The driver of one tensor component of the mean strain. */
export const strainDriver = (component: number): string => `mean strain ${ELASTICITY.components[component]}`;

const array = <T>(Kind: new (length: number) => T, meaning: string): z.ZodType<T> =>
  z.custom<T>((value) => value instanceof Kind, "Only a homogenization can give this.").meta({ description: meaning });

/** Holds one node, and so much of two others as stops the body turning. */
function holdRigidMotion(constraints: Constraints, field: Field, mesh: Mesh, first: number, turns: boolean): void {
  const hold = (node: number, direction: readonly number[]): void =>
    constraints.add(
      direction.map((weight, component) => ({ field, function: node, component, weight })),
      {},
    );
  field.components.forEach((_, i) =>
    hold(
      first,
      field.components.map((_, k) => Number(k === i)),
    ),
  );
  if (!turns) return;
  const from = (node: number): number[] =>
    mesh.position(node).map((value, k) => value - mesh.coordinates[3 * first + k]);
  const nodes = range(mesh.nodeCount).filter((node) => constraints.has(field, node));
  const farthest = (measure: (offset: number[]) => number[]): number => {
    const sizes = nodes.map((node) => measure(from(node))).map((v) => dot(v, v));
    return nodes[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b)))];
  };
  const second = farthest((offset) => offset);
  const third = farthest((offset) => cross(offset, from(second)));
  const normal = unit(cross(from(second), from(third)));
  hold(second, normal);
  hold(second, unit(cross(normal, from(second))));
  hold(third, normal);
}

export const cellBoundary = supports.define({
  name: "cell-boundary",
  internal: true,
  summary: "The boundary of a cell, as a homogenization sets it up; not for model files",
  parameters: {
    conditions: z.enum(CONDITIONS).describe("How it is held"),
    faces: array(Uint8Array, "The faces that each node is on"),
    leaders: array(Int32Array, "The node that stands for each node's periodic images"),
  },
  create: ({ conditions, faces, leaders }) => ({
    physics: ["mechanics", "heat"],
    constrain(constraints, { fields: [field], mesh, body }) {
      const isElastic = field.components.length === 3;
      const tie = (node: number, other?: number): void => {
        const offset = mesh
          .position(node)
          .map((value, k) => value - (other === undefined ? 0 : mesh.coordinates[3 * other + k]));
        field.components.forEach((_, component) => {
          const addends = [node, other ?? []]
            .flat()
            .map((at, k) => ({ field, function: at, component, weight: 1 - 2 * k }));
          const drivers = range(isElastic ? 3 : 0).map((j) => [
            strainDriver(ELASTICITY.slots[3 * component + j]),
            offset[j],
          ]);
          constraints.add(addends, Object.fromEntries(drivers));
        });
      };
      const onFaces = range(mesh.nodeCount).filter((node) => faces[node] && constraints.has(field, node));
      if (conditions === "uniform-strain") return onFaces.forEach((node) => tie(node));
      // A leader may lie in a void, so the first image that has unknowns leads.
      const firsts = new Map<number, number>();
      for (const node of conditions === "periodic" ? onFaces : []) {
        if (firsts.has(leaders[node])) tie(node, firsts.get(leaders[node]));
        else firsts.set(leaders[node], node);
      }
      holdRigidMotion(constraints, field, mesh, mesh.nodesOf(body[0])[0], isElastic && conditions !== "periodic");
    },
  }),
});

export const cellPhase = materials.define({
  name: "cell-phase",
  internal: true,
  summary: "A phase whose grains differ in orientation, as a homogenization sets it up; not for model files",
  parameters: {
    grains: array(Int32Array, "The grain of each cell"),
    rows: array(
      Float64Array,
      "For each grain, or once for all: the material's axes, or else its stiffness or conductivity",
    ),
    width: z.literal([6, 9, 36]).describe("The numbers in a row"),
    material: entry("The material to turn").optional(),
  },
  create({ grains, rows, width, material }, { problem }) {
    const property: Property =
      rows.length === width
        ? uniformProperty(rows)
        : {
            size: width,
            uniform: false,
            at(point, out) {
              for (let i = 0, first = width * (grains[point.cell] ?? 0); i < width; i++) out[i] = rows[first + i];
            },
          };
    if (material) return oriented(problem.material(material), property);
    return { properties: { [width === 36 ? "stiffness" : "conductivity"]: property } };
  },
});

export interface CellModel {
  readonly problem: Problem;
  /** The grain of each of its cells, and the phase of each of its parts. */
  readonly grains: Int32Array;
  readonly phases: readonly number[];
}

/** What a grain is made of: a row for `cell-phase`, and the material if that row is its axes. Nothing for a void. */
export type Filling = { readonly row: readonly number[]; readonly material?: Entry | string } | undefined;

/** A cell as an ordinary model: its solid cells, a part for each phase, and its boundary as a support. */
export function cellModel(
  problem: Problem,
  { mesh, grains: all }: MeshedCell,
  kinds: readonly Grain[],
  fillings: readonly Filling[],
  element: string,
  boundary: Boundary & { readonly conditions: Conditions },
): CellModel {
  const cells = mesh.cells().filter((cell) => fillings[all[cell]] !== undefined);
  const grains = cells.map((cell) => all[cell]);
  const offsets = shared(Int32Array, cells.length + 1);
  cells.forEach((cell, k) => (offsets[k + 1] = offsets[k] + mesh.type(cell).size));
  const connectivity = shared(Int32Array, offsets[cells.length]);
  cells.forEach((cell, k) => connectivity.set(mesh.nodesOf(cell), offsets[k]));
  const phases = [...new Set([...new Set(grains)].map((grain) => kinds[grain].phase))].sort((a, b) => a - b);
  const indices = Int32Array.from(cells.keys());
  const solid = new Mesh({
    ...mesh.data,
    types: sharedCopy(
      Uint8Array,
      cells.map((cell) => mesh.types[cell]),
    ),
    cellTags: new Float64Array(cells).map((cell) => mesh.cellTags[cell]),
    offsets,
    connectivity,
    groups: new Map(
      phases.map((phase) => [`phase ${phase + 1}`, { cells: indices.filter((k) => kinds[grains[k]].phase === phase) }]),
    ),
  });
  const parts = phases.map((phase) => {
    const own = fillings.filter((_, grain) => kinds[grain].phase === phase);
    const { row, material } = own[0]!;
    const scale = Math.max(...row.map(Math.abs));
    const isUniform = own.every((other) => other!.row.every((value, i) => Math.abs(value - row[i]) <= 1e-12 * scale));
    const rows = Float64Array.from(isUniform ? row : fillings.flatMap((filling) => filling?.row ?? row));
    return {
      on: `phase ${phase + 1}`,
      element,
      material: { type: cellPhase.name, grains, rows, width: row.length, material },
    };
  });
  const data = { parts, supports: [{ type: cellBoundary.name, ...boundary }], loads: [] };
  return { problem: problem.variant({ data, mesh: solid }), grains, phases };
}

import type { CellName, Mesh } from "voigt/core";

const MOST_FIELDS = 16;

/** The plainest element type of each cell that decks have. */
// prettier-ignore
export const ELEMENT_OF_CELL: Partial<Record<CellName, string>> = {
  tri3: "CPS3", tri6: "CPS6", quad4: "CPS4", quad8: "CPS8",
  tet4: "C3D4", tet10: "C3D10", wedge6: "C3D6", wedge15: "C3D15", hex8: "C3D8", hex20: "C3D20",
};

/** Data lines of at most sixteen values, as Abaqus and CalculiX require. */
export function dataLines(values: ArrayLike<number | string>, perLine = MOST_FIELDS, joint = "\n"): string {
  const all = Array.from(values);
  const lines: string[] = [];
  for (let first = 0; first < all.length; first += perLine) lines.push(all.slice(first, first + perLine).join(", "));
  return lines.join(joint);
}

export const tagsOf = (indices: ArrayLike<number>, tags: ArrayLike<number>): number[] =>
  Array.from(indices, (index) => tags[index]);

export function nodeCard(mesh: Mesh, nodes: Iterable<number>, format: (value: number) => string): string {
  const lines = Array.from(nodes, (node) => `${mesh.nodeTags[node]}, ${mesh.position(node).map(format).join(", ")}`);
  return `*NODE\n${lines.join("\n")}`;
}

export function elementCard(mesh: Mesh, cells: Iterable<number>, parameters: string): string {
  const lines = Array.from(cells, (cell) =>
    dataLines([mesh.cellTags[cell], ...tagsOf(mesh.nodesOf(cell), mesh.nodeTags)], MOST_FIELDS, ",\n"),
  );
  return `*ELEMENT, ${parameters}\n${lines.join("\n")}`;
}

export function cellsByType(mesh: Mesh, cells: Int32Array): [CellName, Int32Array][] {
  const names = new Set(Array.from(cells, (cell) => mesh.type(cell).name));
  return [...names].map((name) => [name, cells.filter((cell) => mesh.type(cell).name === name)]);
}

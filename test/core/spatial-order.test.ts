import { expect, test } from "vitest";
import { inSpatialOrder, open } from "voigt";

test("a mesh stored in spatial order has the same cells, sides and groups under its tags", async () => {
  const { mesh } = await open(
    { voigt: 1, mesh: { type: "box", cell: "tet4", divisions: [20, 10, 9] } },
    { threads: 1 },
  );
  const meaning = ({ groups, cellTags, nodeTags }, of) => ({
    cells: Array.from(cellTags, (tag, cell) => `${tag}: ${[...of.nodesOf(cell)].map((node) => nodeTags[node])}`).sort(),
    nodes: Array.from(nodeTags, (tag) => `${tag}: ${of.position(of.nodeOfTag(tag))}`).sort(),
    groups: [...groups].map(([name, { nodes = [], cells = [], sides = [] }]) => [
      name,
      Array.from(nodes, (node) => nodeTags[node]).sort(),
      Array.from(cells, (cell) => cellTags[cell]).sort(),
      Array.from(sides, (value, i) => (i % 2 ? value : cellTags[value])),
    ]),
  });
  const ordered = inSpatialOrder(mesh);
  expect(ordered.nodeTags).not.toEqual(mesh.nodeTags);
  expect(JSON.stringify(meaning(ordered, ordered))).toBe(JSON.stringify(meaning(mesh, mesh)));
});

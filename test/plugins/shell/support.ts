import { definePlugin, MeshBuilder, meshSources } from "voigt";

/** Options that make the mesh `{ type: "given" }` these cells on these nodes. */
export const withMesh = (nodes, cells) => ({
  threads: 1,
  plugins: [
    definePlugin({
      name: "given",
      provides: [
        meshSources.define({
          name: "given",
          summary: "",
          parameters: {},
          create() {
            const builder = new MeshBuilder("the test's mesh");
            for (const [x, y, z] of nodes) builder.addNode(x, y, z);
            for (const cell of cells) builder.addCell(cell.length === 3 ? "tri3" : "quad4", cell);
            return builder.build();
          },
        }),
      ],
    }),
  ],
});

/** A cross-section of segments in the y-z plane, drawn along x in triangles. `order` may reorder a cell's nodes. */
export function extruded(points, segments, length, divisions, order = (cell) => cell) {
  const n = points.length;
  const nodes = Array.from({ length: divisions + 1 }, (_, i) =>
    points.map(([y, z]) => [(length * i) / divisions, y, z]),
  ).flat();
  const cells = Array.from({ length: divisions }, (_, i) =>
    segments.flatMap(([a, b]) => [
      [i * n + a, i * n + n + a, i * n + n + b],
      [i * n + a, i * n + n + b, i * n + b],
    ]),
  ).flat();
  return withMesh(nodes, cells.map(order));
}

export const chain = (from, to) => Array.from({ length: to - from }, (_, i) => [from + i, from + i + 1]);
export const isotropic = (E, nu, more = {}) => ({ type: "isotropic", E, nu, ...more });
export const ply = {
  type: "orthotropic",
  E1: 25,
  E2: 1,
  E3: 1,
  nu12: 0.25,
  nu13: 0.25,
  nu23: 0.25,
  G12: 0.5,
  G13: 0.5,
  G23: 0.2,
  density: 1,
};
export const given = { type: "given" };
export const edges = ["xmin", "xmax", "ymin", "ymax"];

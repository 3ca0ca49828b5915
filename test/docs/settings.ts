// What the manual's snippets take for granted: the rest of a model round a fragment, and the files that commands name.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

const steel = { type: "isotropic", E: "210 GPa", nu: 0.3, density: "7850 kg/m^3" };
const carbon = { type: "transversely-isotropic", E1: 140e9, E2: 10e9, nu12: 0.3, nu23: 0.45, G12: 5e9, density: 1600 };

const solid = {
  mesh: { type: "box", size: [0.1, 0.02, 0.02], divisions: [4, 1, 1] },
  materials: { steel, carbon },
  parts: [{ element: "solid", material: "steel" }],
  supports: [{ on: "xmin", fix: "all" }],
  loads: [{ on: "xmax", type: "force", value: [1e3, 0, 0] }],
  analyses: { check: { type: "static" } },
};
const flat = { ...solid, mesh: { type: "rectangle", cell: "tri3", divisions: 6 } };
const plate = {
  ...flat,
  mesh: { type: "rectangle", cell: "quad4", divisions: 4 },
  parts: [{ element: "plate", material: "steel", thickness: 0.002, theory: "classical" }],
  supports: [{ type: "letters", edges: "SSSS", inPlane: "both" }],
  loads: [],
};
const beam = {
  ...solid,
  parameters: { L: 1 },
  mesh: { type: "line", divisions: 8 },
  parts: [{ element: "beam", material: "steel", thickness: 0.01, width: 0.02 }],
  supports: [
    { type: "letters", edges: "SS" },
    { type: "damping", ratio: 0.05, frequency: 23 },
  ],
  loads: [{ type: "line-load", value: [0, 0, 15] }],
};
const bracket = { ...solid, mesh: { file: "meshes/bracket.msh", unit: "mm" }, loads: [] };

/** The fragment's top-level keys in place of a model's. Materials are added to the model's. */
const within = (model) => (fragment) => ({
  ...model,
  ...fragment,
  materials: { ...model.materials, ...fragment.materials },
});

/** The model for a fragment, by a piece of its text. Any other is put in a solid bar. */
const FRAGMENTS = [
  ["type: homogenization", (fragment) => fragment],
  ["choose: ends", within({ ...solid, parameters: { ends: "clamped" } })],
  ["wound:", (materials) => within(solid)({ materials, parts: [{ element: "solid", material: "wound" }] })],
  ["file: bracket", within({ ...bracket, supports: [{ on: "z == 0", fix: "all" }] })],
  ["on: lug", (own) => within(bracket)({ ...own, supports: [{ on: "bolts", fix: "all" }, ...own.supports] })],
  [
    "on: web",
    ({ parts: [web, skin] }) => ({
      ...flat,
      mesh: { ...flat.mesh, map: ["x", 0, "y"] },
      parts: [
        { ...web, on: "x <= 0.5" },
        { ...skin, on: "x >= 0.5" },
      ],
    }),
  ],
  [
    "element: cracked",
    within({
      ...flat,
      mesh: {
        ...flat.mesh,
        size: [0.4, 0.2],
        origin: [0, 0.35],
        divisions: [56, 28],
        map: ["y", "0.5 * sin(x / 0.5)", "0.5 * cos(x / 0.5)"],
      },
    }),
  ],
  ["type: direct-iteration", within(plate)],
  ["type: through-thickness", within({ ...plate, loads: [{ type: "pressure", value: 10 }] })],
  ["element: equations", (fragment) => fragment],
  ["type: frequency-response", within(beam)],
  ["type: letters", within(plate)],
  ["element: plate", within({ ...plate, loads: [{ type: "pressure", value: 10 }] })],
];

export const modelAround = (text, fragment) => ({
  voigt: 1,
  ...(FRAGMENTS.find(([piece]) => text.includes(piece))?.[1] ?? within(solid))(fragment),
});

const DECK = `*NODE
${[0, 1, 2, 3, 4, 5, 6, 7].map((n) => `${n + 1}, ${(n ^ (n >> 1)) & 1}, ${(n >> 1) & 1}, ${n >> 2}`).join("\n")}
*ELEMENT, TYPE=C3D8, ELSET=ALL
1, 1, 2, 3, 4, 5, 6, 7, 8
*NSET, NSET=BASE
1, 2, 3, 4
*MATERIAL, NAME=STEEL
*ELASTIC
210000, 0.3
*SOLID SECTION, ELSET=ALL, MATERIAL=STEEL
*STEP
*STATIC
*BOUNDARY
BASE, 1, 3
*CLOAD
7, 3, 100
*END STEP
`;

/** Writes the files that a page's snippets name without showing. */
export function furnish(folder) {
  const files = {
    "deck.inp": DECK,
    "model.yaml": JSON.stringify({
      voigt: 1,
      parameters: { rise: "20 mm", depth: "10 mm" },
      ...solid,
      mesh: { ...solid.mesh, size: [0.1, "rise", "depth"] },
      outputs: { stretch: "max(check.displacement.x)" },
    }),
    "cases.csv": "rise [mm]\n20\n30\n",
    "bracket.geo": `SetFactory("OpenCASCADE");
DefineConstant[ h = 4, holes = 1 ];
Box(1) = {0, 0, 0, 10 * holes, 10, 5};
Mesh.MeshSizeMax = h;
`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}

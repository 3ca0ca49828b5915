import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { measure, open } from "voigt";
import { scratchFolder } from "../../support.js";

/** Writes files into a new folder, and returns the path of the first. */
export function saved(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return join(folder, Object.keys(files)[0]);
}

export async function meshOf(file, keys = {}, model = {}) {
  const problem = await open({ voigt: 1, mesh: { file, ...keys }, ...model }, { threads: 1 });
  return Object.assign(problem.mesh, { warnings: problem.environment.warnings });
}

export const measureOfGroup = (mesh, name) => measure(mesh, mesh.groups.get(name).cells);

export const CORNERS = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
  [0, 0, 1],
  [1, 0, 1],
  [1, 1, 1],
  [0, 1, 1],
];

/** A 2 × 3 × 4 brick and its base, with gaps in the tags. The brick is in two groups. */
export const MSH2 = `$MeshFormat
2.2 0 8
$EndMeshFormat
$PhysicalNames
3
2 1 "Fuß unten"
3 1 "body"
3 2 "all of it"
$EndPhysicalNames
$Nodes
8
${CORNERS.map(([x, y, z], a) => `${10 * (a + 1)} ${2 * x}.0 ${0.3 * y}e1 ${4 * z}`).join("\n")}
$EndNodes
$Elements
3
1 3 2 1 1 10 20 30 40
2 5 2 1 1 10 20 30 40 50 60 70 80
3 5 2 2 1 10 20 30 40 50 60 70 80
$EndElements
`;

/** The same brick in format 4.1: as text, or in binary of either byte order and either size of tag. */
export function msh4({ binary = false, littleEndian = true, sizeBytes = 8 } = {}) {
  const write = (length, method) => (value) => {
    const view = new DataView(new ArrayBuffer(length));
    view[method](0, method === "setBigUint64" ? BigInt(value) : value, littleEndian);
    return binary ? Buffer.from(view.buffer) : Buffer.from(`${value} `);
  };
  const [int, real] = [write(4, "setInt32"), write(8, "setFloat64")];
  const size = sizeBytes === 8 ? write(8, "setBigUint64") : write(4, "setUint32");
  const tags = CORNERS.map((_, a) => size(10 * (a + 1)));
  const section = (name, parts) => [`$${name}\n`, ...parts, `\n$End${name}\n`];
  return Buffer.concat(
    [
      ...section("MeshFormat", [`4.1 ${Number(binary)} ${sizeBytes}`, ...(binary ? ["\n", int(1)] : [])]),
      ...section("PhysicalNames", ['1\n3 7 "body"']),
      ...section("Entities", [
        ...[0, 0, 0, 1].map(size),
        int(1),
        ...[0, 0, 0, 2, 3, 4].map(real),
        size(1),
        int(7),
        size(0),
      ]),
      ...section("Nodes", [
        ...[...[1, 8, 10, 80].map(size), ...[3, 1, 0].map(int), size(8), ...tags],
        ...CORNERS.flatMap(([x, y, z]) => [2 * x, 3 * y, 4 * z]).map(real),
      ]),
      ...section("Elements", [...[1, 1, 5, 5].map(size), ...[3, 1, 5].map(int), size(1), size(5), ...tags]),
    ].map((part) => Buffer.from(part)),
  );
}

/** A 2 × 1 × 1 brick, with its ends as the sets LEFT and RIGHT. */
export const BRICK = `*NODE, NSET=NODES
${CORNERS.map(([x, y, z], a) => `${a + 1}, ${2 * x}., ${y}., ${z}.`).join("\n")}
*ELEMENT, TYPE=C3D8, ELSET=BAR
1, 1, 2, 3, 4,
5, 6, 7, 8
*NSET, NSET=LEFT
1, 4, 5, 8
*NSET, NSET=RIGHT
2, 3, 6, 7
`;

/** The brick on rollers, so that a load on its end stresses it uniformly: F on each node stretches it by 8F/E. */
export function bar(steps, { material = "*ELASTIC\n1000., .25", before = "", section = "" } = {}) {
  return `${BRICK}*MATERIAL, NAME=M
${material}
*SOLID SECTION, ELSET=BAR, MATERIAL=M${section}
${before}
*BOUNDARY
LEFT, 1
1, 2, 3
4, 3
5, 2
${steps.map((step) => `*STEP${step.startsWith(",") ? "" : "\n"}${step}\n*END STEP`).join("\n")}
`;
}

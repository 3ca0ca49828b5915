import { extname } from "node:path";
import { type Mesh, inSpatialOrder, meshSources, ModelError, type Problem, z } from "voigt/core";
import { readAsciiCompatible } from "./bytes.js";
import { meshWithGmsh } from "./gmsh/run.js";
import { readCards } from "./inp/cards.js";
import { DeckMesh } from "./inp/mesh.js";
import { readMsh } from "./msh/read.js";

// prettier-ignore
const METRES = { m: 1, cm: 1e-2, mm: 1e-3, um: 1e-6, "µm": 1e-6, "μm": 1e-6, nm: 1e-9, km: 1e3, in: 0.0254, ft: 0.3048 };
type Unit = keyof typeof METRES;
const CAD = [".step", ".stp"];
const EXTENSIONS = [".msh", ".inp", ".geo", ...CAD];

const value = z.union([z.number(), z.string()]);
const parameters = {
  file: z.string().describe(`A mesh, a Gmsh script or a CAD part: ${EXTENSIONS.join(", ")}`),
  unit: z
    .enum(Object.keys(METRES) as Unit[])
    .optional()
    .describe("The unit of its coordinates; a STEP file states its own"),
  parameters: z
    .record(z.string(), z.union([value, z.boolean()]))
    .default({})
    .describe("Values for the constants of a .geo script; lengths are given to it in the mesh's unit"),
  order: value.optional().describe("1 or 2, for Gmsh; 2 for STEP by default, and a script's own"),
  size: value.optional().describe("The largest cell, for Gmsh; a bare number is in the mesh's unit"),
};
type Keys = z.output<z.ZodObject<typeof parameters>>;

/** A value as Gmsh needs it: lengths in the mesh's unit, angles in radians, and bare numbers as they are. */
function inMeshUnit(problem: Problem, source: number | string, metres: number, key: string[]): number {
  try {
    const { value: found, units } = problem.scope.read(source);
    if (!Number.isFinite(found.value)) throw new ModelError("not-finite", `The value is ${found.value}.`);
    // Fifteen digits drop the round-off of the conversion, which could change a count of cells.
    return typeof units === "string" ? found.value : Number((found.value / metres ** units[0]).toPrecision(15));
  } catch (error) {
    throw error instanceof ModelError ? new ModelError(error.code, error.message, key) : error;
  }
}

function generate(keys: Keys, isCad: boolean, metres: number, problem: Problem): Mesh {
  // Gmsh also runs an options script that it finds beside a CAD part.
  problem.environment.trust.code(`Gmsh, given "${keys.file}",`);
  const isWord = (text: string): boolean =>
    /^\p{L}[\p{L}\d_]*$/u.test(text) && !problem.scope.has(text) && text !== "pi";
  const given = Object.entries(keys.parameters).map(([name, source]) => [
    name,
    typeof source === "boolean"
      ? Number(source)
      : typeof source === "string" && isWord(source)
        ? source
        : inMeshUnit(problem, source, metres, ["parameters", name]),
  ]);
  // A CAD part has no sizes of its own: its curves need enough cells for the quadratic ones to stay untangled.
  const options: Record<string, number> = isCad ? { "Mesh.ElementOrder": 2, "Mesh.MeshSizeFromCurvature": 12 } : {};
  if (keys.order !== undefined) {
    const order = (options["Mesh.ElementOrder"] = inMeshUnit(problem, keys.order, 1, ["order"]));
    if (order !== 1 && order !== 2)
      throw new ModelError("out-of-range", `It is ${order}, but must be 1 or 2.`, ["order"]);
  }
  if (keys.size !== undefined) {
    const size = (options["Mesh.MeshSizeMax"] = inMeshUnit(problem, keys.size, metres, ["size"]));
    if (size <= 0) throw new ModelError("out-of-range", "The size must be above 0.", ["size"]);
  }
  return meshWithGmsh(
    problem.path(keys.file),
    keys.file,
    { parameters: Object.fromEntries(given), options },
    problem.environment,
  );
}

/** The two classic slips, each of which changes every answer by powers of a thousand. */
function warnOfUnits({ file, unit }: Keys, mesh: Mesh, { scope, data, environment }: Problem): void {
  if (unit === undefined && scope.usesUnits) {
    environment.warn(
      `The mesh ${file} has no "unit", but the model has quantities with units, so it is taken to be in metres: ` +
        `${Number(mesh.size.toPrecision(3))} m across. State its unit, such as "unit: mm" or "unit: m".`,
    );
  }
  const bare = Object.entries(data.materials).find(
    ([, entry]) => typeof entry === "object" && typeof entry.E === "number",
  );
  if (bare && unit !== undefined && unit !== "m") {
    environment.warn(
      `The mesh is converted from ${unit} to metres, so the bare modulus of "${bare[0]}" is taken to be in Pa. ` +
        `Give it a unit, or leave out the mesh's.`,
    );
  }
}

export const meshFile = meshSources.define({
  name: "file",
  summary: "A Gmsh or Abaqus mesh, or a .geo script or STEP part that Gmsh meshes",
  isDefault: true,
  parameters,
  create(keys, { problem }) {
    const { file, unit } = keys;
    const { scope, environment } = problem;
    const extension = extname(file).toLowerCase();
    if (!EXTENSIONS.includes(extension))
      throw new ModelError("unknown-format", `"${file}" is of no known format: ${EXTENSIONS.join(", ")}.`, ["file"]);
    const isCad = CAD.includes(extension);
    const isMeshed = extension === ".msh" || extension === ".inp";
    if (extension !== ".geo" && Object.keys(keys.parameters).length > 0)
      throw new ModelError("bad-value", `Only a .geo script takes parameters, and "${file}" is none.`, ["parameters"]);
    const idle = (["order", "size"] as const).find((key) => isMeshed && keys[key] !== undefined);
    if (idle) throw new ModelError("bad-value", `"${file}" is already a mesh, so this would do nothing.`, [idle]);

    // Gmsh gives a STEP part in millimetres, whatever unit it was drawn in.
    const metres = isCad ? METRES.mm : METRES[unit ?? "m"];
    if (isMeshed) environment.expectMesh(problem.path(file));
    const mesh = !isMeshed
      ? generate(keys, isCad, metres, problem)
      : extension === ".msh"
        ? readMsh(readAsciiCompatible(problem.path(file)), file)
        : new DeckMesh(readCards(problem.path(file), environment, file), file, (text) =>
            environment.warn(text),
          ).build();
    if (!isCad) warnOfUnits(keys, mesh, problem);
    scope.usesUnits ||= unit !== undefined;
    return inSpatialOrder(mesh).scaled(scope.usesUnits ? metres : 1);
  },
});

import { extname } from "node:path";
import { entry, ModelError, quantity, readBytes, region, vector, z } from "voigt/core";
import { type Cell, microstructures } from "../contracts.js";
import { cross, dot } from "../orientation.js";
import { phaseKey, phaseOf } from "../phases.js";
import { range } from "../physics.js";
import { readNpy, readVti } from "./image-files.js";

const READERS = new Map([
  [".npy", readNpy],
  [".vti", readVti],
]);

export const imageCell = microstructures.define({
  name: "image",
  summary: "A segmented image, .npy or .vti, repeated periodically",
  parameters: {
    file: z.string().describe("An array indexed [x, y, z] or [x, y], or VTK image data"),
    phases: z
      .record(z.string().regex(/^-?\d+$/, "A label is a whole number."), phaseKey("What voxels of this label are"))
      .refine((phases) => Object.keys(phases).length > 0, "Name at least one phase.")
      .describe("The material of each label"),
    spacing: vector(quantity("A voxel's side; by default the file's, or 1", "length", { above: 0 })).optional(),
  },
  create({ file, phases, spacing }, { problem }) {
    const read = READERS.get(extname(file).toLowerCase());
    if (!read) throw new ModelError("unknown-format", `"${file}" is neither .npy nor .vti.`, ["file"]);
    const known = Object.keys(phases).map(Number);
    return {
      phases: Object.entries(phases).map(([label, source]) => phaseOf(problem, source, `label${label}`)),
      isRandom: false,
      realize(): Cell {
        const image = read(readBytes(problem.path(file)), file);
        const grains = new Int32Array(image.labels.length);
        image.labels.forEach((label, voxel) => {
          if ((grains[voxel] = known.indexOf(label)) < 0)
            throw new ModelError(
              "unknown-label",
              `${file} has voxels of the value ${label}, and "phases" gives only ${known.join(", ")}. The image must be segmented.`,
            );
        });
        return {
          grains: known.map((_, phase) => ({ phase })),
          geometry: { kind: "image", divisions: image.divisions, spacing: spacing ?? image.spacing, grains },
        };
      },
    };
  },
});

export const meshCell = microstructures.define({
  name: "mesh",
  summary: "Your own mesh of a box or a skewed cell; what is not meshed is void",
  parameters: {
    mesh: entry("The cell's mesh; by default the model's").optional(),
    phases: z
      .array(z.strictObject({ on: region, material: phaseKey("What it is made of") }))
      .min(1)
      .describe("The matrix first"),
    lattice: z
      .array(vector(quantity("A lattice vector", "length")))
      .length(3, "Give three vectors.")
      .refine(([a, b, c]) => !c || dot(a, cross(b, c)) !== 0, "The three vectors lie in one plane.")
      .optional()
      .describe("The three vectors by which it repeats; by default the sides of its bounding box"),
  },
  create: ({ mesh: source, phases, lattice }, { problem }) => ({
    phases: phases.map(({ material }, k) => phaseOf(problem, material, `phase${k + 1}`)),
    isRandom: false,
    realize(): Cell {
      const owner = source === undefined ? problem : problem.variant({ data: { mesh: source } });
      const { mesh } = owner;
      if (mesh.dimension < 3)
        throw new ModelError("wrong-cells", `${mesh.source} has no solid cells. Extrude a plane cell by one layer.`);
      const grains = new Int32Array(mesh.cellCount).fill(-1);
      phases.forEach(({ on }, phase) => {
        const cells = owner.region(on).cells(3);
        if (cells.length === 0)
          throw new ModelError("empty-region", `Phase ${phase + 1} has no solid cell of ${mesh.source}.`);
        for (const cell of cells) {
          if (grains[cell] >= 0)
            throw new ModelError(
              "overlapping-parts",
              `Cell ${mesh.cellTags[cell]} is in both phase ${grains[cell] + 1} and phase ${phase + 1}.`,
            );
          grains[cell] = phase;
        }
      });
      const spare = mesh.cells().filter((cell) => grains[cell] < 0);
      if (spare.length > 0)
        throw new ModelError(
          "missing-phase",
          `${spare.length} cells of ${mesh.source}, such as cell ${mesh.cellTags[spare[0]]}, are in no phase. If they are pores, give them the material "void".`,
        );
      const sides = range(3).map((i) => range(3).map((k) => (i === k ? mesh.high[k] - mesh.low[k] : 0)));
      return {
        grains: phases.map((_, phase) => ({ phase })),
        geometry: { kind: "mesh", mesh, grains, lattice: lattice ?? sides },
      };
    },
  }),
});

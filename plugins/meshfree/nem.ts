import { bases, ModelError } from "voigt/core";
import { LaplaceFunctions } from "./laplace.js";
import { ParticleBasis } from "./particle-basis.js";
import { Particles } from "./particles.js";
import { gaussScheme } from "./schemes.js";

export const naturalElements = bases.define({
  name: "nem",
  summary: "Natural elements: Laplace's functions on the nodes of a plane mesh of any shape",
  parameters: {},
  example: {},
  create(_, { problem: { mesh } }) {
    const stranger = mesh.cells().find((cell) => !["tri3", "quad4"].includes(mesh.type(cell).name));
    if (stranger !== undefined)
      throw new ModelError(
        "wrong-cells",
        `The basis "nem" takes a mesh of tri3 or quad4 cells, and cell ${mesh.cellTags[stranger]} is a ${mesh.type(stranger).name}.`,
      );
    const particles = new Particles(mesh);
    particles.requireFlat("nem");
    const functions = new LaplaceFunctions(particles);
    return new ParticleBasis(particles, {
      name: "natural elements",
      continuity: 0,
      interpolates: true,
      functions,
      supports: functions.supports,
      degree: 1,
      scheme: (shape) => gaussScheme(shape, shape === "tri" ? 2 : 3, 3),
      // The functions are linear along the body's edges, so its nodes hold an edge exactly.
      holdExactly: (region) =>
        Array.from(region.nodes(), (node) => particles.ofNode[node])
          .filter((particle) => particle >= 0)
          .map((particle) => ({ functions: [particle], weights: [1], position: particles.position(particle) })),
    });
  },
});

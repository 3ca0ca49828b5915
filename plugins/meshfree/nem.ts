import { bases, ModelError, quantity } from "voigt/core";
import { TipEnrichment } from "./enrichment.js";
import { LaplaceFunctions } from "./laplace.js";
import { ParticleBasis } from "./particle-basis.js";
import { Particles } from "./particles.js";
import { byShape, gaussScheme } from "./schemes.js";

export const naturalElements = bases.define({
  name: "nem",
  summary: "Natural elements: Laplace's functions on the nodes of a plane mesh of any shape",
  parameters: {
    enrich: quantity("Nodes within this distance of a slit's tip also get its four singular functions", "length", {
      min: 0,
    }).optional(),
  },
  example: {},
  create({ enrich }, { problem: { mesh } }) {
    const stranger = mesh.cells().find((cell) => !["tri3", "quad4"].includes(mesh.type(cell).name));
    if (stranger !== undefined)
      throw new ModelError(
        "wrong-cells",
        `The basis "nem" takes a mesh of tri3 or quad4 cells, and cell ${mesh.cellTags[stranger]} is a ${mesh.type(stranger).name}.`,
      );
    const particles = new Particles(mesh);
    particles.requireFlat("nem");
    const plain = new LaplaceFunctions(particles);
    const enriched = enrich === undefined ? undefined : new TipEnrichment(particles, plain, enrich);
    // Neighbours must integrate their common edge alike, so singular functions raise the degree on every edge.
    const degree = enriched ? 3 : 1;
    const ordinary = byShape(mesh, (shape) => gaussScheme(shape, shape === "tri" ? 2 : 3, 2 * degree + 1));
    const singular = byShape(mesh, (shape) => gaussScheme(shape, 10, 2 * degree + 1));
    return new ParticleBasis(particles, {
      name: enriched ? "enriched natural elements" : "natural elements",
      continuity: 0,
      interpolates: true,
      functions: enriched ?? plain,
      supports: (enriched ?? plain).supports,
      anchors: enriched?.anchors,
      degree,
      scheme: (cell) => (enriched?.touches(cell) ? singular : ordinary)(cell),
      // The functions are linear along the body's edges, so its nodes hold an edge exactly.
      holdExactly: (region) =>
        Array.from(region.nodes(), (node) => particles.ofNode[node])
          .filter((particle) => particle >= 0)
          .map((particle) => ({ functions: [particle], weights: [1], position: particles.position(particle) })),
    });
  },
});

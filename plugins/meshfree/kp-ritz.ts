import { bases, integer, ModelError, quantity, z } from "voigt/core";
import { KERNELS } from "./kernels.js";
import { Lattice } from "./lattice.js";
import { gaussDegree, ParticleBasis } from "./particle-basis.js";
import { Particles } from "./particles.js";
import { ReproducingKernel } from "./reproducing-kernel.js";
import { byShape, gaussScheme, nodalScheme } from "./schemes.js";

/** How far beyond the degree the default dilation is. The quintic kernel is the narrower bell. */
const MARGINS = { cubic: 0.7, quintic: 1 };

export const kpRitz = bases.define({
  name: "kp-ritz",
  summary: "Reproducing kernel particles at the corners of the mesh's cells, in one, two or three dimensions",
  parameters: {
    degree: integer("The degree of the polynomials that it reproduces: 2, or 3 for a thin beam or plate", {
      min: 1,
      max: 3,
    }).optional(),
    dilation: quantity(
      "A support's half-width in particle spacings: by default the degree plus 0.7, or plus 1 for the quintic kernel",
      "none",
      {
        above: 1,
        max: 6,
      },
    ).optional(),
    kernel: z
      .enum(["cubic", "quintic"])
      .optional()
      .describe("The spline that weights the particles: quintic for degree 3"),
    integration: z
      .enum(["gauss", "nodal"])
      .default("gauss")
      .describe("Gauss points in each cell, or stabilised nodal integration"),
    points: integer("Gauss points along each direction of a cell", { min: 2, max: 10 }).optional(),
  },
  example: {},
  create(keys, { problem, continuity }) {
    const { degree = continuity > 0 ? 3 : 2, points = degree + 2 } = keys;
    const { kernel: spline = degree > 2 ? "quintic" : "cubic", dilation = degree + MARGINS[spline] } = keys;
    if (degree <= continuity)
      throw new ModelError(
        "rough-basis",
        `The element takes derivatives of order ${continuity + 1}, which do not converge with degree ${degree}. Raise it to ${continuity + 1} or more.`,
        ["degree"],
      );
    if (dilation <= degree)
      throw new ModelError(
        "out-of-range",
        `The dilation is ${dilation}, but it must exceed the degree, ${degree}, for enough particles to act at an edge.`,
        ["dilation"],
      );
    const particles = new Particles(problem.mesh);
    particles.requireFlat("kp-ritz");
    const kernel = KERNELS[spline];
    const lattice = Lattice.of(particles, { degree, dilation, kernel: kernel.at });
    const radii = lattice?.radii ?? particles.reach(degree).map((reach) => (reach * dilation) / degree);
    const sideDegree = 2 * points - 1;
    return new ParticleBasis(particles, {
      name: "kernel particles",
      continuity: Math.min(2, kernel.continuity),
      functions: lattice ?? new ReproducingKernel(particles.dimension, particles.positions, radii, degree, kernel.at),
      supports: particles.supports(radii),
      degree: points - 1,
      scheme: byShape(problem.mesh, (shape) =>
        keys.integration === "nodal"
          ? nodalScheme(shape, 3)
          : gaussScheme(shape, gaussDegree(shape, points - 1), sideDegree),
      ),
      holdExactly: lattice && ((region, derivative) => lattice.hold(region, derivative)),
    });
  },
});

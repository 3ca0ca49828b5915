import { type ElementContext, type Field, type Formula, Point, type Term, type Work } from "voigt/core";
import { Enrichment } from "./enrichment.js";
import { CENTRE, Facets, type FacetSetting, SECTION_AMBIENTS } from "./facets.js";
import { RESULTANTS } from "./results.js";
import { resultants, SHEAR } from "./stiffness.js";
import { MEASURES, OUTER, STRAINS } from "./strains.js";

/** The first of the measures that shear depends on. */
const FIRST = 3;

/** Leaves of the stretching and bending only the bubble's. Its curvature has no mean, so the rest is a term of its own. */
function keepBubble(B: Float64Array): void {
  for (let k = 0; k < 6; k++) B.fill(0, k * MEASURES, k * MEASURES + OUTER);
}

/** The transverse shear of MITC3+, with its bubble, from the values at the corners of a flat mesh's triangles. */
export function tiedShear(
  context: ElementContext,
  fields: readonly Field[],
  setting: FacetSetting & { readonly curvature: Formula },
): Term {
  const { mesh, patches } = context;
  const facets = new Facets(context, fields[0], setting);
  const { stiffness } = facets;
  const enrichment = new Enrichment(fields[0].basis);
  const slopes = new Float64Array(OUTER * 5 * fields[0].basis.widest);
  const [measures, strains, forces] = [MEASURES, STRAINS, STRAINS].map((length) => new Float64Array(length));
  const point = new Point();

  /** The measures are the shears (w,x + ry − ux/R, w,y − rx) at each corner, along each edge from the first corner. */
  const moveTo = (item: number, work: Work): void => {
    const cell = patches.cells[item];
    // Three displacements for each function, and then two rotations for each.
    const { size } = work;
    const turns = (3 * size) / 5;
    slopes.fill(0, 0, OUTER * size);
    enrichment.moveTo(cell);
    facets.moveTo(cell, 0);
    facets.integrate(work, keepBubble);
    for (let i = 0; i < 3; i++) {
      const curvature = setting.curvature.at(point.moveTo(mesh.coordinates, mesh.connectivity[mesh.offsets[cell] + i]));
      for (let alpha = 0; alpha < 2; alpha++) {
        const measure = FIRST + 2 * i + alpha;
        const row = measure * size;
        slopes[row + 2] = -1;
        slopes[row + 5 + 3 * alpha] = 1;
        slopes[row + 3 * i] = -curvature * stiffness.geometry[3 * alpha];
        slopes[row + turns + 2 * i] = -stiffness.geometry[3 * alpha + 1];
        slopes[row + turns + 2 * i + 1] = stiffness.geometry[3 * alpha];
        for (let e = 0; e < enrichment.count; e++) {
          const { means } = enrichment;
          const dx = stiffness.geometry[3 * alpha];
          const dy = stiffness.geometry[3 * alpha + 1];
          slopes[row + 9 + 3 * e] = -curvature * dx * means[3 * e];
          slopes[row + 11 + 3 * e] = dx * means[3 * e + 1] + dy * means[3 * e + 2];
          slopes[row + turns + 6 + 2 * e] = -dy * means[3 * e];
          slopes[row + turns + 7 + 2 * e] = dx * means[3 * e];
        }
        measures[measure] = 0;
        for (let j = 0; j < size; j++) measures[measure] += slopes[row + j] * work.u[j];
      }
    }
  };

  const evaluate: Term["evaluate"] = (item, work) => {
    moveTo(item, work);
    const { size } = work;
    enrichment.addUnevenShear(facets.numbers, SHEAR, work);
    for (let k = FIRST; k < OUTER; k++) {
      for (let l = FIRST; l < OUTER; l++) {
        const entry = stiffness.H[k * MEASURES + l];
        work.energy += 0.5 * measures[k] * entry * measures[l];
        for (let i = 0; i < size; i++) {
          const left = slopes[k * size + i] * entry;
          if (left === 0) continue;
          work.residual[i] += left * measures[l];
          for (let j = 0; work.wantsMatrix && j < size; j++) work.matrix[i * size + j] += left * slopes[l * size + j];
        }
      }
    }
  };

  return {
    fields,
    cells: patches.cells,
    functions(item, _, out) {
      for (let i = 0; i < 3; i++) out[i] = mesh.connectivity[mesh.offsets[patches.cells[item]] + i];
      return 3 + enrichment.list(patches.cells[item], out, 3);
    },
    linear: true,
    symmetric: true,
    ambients: SECTION_AMBIENTS,
    evaluate,
    recovery: {
      quantities: [RESULTANTS[2]],
      evaluate(item, work, where, out) {
        moveTo(item, work);
        stiffness.findBubble(measures);
        stiffness.moveTo(CENTRE.points[0], CENTRE.points[1]);
        resultants(facets.numbers, 0, stiffness.strainsOf(measures, strains), 0, 1, forces);
        for (let i = 0; i < 2 * where.count; i++) out[i] = forces[6 + (i % 2)];
      },
    },
  };
}

import {
  type Basis,
  CellPoints,
  type CellType,
  condensed,
  type ConstitutiveLaw,
  displacementField,
  type ElementContext,
  type Field,
  type Formula,
  isFlat,
  LawPoint,
  lawOf,
  ModelError,
  type Term,
} from "voigt/core";
import { Continuum } from "./continuum.js";
import { hourglassControl } from "./hourglass.js";
import {
  cellPolynomials,
  innerModeField,
  withIncompatibleModes,
  withMeanGradients,
  withSlopesTimes,
} from "./inner-bases.js";
import { planeStressLaw } from "./plane-stress.js";
import { mixedResponse, plainResponse } from "./response.js";

export interface SolidSettings {
  readonly integration: "full" | "reduced";
  readonly formulation: "standard" | "incompatible" | "mixed" | "layer";
  readonly innerModes: "condensed" | "free";
  readonly massRule: "exact" | "stiffness";
  readonly plane?: "stress" | "strain";
  readonly thickness?: Formula;
}

/** Bulk over shear modulus at Poisson's ratio 0.485, beyond which plain cells stiffen and iteration slows. */
const NEARLY_INCOMPRESSIBLE = 33;

const isTensorCell = ({ shape }: CellType): boolean => shape === "hex" || shape === "quad";

/** The law's moduli at rest in the part's first cell, as means over all directions. */
function lawAtRest(
  law: ConstitutiveLaw,
  { mesh, patches, material }: ElementContext,
  basis: Basis,
): { bulk: number; shear: number } {
  const at = new LawPoint(law);
  const [cell] = patches.cells;
  at.point.moveTo(new CellPoints(mesh).moveTo(cell, basis.rule(cell, "reduced")).position).cell = cell;
  at.point.temperature = material().referenceTemperature ?? 0;
  try {
    law.evaluate(at);
  } catch (error) {
    // A formula of temperature need not be valid at one that the part never has. Assembly reports any real fault.
    if (!(error instanceof ModelError)) throw error;
  }
  const sum = (entries: number[]): number => entries.reduce((total, entry) => total + at.tangent[entry], 0);
  const bulk = sum([0, 4, 8, 36, 40, 44, 72, 76, 80]) / 9;
  return { bulk, shear: (sum([0, 10, 20, 30, 40, 50, 60, 70, 80]) - 3 * bulk) / 10 };
}

/** The terms of a solid part: one for each kind of cell, since their inner unknowns differ. */
export function solidTerms(context: ElementContext, settings: SolidSettings): Term[] {
  const { mesh, patches, problem, finite } = context;
  const { formulation, integration, plane } = settings;
  if (plane && !isFlat(mesh))
    throw new ModelError(
      "wrong-cells",
      "A plane element needs a mesh in the xy plane, and this one has depth along z.",
    );
  const basis = context.basis();
  if (!basis.nodal && (formulation !== "standard" || integration !== "full"))
    throw new ModelError(
      "bad-value",
      `That formulation or integration needs Lagrange cells, and the basis is ${basis.name}.`,
    );
  if (formulation !== "standard" && integration === "reduced")
    throw new ModelError("bad-value", `The ${formulation} formulation needs full integration.`, ["integration"]);
  if (formulation === "mixed" && plane === "stress")
    throw new ModelError("bad-value", "Plane stress does not lock, so it has no mixed formulation.", ["formulation"]);
  if (formulation === "layer" && (plane !== "stress" || settings.thickness?.constant === undefined))
    throw new ModelError("bad-value", "A layer is a plane-stress part of one thickness.", ["formulation"]);
  const material = context.material();
  const solidLaw = lawOf(material, finite);
  if (finite && !solidLaw.finite)
    throw new ModelError(
      "small-strain-law",
      "The material's law is for small strains only, and the analysis has large deformation.",
      ["material"],
    );
  const law = plane === "stress" && formulation !== "layer" ? planeStressLaw(solidLaw) : solidLaw;
  const displacement = displacementField(basis, plane ? 2 : 3);
  const { bulk, shear } = lawAtRest(solidLaw, context, basis);
  const isStiff = plane !== "stress" && bulk > NEARLY_INCOMPRESSIBLE * shear;

  return [...mesh.byType(patches.cells)].flatMap(([type, cells]) => {
    const isLinearBrick = isTensorCell(type) && type.order === 1;
    const isSimplex = type.size === type.dimension + 1;
    const build = (fields: readonly Field[], mixed = false): Term => {
      const response = mixed ? mixedResponse(law) : plainResponse(law);
      return new Continuum(context, {
        ...settings,
        cells,
        displacement,
        fields,
        response,
        illConditioned: isStiff,
      }).term();
    };
    if (integration === "reduced" && ["quad9", "hex27"].includes(type.name)) {
      throw new ModelError(
        "wrong-cells",
        `${type.name} has hourglass modes under reduced integration. Use full integration.`,
        ["integration"],
      );
    }
    if (formulation === "incompatible") {
      if (!isLinearBrick)
        throw new ModelError(
          "wrong-cells",
          `Incompatible modes are for hex8 and quad4, and the part has ${type.name}.`,
          ["formulation"],
        );
      const term = build([{ ...displacement, basis: withIncompatibleModes(basis, type) }]);
      if (settings.innerModes === "condensed" || context.analysisType !== "modal" || !law.linear)
        return condensed(term, type.dimension ** 2);
      return { ...term, fields: [displacement, innerModeField(displacement)], illConditioned: true };
    }
    if (formulation === "layer") {
      // At Gauss's two heights the energy is the same, so the upper one stands for both.
      const height = settings.thickness!.constant! / Math.sqrt(12);
      const thinning = { name: "thinning", components: ["ezz"], basis, dimension: "none" } as const;
      const term = build([displacement, { ...thinning, basis: withSlopesTimes(basis, height) }]);
      return { ...term, fields: [displacement, thinning] };
    }
    if (formulation === "mixed") {
      if (isSimplex)
        throw new ModelError("wrong-cells", `${type.name} locks whatever the formulation. Use quadratic cells.`, [
          "formulation",
        ]);
      const count = isTensorCell(type) && type.order === 2 ? type.dimension + 1 : 1;
      return condensed(
        build(
          [
            displacement,
            {
              name: "inner",
              components: ["dilatation", "pressure"],
              basis: cellPolynomials(basis, count),
              dimension: "any",
            },
          ],
          true,
        ),
        2 * count,
      );
    }
    if (isLinearBrick && integration === "reduced") {
      const mean = withMeanGradients(basis);
      return [
        build([{ ...displacement, basis: mean }]),
        hourglassControl(displacement, mean, cells, (9 * bulk * shear) / (3 * bulk + shear), settings.thickness),
      ];
    }
    if ((isStiff || (material.isochoricFlow && plane !== "stress")) && type.order === 1 && basis.nodal) {
      problem.environment.warn(
        `${type.name} cells lock in a nearly incompressible material or in plastic flow, and come out far too stiff. Use ${isSimplex ? "quadratic cells with " : ""}"formulation: mixed".`,
      );
    }
    return build([displacement]);
  });
}

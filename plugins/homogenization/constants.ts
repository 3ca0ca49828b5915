import { Matrix } from "ml-matrix";
import {
  analyses,
  entry,
  invertSix,
  Point,
  quantity,
  type CurveResult,
  type ScalarResult,
  scalarResult,
  type TableResult,
  tableResult,
  TENSOR_COMPONENTS,
  vector,
} from "voigt/core";
import { constantsAt } from "./phases.js";
import { ALL_PHYSICS, type Constants, ELASTICITY, isDefinite, isotropicPart, range, sum } from "./physics.js";

export type Figures = Record<string, ScalarResult | TableResult>;

const AXES = ["x", "y", "z"];
const CONTRACTIONS = ["xy", "xz", "yz", "yx", "zx", "zy"];
const TENSORS = [...ELASTICITY.freeStrains, ...ALL_PHYSICS.slice(1)];

function elasticFigures(stiffness: readonly number[]): Figures {
  const C = Matrix.from1DArray(6, 6, [...stiffness]);
  const { bulk, shear } = isotropicPart(C);
  const figures = {
    stiffness: tableResult(stiffness, "pressure", { rows: TENSOR_COMPONENTS, columns: TENSOR_COMPONENTS }),
    bulkModulus: scalarResult(bulk, "pressure"),
    shearModulus: scalarResult(shear, "pressure"),
  };
  if (!isDefinite(C)) return figures;
  const S = invertSix(stiffness);
  const ratios = CONTRACTIONS.map((pair) => [...pair].map((axis) => AXES.indexOf(axis))).map(
    ([i, j]) => -S[6 * i + j] / S[7 * i],
  );
  return {
    ...figures,
    young: tableResult(
      [0, 1, 2].map((i) => 1 / S[7 * i]),
      "pressure",
      { rows: AXES },
    ),
    shear: tableResult(
      [3, 4, 5].map((i) => 1 / S[7 * i]),
      "pressure",
      { rows: TENSOR_COMPONENTS.slice(3) },
    ),
    poisson: tableResult(ratios, "none", { rows: CONTRACTIONS }),
  };
}

/** A material's constants as results, with the engineering constants. */
export function figuresOf(constants: Constants): Figures {
  const figures = constants.stiffness ? elasticFigures(constants.stiffness) : {};
  for (const { property, dimension } of TENSORS)
    if (constants[property])
      figures[property] = tableResult(constants[property], dimension, { rows: TENSOR_COMPONENTS });
  for (const name of ["density", "specificHeat"] as const)
    if (constants[name]) figures[name] = scalarResult(constants[name][0], name);
  return figures;
}

/** Young's modulus along a direction that turns, in each coordinate plane, from its first axis towards its second. */
export function youngByDirection({ stiffness }: Constants): Record<string, CurveResult> {
  if (!stiffness || !isDefinite(Matrix.from1DArray(6, 6, [...stiffness]))) return {};
  const S = invertSix(stiffness);
  const angles = range(61).map((k) => (Math.PI * k) / 60);
  const planes = CONTRACTIONS.slice(0, 3).map((name) => {
    const values = angles.map((angle) => {
      const [x, y, z] = AXES.map((axis) =>
        axis === name[0] ? Math.cos(angle) : axis === name[1] ? Math.sin(angle) : 0,
      );
      const stress = [x * x, y * y, z * z, y * z, x * z, x * y];
      return 1 / sum(range(36).map((k) => stress[k % 6] * S[k] * stress[Math.floor(k / 6)]));
    });
    return { name, dimension: "pressure" as const, values };
  });
  return {
    youngByDirection: { kind: "curve", series: [{ name: "angle", dimension: "angle", values: angles }, ...planes] },
  };
}

export const constantsAnalysis = analyses.define({
  name: "constants",
  summary: "The tensors and engineering constants of any material, with no mesh",
  parameters: {
    material: entry("A material's name, or a material"),
    at: vector(quantity("The point, for a graded material", "length")).prefault([0, 0, 0]),
    temperature: quantity("The temperature; by default the material's reference temperature", "temperature").optional(),
  },
  create({ material: source, at, temperature }, { problem }) {
    const material = problem.material(source);
    return {
      run({ publish }) {
        const point = new Point().moveTo(at);
        point.temperature = temperature ?? material.referenceTemperature ?? 0;
        const constants = constantsAt(material, point);
        publish({ ...figuresOf(constants), ...youngByDirection(constants) });
      },
    };
  },
});

import { CholeskyDecomposition, Matrix } from "ml-matrix";
import {
  formula,
  isotropicStiffness,
  materials,
  ModelError,
  orthotropicStiffness,
  propertyOf,
  valueOf,
  z,
} from "voigt/core";

export const modulus = (meaning: string): ReturnType<typeof formula> => formula(meaning, "pressure", { above: 0 });
const contraction = (along: number, under: number): ReturnType<typeof formula> =>
  formula(`Contraction along ${along} per extension under stress along ${under}`, "none");

export const youngAndPoisson = {
  E: modulus("Young's modulus"),
  nu: formula("Poisson's ratio", "none", { above: -1, below: 0.5 }),
};

export const isotropic = materials.define({
  name: "isotropic",
  summary: "Linear elastic, the same in every direction",
  parameters: youngAndPoisson,
  example: { E: 210e9, nu: 0.3 },
  create: ({ E, nu }) => ({
    properties: {
      stiffness: propertyOf(36, [E, nu], (out, v) =>
        isotropicStiffness(out, (v[0] * v[1]) / ((1 + v[1]) * (1 - 2 * v[1])), v[0] / (2 * (1 + v[1]))),
      ),
    },
  }),
});

export const transverselyIsotropic = materials.define({
  name: "transversely-isotropic",
  summary: "Linear elastic, with fibres along axis 1",
  parameters: {
    E1: modulus("Young's modulus along the fibres"),
    E2: modulus("Young's modulus across the fibres"),
    nu12: contraction(2, 1),
    nu23: formula("Poisson's ratio across the fibres", "none", { above: -1, below: 1 }),
    G12: modulus("Shear modulus along the fibres"),
  },
  example: { E1: 140e9, E2: 10e9, nu12: 0.3, nu23: 0.45, G12: 5e9 },
  create({ E1, E2, nu12, nu23, G12 }) {
    const stiffness = propertyOf(36, [E1, E2, E2, nu12, nu12, nu23, G12, G12, G12], (out, v) => {
      v[8] = v[1] / (2 * (1 + v[5]));
      orthotropicStiffness(out, v);
    });
    return { properties: { stiffness } };
  },
});

export const orthotropic = materials.define({
  name: "orthotropic",
  summary: "Linear elastic, from nine engineering constants",
  parameters: {
    E1: modulus("Young's modulus along axis 1"),
    E2: modulus("Young's modulus along axis 2"),
    E3: modulus("Young's modulus along axis 3"),
    nu12: contraction(2, 1),
    nu13: contraction(3, 1),
    nu23: contraction(3, 2),
    G12: modulus("Shear modulus in the 1-2 plane"),
    G13: modulus("Shear modulus in the 1-3 plane"),
    G23: modulus("Shear modulus in the 2-3 plane"),
  },
  example: { E1: 140e9, E2: 10e9, E3: 12e9, nu12: 0.3, nu13: 0.25, nu23: 0.4, G12: 5e9, G13: 6e9, G23: 3e9 },
  create: ({ E1, E2, E3, nu12, nu13, nu23, G12, G13, G23 }) => ({
    properties: { stiffness: propertyOf(36, [E1, E2, E3, nu12, nu13, nu23, G12, G13, G23], orthotropicStiffness) },
  }),
});

export const anisotropic = materials.define({
  name: "anisotropic",
  summary: "Linear elastic, from all 21 stiffnesses",
  parameters: {
    stiffness: z
      .array(z.array(formula("An entry of the stiffness", "pressure")))
      .refine(
        (rows) =>
          rows.length === 6 &&
          (rows.every(({ length }) => length === 6) || rows.every(({ length }, i) => length === 6 - i)),
        "Give six rows of six, or the upper triangle: rows of 6, 5, 4, 3, 2 and 1.",
      )
      .describe("Rows in the order 11, 22, 33, 23, 13, 12, for engineering shear strains"),
  },
  example: {
    stiffness: [[9, 2, 3, 0.5, 0.2, 0.1], [8, 1, 0.3, 0.4, 0.2], [7, 0.1, 0.6, 0.3], [3, 0.2, 0.1], [2, 0.4], [4]],
  },
  create({ stiffness: rows }) {
    const entries = rows.flatMap((row, i) => rows.map((_, j) => row.at(j - 6) ?? rows[j].at(i - 6)!));
    const stiffness = propertyOf(36, entries, (out, values) => {
      for (let i = 0; i < 6; i++) {
        for (let j = 0; j < 6; j++) {
          const [upper, lower] = [values[6 * i + j], values[6 * j + i]];
          if (Math.abs(upper - lower) > 1e-6 * Math.abs(values[7 * i] + values[7 * j])) {
            throw new ModelError(
              "impossible-constants",
              `The stiffness is not symmetric: row ${i + 1}, column ${j + 1} is ${upper}, and its mirror is ${lower}.`,
            );
          }
          out[6 * i + j] = (upper + lower) / 2;
        }
      }
    });
    if (
      stiffness.uniform &&
      !new CholeskyDecomposition(Matrix.from1DArray(6, 6, [...valueOf(stiffness)])).isPositiveDefinite()
    ) {
      throw new ModelError(
        "impossible-constants",
        "The stiffness is not positive definite: some strain would have negative energy. Check the order 11, 22, 33, 23, 13, 12.",
        ["stiffness"],
      );
    }
    return { properties: { stiffness } };
  },
});

export const conductor = materials.define({
  name: "conductor",
  summary: "No stiffness: only the keys that every material has, such as conductivity",
  parameters: {},
  create: () => ({ properties: {} }),
});

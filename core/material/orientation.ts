import { type ConstitutiveLaw, LawPoint, type Material, type Property } from "../contracts/material.js";
import { ModelError } from "../errors.js";
import { Formula } from "../formula/formula.js";
import { VOIGT_PAIRS } from "../symbolic/tensor.js";
import { propertyOf, uniformProperty, valueOf, variablesOf } from "./properties.js";

export interface Orientation {
  readonly axis1: readonly Formula[];
  readonly axis2?: readonly Formula[];
  readonly angle: Formula;
  readonly about: 1 | 2 | 3;
}

/** The rotation R whose columns are the material's axes, row-major. */
export function axesOf({ axis1, axis2, angle, about }: Orientation): Property {
  return propertyOf(9, [...axis1, ...(axis2 ?? [0, 0, 0].map(Formula.of)), angle], (R, v) => {
    const length = Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    for (let k = 0; k < 3; k++) R[3 * k] = v[k] / length;
    if (!axis2) {
      // Axis 2 is then level, z × axis 1; or y, if axis 1 is upright.
      v[3] = -R[3];
      v[4] = Math.abs(R[0]) + Math.abs(R[3]) < 1e-9 ? 1 : R[0];
    }
    const along = v[3] * R[0] + v[4] * R[3] + v[5] * R[6];
    for (let k = 0; k < 3; k++) R[3 * k + 1] = v[3 + k] - along * R[3 * k];
    const across = Math.sqrt(R[1] * R[1] + R[4] * R[4] + R[7] * R[7]);
    if (!(across > 1e-9 * Math.abs(along)))
      throw new ModelError(
        "bad-orientation",
        "The orientation's axis1 and axis2 are parallel or zero, so they span no plane.",
      );
    for (let k = 0; k < 3; k++) R[3 * k + 1] /= across;
    for (let k = 0; k < 3; k++) {
      const i = 3 * ((k + 1) % 3),
        j = 3 * ((k + 2) % 3);
      R[3 * k + 2] = R[i] * R[j + 1] - R[j] * R[i + 1];
    }
    const cos = Math.cos(v[6]),
      sin = Math.sin(v[6]);
    for (let k = 0; k < 3; k++) {
      const i = 3 * k + (about % 3),
        j = 3 * k + ((about + 1) % 3);
      const first = R[i];
      R[i] = cos * first + sin * R[j];
      R[j] = cos * R[j] - sin * first;
    }
  });
}

/** Writes Bond's 6×6 matrix, which takes six tensor components from the axes R to the global ones. */
export function bondMatrix(out: Float64Array, R: ArrayLike<number>): Float64Array {
  for (let m = 0; m < 6; m++) {
    const i = 3 * VOIGT_PAIRS[m][0],
      j = 3 * VOIGT_PAIRS[m][1];
    for (let n = 0; n < 6; n++) {
      const k = VOIGT_PAIRS[n][0],
        l = VOIGT_PAIRS[n][1];
      out[6 * m + n] = R[i + k] * R[j + l] + (k === l ? 0 : R[i + l] * R[j + k]);
    }
  }
  return out;
}

/** out = Q·(A or Aᵀ) for an n×n Q and an A of n×columns. Applied twice with `transposed`, it gives Q A Qᵀ. */
function product(
  out: Float64Array,
  Q: Float64Array,
  A: Float64Array,
  n: number,
  columns: number,
  transposed: boolean,
): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < columns; j++) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += Q[n * i + k] * (transposed ? A[n * j + k] : A[columns * k + j]);
      out[columns * i + j] = sum;
    }
  }
}

/** A symmetric tensor or a stiffness, turned from the axes given into the global ones. Other sizes are left alone. */
export function rotatedProperty(property: Property, axes: Property): Property {
  const { size } = property;
  if (size !== 6 && size !== 36) return property;
  const [R, bond, local, half] = [9, 36, 36, 36].map((length) => new Float64Array(length));
  const rotated: Property = {
    size,
    uniform: false,
    variables: variablesOf([property, axes]),
    at(point, out) {
      axes.at(point, R);
      property.at(point, local);
      bondMatrix(bond, R);
      product(size === 6 ? out : half, bond, local, 6, size / 6, size === 36);
      if (size === 36) product(out, bond, half, 6, 6, true);
    },
  };
  return property.uniform && axes.uniform ? uniformProperty(valueOf(rotated)) : rotated;
}

/** A law that works in the material's axes, and keeps its history in them. */
function rotatedLaw(law: ConstitutiveLaw, axes: Property): ConstitutiveLaw {
  const local = new LawPoint(law);
  const [R, back, bond, Q, QT, half] = [9, 9, 36, 81, 81, 81].map((length) => new Float64Array(length));
  return {
    ...law,
    evaluate(at) {
      axes.at(at.point, R);
      for (let i = 0; i < 9; i++) {
        back[i] = R[3 * (i % 3) + Math.floor(i / 3)];
        for (let j = 0; j < 9; j++)
          Q[9 * i + j] = QT[9 * j + i] = R[3 * Math.floor(i / 3) + Math.floor(j / 3)] * R[3 * (i % 3) + (j % 3)];
      }
      local.point.values.set(at.point.values);
      local.point.cell = at.point.cell;
      local.committed.set(at.committed);
      local.wantsTangent = at.wantsTangent;
      product(local.gradient, QT, at.gradient, 9, 1, false);
      product(local.freeStrain, bondMatrix(bond, back), at.freeStrain, 6, 1, false);
      law.evaluate(local);
      at.trial.set(local.trial);
      at.energy[0] = local.energy[0];
      product(at.stress, Q, local.stress, 9, 1, false);
      if (!at.wantsTangent) return;
      product(half, Q, local.tangent, 9, 9, true);
      product(at.tangent, Q, half, 9, 9, true);
    },
  };
}

export function oriented(material: Material, axes: Property): Material {
  const properties = Object.entries(material.properties).map(([name, property]) => [
    name,
    property && rotatedProperty(property, axes),
  ]);
  return {
    ...material,
    properties: Object.fromEntries(properties),
    law: material.law && ((finite) => rotatedLaw(material.law!(finite), axes)),
  };
}

// Laws that a free patch of any element obeys. Each function answers with the fault that it finds, or with nothing.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import {
  addScaled,
  exponentsOf,
  type Field,
  FULL_LOAD,
  largestMagnitude,
  type Mesh,
  seededRandom,
  type System,
} from "voigt/core";
import { misfit, OTHER_UNITS, percent, someRotation } from "./finding.js";
import { isInside } from "./patch.js";

export const TOLERANCE = 1e-6;

/** A state of no symmetry, with each field at a size that suits its dimension. */
export function someState({ layout }: System, size: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  const u = new Float64Array(layout.size);
  layout.forEach(({ components }, _, first) => components.forEach((_, c) => (u[first + c] = size * (random() - 0.5))));
  return u;
}

export const residualOf = (system: System, u: Float64Array): Float64Array =>
  system.assemble(u, FULL_LOAD).residual.slice();

export function tangentFault(system: System): string | undefined {
  for (const [step, size] of [1e-4, 0.02, 0.02].entries()) {
    const [u, direction] = [someState(system, size, step), someState(system, 1e-5 * size, 9)];
    const [above, below] = [1, -1].map((sign) => residualOf(system, addScaled(u.slice(), sign, direction)));
    const K = system.matrix("tangent", u, FULL_LOAD);
    system.commit();
    const error = misfit(
      K.multiply(system.restrict(direction)),
      system.reduce(above.map((value, i) => (value - below[i]) / 2)),
    );
    if (error > 100 * TOLERANCE) {
      const slip =
        step === 0
          ? "It is wrong even near rest: look for a sign, a factor or the order of the unknowns."
          : "It is right near rest: look for a missing geometric or history term.";
      return `The tangent differs from differences of the residual by ${percent(error)}. ${slip}`;
    }
    const rows = new Matrix(K.toRows());
    if (system.symmetric && Matrix.sub(rows, rows.transpose()).abs().max() > TOLERANCE * rows.max())
      return "The tangent is unsymmetric, but the term says that it is symmetric.";
  }
  return undefined;
}

export function modesFault(system: System): string | false {
  const K = system.matrix("tangent", system.start, FULL_LOAD);
  const scales = K.diagonal().map((value) => (value === 0 ? 1 : Math.abs(value) ** -0.5));
  const modes = [...system.rigidModes()].filter(([, mode]) => mode.some(Boolean));
  const scale = largestMagnitude(K.values);
  const resisted = modes.filter(
    ([, mode]) => largestMagnitude(K.multiply(mode)) > 1e-8 * scale * largestMagnitude(mode),
  );
  if (resisted.length > 0)
    return `It resists ${resisted.map(([name]) => name).join(", ")}, which should cause no strain. Look for a gradient used without taking its symmetric part, or a spring to the ground.`;
  // Bars and membranes rightly have no stiffness across themselves.
  const [field, ...others] = system.layout.fields;
  if (others.length === 0 && field.basis.continuity === 0 && field.components.length > system.geometry.dimension)
    return false;

  const active = [...scales.keys()].filter((i) => !K.pattern.idle[i]);
  const scaled = new Matrix(
    active.map((i) => active.map((j) => (scales[i] * scales[j] * (K.get(i, j) + K.get(j, i))) / 2)),
  );
  const values = new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues;
  if (system.symmetric && values[0] < -1e-9)
    return "Some deformation has negative energy. Look for a sign, or for constants outside their range.";
  const zeros = values.filter((value) => Math.abs(value) < 1e-11).length;
  const rigid =
    modes.length === 0
      ? 0
      : new SingularValueDecomposition(new Matrix(modes.map(([, mode]) => Array.from(mode))), { autoTranspose: true })
          .rank;
  return (
    zeros > rigid &&
    `A free patch has ${zeros} motions of no energy, and ${rigid} rigid ones are declared. Look for too few integration points, a strain left out of the energy, or a field's missing "rigid".`
  );
}

export function patchFault(system: System, mesh: Mesh): string | false {
  const [field] = system.layout.fields;
  if (!field.basis.nodal) return false;
  const first = system.layout.first(field);
  const u = new Float64Array(system.layout.size);
  const random = seededRandom(5);
  // A slope across a plate or beam is shear with no moment, which is not a state of equilibrium.
  field.components.slice(0, mesh.dimension).forEach((_, c) => {
    field.basis
      .affine([0, 1e-5 * random(), -1e-5 * random(), 1e-5 * random()])!
      .forEach((value, node) => (u[first[node] + c] = value));
  });
  const residual = residualOf(system, u);
  const inner = [...first].flatMap((at, node) =>
    isInside(mesh, mesh.position(node)) ? [...residual.subarray(at, at + field.components.length)] : [],
  );
  const error = largestMagnitude(Float64Array.from(inner)) / largestMagnitude(residual);
  return (
    error > TOLERANCE &&
    `A uniform strain on distorted cells leaves inner nodes out of balance by ${percent(error)}. Look for a rule that is too low, or a strain or stiffness that depends on the cell's shape.`
  );
}

/** Only a pure displacement field can be turned without knowing what the other fields mean. */
export function objectivityFault(system: System, mesh: Mesh): string | false {
  const [field, ...others] = system.layout.fields;
  if (system.linear || others.length > 0 || field.name !== "displacement" || !field.basis.nodal) return false;
  const width = field.components.length;
  const R = someRotation(width < 3);
  const turned = (vector: Float64Array, isMotion: boolean): Float64Array => {
    const out = vector.slice();
    system.layout.first(field).forEach((at, node) => {
      const X = mesh.position(node).map((value) => (isMotion ? value : 0));
      for (let i = 0; i < width; i++)
        out[at + i] = field.components.reduce((sum, _, j) => sum + R[3 * i + j] * (X[j] + vector[at + j]), -X[i]);
    });
    return out;
  };
  const u = someState(system, 0.01, 1);
  const error = misfit(residualOf(system, turned(u, true)), turned(residualOf(system, u), false));
  return (
    error > TOLERANCE &&
    `Under large deformation, turning the body changes its forces by ${percent(error)} beyond turning them. Look for a missing second-order term in the strain.`
  );
}

export function unitsFault(system: System, other: System): string | false {
  const factorOf = ({ dimension }: Field): number => {
    const [length = 0, mass = 0] = exponentsOf(dimension) ?? [];
    return OTHER_UNITS.length ** length * OTHER_UNITS.mass ** mass;
  };
  const u = someState(system, 0.01, 2);
  const converted = u.slice();
  system.layout.forEach((field, _, first) =>
    field.components.forEach((_, c) => (converted[first + c] *= factorOf(field))),
  );
  const [work, otherWork] = [
    residualOf(system, u).map((force, i) => force * u[i]),
    residualOf(other, converted).map((force, i) => force * converted[i]),
  ];
  // Work is M L², or that per unit depth or area where the element has no thickness of its own.
  const errors = [2, 1, 0].slice(0, 4 - system.geometry.dimension).map((power) =>
    misfit(
      otherWork.map((value) => value / (OTHER_UNITS.mass * OTHER_UNITS.length ** power)),
      work,
    ),
  );
  return (
    Math.min(...errors) > TOLERANCE &&
    "Other units give other forces. Look for a built-in constant or tolerance that has a dimension, or a parameter or field declared with the wrong one."
  );
}

import {
  add,
  type Basis,
  displacementField,
  dot,
  elements,
  type Field,
  Formula,
  formula,
  type FormPoint,
  isFlat,
  ModelError,
  mul,
  readSection,
  type Real,
  type Scalar,
  sectionOf,
  sub,
  type Term,
  type WeakForm,
  weakForm,
} from "voigt/core";
import { inertiaNumbers, sectionNumbers } from "./facets.js";
import { requireLinearCells, triangleKeys } from "./keys.js";
import { IN_PLANE, levelsOf, type NamedLevel, RESULTANTS, stressAt } from "./results.js";
import { BENDING, FREE } from "./stiffness.js";
import { tiedShear } from "./tied-shear.js";
import { pieces, plus, times } from "./vectors.js";

function fieldsOf(basis: Basis, isCurved: boolean): Field[] {
  const displacement = displacementField(basis);
  const rotation: Field = { name: "rotation", components: ["rx", "ry"], basis, dimension: "angle", reaction: "moment" };
  // In the axes of a curved surface, only the motion along its straight lines is linear in position.
  if (isCurved)
    return [
      { ...displacement, rigid: { "translation along y": displacement.rigid!["translation along y"] } },
      rotation,
    ];
  const about = (axis: number): [number, number, number, number][] => [0, 1].map((k) => [Number(k === axis), 0, 0, 0]);
  return [displacement, { ...rotation, rigid: { "rotation about x": about(0), "rotation about y": about(1) } }];
}

const applied = (matrix: readonly Real[], vector: readonly Real[]): Scalar[] =>
  pieces(matrix.slice(0, 9), 3).map((row) => dot(row, vector));

export const panel = elements.define({
  name: "panel",
  summary:
    "A plate or singly curved panel on its developed surface, with von Kármán's strains and the shear tied as in MITC3+",
  parameters: {
    ...triangleKeys,
    curvature: formula("One over its radius along x; positive if it bulges towards +z", "curvature", {
      variables: ["x"],
    }).prefault(0),
  },
  example: { thickness: 0.05 },
  create: (keys) => ({
    dimensions: [2],
    bind(context) {
      requireLinearCells(context, ["tri3"]);
      if (!isFlat(context.mesh))
        throw new ModelError(
          "curved-mesh",
          'A panel is meshed unrolled, in the x-y plane, and given a "curvature". For a surface in space use the element "shell".',
        );
      const basis = context.basis();
      if (!basis.nodal && !basis.enriched)
        throw new ModelError(
          "wrong-basis",
          `A panel ties its shear to nodal values, which the basis (${basis.name}) has not. Use "fem" or "nem".`,
          ["basis"],
        );
      const section = sectionOf(context.problem, keys);
      const setting = { ...keys, section, direction: [1, 0, 0].map(Formula.of) };
      const fields = fieldsOf(basis, keys.curvature.constant !== 0);
      const [u, r] = fields;

      // The displacement at height z is (ux + z ry, uy − z rx, uz).
      const strains = (at: FormPoint): Scalar[][] => {
        const [ux, uy, w] = [0, 1, 2].map((c) => at.slope(u, c));
        const [rx, ry] = [0, 1].map((c) => at.slope(r, c));
        const linear = [add(ux[0], mul(at.formula(keys.curvature), at.value(u, 2))), uy[1], add(ux[1], uy[0])];
        const second = [mul(0.5, w[0], w[0]), mul(0.5, w[1], w[1]), mul(w[0], w[1])];
        return [
          plus(
            linear,
            second.map((strain) => at.secondOrder(strain)),
          ),
          [ry[0], mul(-1, rx[1]), sub(ry[1], rx[0])],
        ];
      };
      /** N and M, with a share of the free force and moment taken off. */
      const resultants = (at: FormPoint, free: number): Scalar[] => {
        const [stretch, bend] = strains(at);
        const C = sectionNumbers(at, context, setting);
        return [
          ...plus(applied(C, stretch), applied(C.slice(9), bend)),
          ...plus(applied(C.slice(9), stretch), applied(C.slice(BENDING), bend)),
        ].map((value, k) => sub(value, mul(free, C[FREE + k])));
      };

      const stressOf = ({ name, ply, z }: NamedLevel): NonNullable<WeakForm["results"]>[number] => ({
        ...stressAt(name),
        value(at) {
          const [stretch, bend] = strains(at);
          const [Q, free] = (["stiffness", "freeStress"] as const).map((what) =>
            readSection(at, section, section.within(what, ply, z)),
          );
          return plus(applied(Q, plus(stretch, times(bend, z))), times(free, -1));
        },
      });

      const material = { properties: {}, referenceTemperature: section.referenceTemperature };
      const form = { fields, patches: context.patches, material };
      const membraneAndBending = weakForm(context, {
        ...form,
        illConditioned: true,
        energy: (at) => mul(0.5, dot(resultants(at, 2), strains(at).flat())),
        kinetic(at) {
          const [I0, I1, I2] = inertiaNumbers(at, context, setting);
          const [velocity, turning] = [at.values(u), [at.value(r, 1), mul(-1, at.value(r, 0)), 0]];
          return add(
            mul(0.5, I0, dot(velocity, velocity)),
            mul(I1, dot(velocity, turning)),
            mul(0.5, I2, dot(turning, turning)),
          );
        },
        results: [
          ...[0, 1].map((k) => ({
            ...RESULTANTS[k],
            value: (at: FormPoint) => pieces(resultants(at, 1), IN_PLANE.length)[k],
          })),
          ...levelsOf(section).map(stressOf),
        ],
      });
      const stressesAt: Term["stressesAt"] = (levels) =>
        weakForm(context, { ...form, results: levels.map((level, k) => stressOf({ ...level, name: `level${k}` })) })
          .recovery!;
      return [{ ...membraneAndBending, section, stressesAt }, tiedShear(context, fields, setting)];
    },
  }),
});

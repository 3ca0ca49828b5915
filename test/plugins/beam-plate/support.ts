import { outputsOf } from "../../support.js";

export const [E, nu, rho] = [70, 0.3, 2.5];
export const G = E / (2 * (1 + nu));
export const metal = { type: "isotropic", E, nu, density: rho };
export const rigidity = (h) => (E * h ** 3) / (12 * (1 - nu * nu));

const solve =
  (element, type) =>
  (keys, { mesh, edges, supports = [], ...model }) =>
    outputsOf(
      {
        mesh: { type, divisions: 1, ...mesh },
        parts: [{ element, ...(keys.section ? {} : { material: metal }), ...keys }],
        supports: [
          ...(edges ? [typeof edges === "string" ? { type: "letters", edges } : { type: "letters", ...edges }] : []),
          ...supports,
        ],
        analyses: { main: { type: "static" } },
        ...model,
      },
      { threads: 1 },
    );

/** The outputs of a member of unit size, with one cell and a static analysis called `main` unless the model says otherwise. */
export const beam = solve("beam", "line");
export const plate = solve("plate", "rectangle");

export const uniform = [{ type: "traction", value: [0, 0, 1] }];
export const lineLoad = [{ type: "line-load", value: [0, 0, 1] }];
export const deflectionAt = (...position) => `at(main.displacement.z, [${position}])`;

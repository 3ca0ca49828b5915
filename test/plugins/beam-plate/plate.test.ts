import { solve, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { expectClose } from "../../support.js";
import { scattered } from "../bases/properties.js";
import { deflectionAt, E, G, metal, nu, plate, rho, rigidity, uniform } from "./support.js";

const k2 = 2 * Math.PI ** 2;
const sine = { type: "traction", value: [0, 0, "sin(pi * x) * sin(pi * y)"] };
const bending = { stretching: false, inertia: "transverse" };

test.each([
  ["fem", 5, 2e-3],
  [{ type: "spline", degree: 4, continuity: 3 }, 3, 2e-3],
  [{ type: "kp-ritz", degree: 3 }, 5, 5e-3],
  [{ type: "dq", points: 7 }, 1, 1e-4],
  [{ type: "fourier", terms: 4 }, 1, 5e-3],
  [{ type: "navier", harmonics: { to: 2 } }, 1, 1e-7],
  [{ type: "navier", harmonics: { to: 2 }, independent: true }, 1, 1e-7],
  [{ type: "strip", harmonics: [1, 2], independent: true }, [1, 3], 1e-3],
])("static, modal and buckling analyses of Mindlin's plate work on %j", async (basis, divisions, tolerance) => {
  const h = 0.1;
  const stiffness = 1 / (1 / (rigidity(h) * k2 * k2) + 1.2 / (G * h * k2));
  const found = await plate(
    { thickness: h, ...bending, basis },
    {
      mesh: { divisions },
      edges: "SSSS",
      loads: [
        { in: "main", ...sine },
        { in: "stability", type: "membrane-force", xx: -1 },
      ],
      analyses: {
        main: { type: "static" },
        modes: { type: "modal", count: 1 },
        stability: { type: "buckling", count: 1 },
      },
      outputs: {
        w: deflectionAt(0.5, 0.5),
        omega: "modes.angularFrequency[1]",
        N: "stability.factor[1]",
        mass: "modes.mass",
      },
    },
  );
  expectClose(
    found,
    { w: 1 / stiffness, omega: Math.sqrt(stiffness / (rho * h)), N: stiffness / Math.PI ** 2, mass: rho * h },
    tolerance,
  );
});

test.each([
  ["quad4", 12, 0.02],
  ["quad8", 6, 0.02],
  ["quad9", 5, 0.01],
  ["tri3", 14, 0.04],
  ["tri6", 6, 0.02],
])(
  "distorted %s cells do not lock when a clamped plate is 10,000 times as wide as thick",
  async (cell, divisions, tolerance) => {
    const { map } = scattered("rectangle", cell)(divisions);
    const smooth = ["x + 0.06 * sin(pi * x) * cos(2 * y)", "y + 0.05 * sin(pi * y) * sin(3 * x)"];
    const mesh = { cell, divisions, map: /[34]/.test(cell) ? map : smooth };
    const { w } = await plate(
      { thickness: 1e-4, ...bending },
      { mesh, edges: "CCCC", loads: uniform, outputs: { w: deflectionAt(0.5, 0.5) } },
    );
    expectClose(w * rigidity(1e-4), 0.00126532, tolerance);
  },
);

test.each(["quad4", "quad8", "quad9", "tri3", "tri6"])(
  "a free plate of %s cells has six rigid modes and no spurious one",
  async (cell) => {
    const h = 1e-2;
    const { rigid, omega } = await plate(
      { thickness: h },
      {
        mesh: { cell, divisions: /[34]/.test(cell) ? 6 : 3 },
        analyses: { main: { type: "modal", count: 1 } },
        outputs: { rigid: "main.rigidModes", omega: "main.angularFrequency[1]" },
      },
    );
    expect(rigid).toBe(6);
    expectClose(omega * Math.sqrt((rho * h) / rigidity(h)), 13.468, 0.04);
  },
);

test.each([
  ["first-order", "fem", 4, 2e-3],
  ["classical", "kp-ritz", 7, 1e-2],
])("a clamped ring with a free hole has the deflection of theory: %s on %s", async (theory, basis, n, tolerance) => {
  // D w = r⁴/64 + A r² ln r + B r² + C ln r + F, with no shear force and no moment at the hole.
  const [hole, h] = [0.4, 1e-3];
  const A = -(hole ** 2) / 8;
  const moment = ((3 + nu) * hole ** 2) / 16 + A * (2 * (1 + nu) * Math.log(hole) + 3 + nu);
  const [B, C] = solve(
    new Matrix([
      [2, 1],
      [2 * (1 + nu), (nu - 1) / hole ** 2],
    ]),
    Matrix.columnVector([-1 / 16 - A, -moment]),
  ).getColumn(0);
  const expected = (hole ** 4 - 1) / 64 + (A * hole ** 2 + C) * Math.log(hole) + B * (hole ** 2 - 1);
  const { w } = await plate(
    { thickness: h, theory, basis, ...bending },
    {
      mesh: {
        origin: [hole, 0],
        size: [1 - hole, Math.PI / 2],
        divisions: [n, 2 * n],
        map: ["x * cos(y)", "x * sin(y)"],
      },
      supports: [
        { on: "xmax", type: "letters", edges: "C" },
        { on: ["ymin", "ymax"], type: "letters", edges: "G" },
      ],
      loads: uniform,
      outputs: { w: deflectionAt(hole, 0) },
    },
  );
  expectClose(w * rigidity(h), expected, tolerance);
});

test.each([
  ["first-order", "fem", { cell: "tri6", divisions: 6 }],
  ["classical", "kp-ritz", { cell: "quad4", divisions: 6 }],
])("a simply supported square is the same when it is turned: %s on %s", async (theory, basis, mesh) => {
  const [h, c, s] = [0.01, 0.8, 0.6];
  const { w } = await plate(
    { thickness: h, theory, basis, ...bending },
    {
      mesh: { ...mesh, origin: -0.5, map: [`${c} * x - ${s} * y`, `${s} * x + ${c} * y`] },
      edges: "S",
      loads: uniform,
      outputs: { w: deflectionAt(0, 0) },
    },
  );
  expectClose(w * rigidity(h), 0.00406235, 5e-3);
});

test("a simply supported disc has the deflection of theory", async () => {
  const mesh = { size: 2, origin: -1, divisions: 10, map: ["x * sqrt(1 - y^2 / 2)", "y * sqrt(1 - x^2 / 2)"] };
  const { w } = await plate(
    { thickness: 0.01, ...bending },
    { mesh, edges: "S", loads: uniform, outputs: { w: deflectionAt(0, 0) } },
  );
  expectClose(w * rigidity(0.01), (5 + nu) / (64 * (1 + nu)), 5e-3);
});

test("a particle basis is kept from locking, however thin the plate", async () => {
  const { w } = await plate(
    { thickness: 1e-4, ...bending, basis: { type: "kp-ritz", degree: 3 } },
    { mesh: { divisions: 8 }, edges: "CCCC", loads: uniform, outputs: { w: deflectionAt(0.5, 0.5) } },
  );
  expectClose(w * rigidity(1e-4), 0.00126532, 0.02);
});

test("an edge load buckles a plate through the stress that it causes, and lowers its frequency", async () => {
  const h = 0.01;
  const N = 4 * Math.PI ** 2 * rigidity(h);
  const found = await plate(
    { thickness: h, theory: "classical", inertia: "transverse", basis: { type: "dq", points: 7 } },
    {
      edges: { edges: "SSSS", inPlane: "none" },
      supports: [
        { on: "xmin", fix: "ux" },
        { on: { at: [0, 0] }, fix: "uy" },
      ],
      loads: [{ on: "xmax", type: "line-load", value: [-N / 2, 0, 0] }],
      analyses: {
        main: { type: "static" },
        stability: { type: "buckling", count: 1 },
        modes: { type: "modal", count: 1, from: "main", preload: "stress" },
      },
      outputs: {
        factor: "stability.factor[1]",
        omega: "modes.angularFrequency[1]",
        N: "at(main.membraneForce.xx, [0.3, 0.6])",
      },
    },
  );
  expectClose(found, { factor: 2, omega: k2 * Math.sqrt(rigidity(h) / (2 * rho * h)), N: -N / 2 }, 1e-5);
});

test("a heated free bimetal plate takes Timoshenko's curvature, with a jump of stress between its plies", async () => {
  const h = 0.02;
  const plies = [0, 1e-5].map((expansion) => ({ material: { ...metal, expansion }, thickness: h / 2 }));
  const found = await plate(
    { section: { plies }, stresses: "plies" },
    {
      mesh: { divisions: 2 },
      supports: [
        { on: ["xmin", "ymin"], type: "letters", edges: "G" },
        { on: { at: [0, 0] }, fix: "uz" },
      ],
      loads: [{ type: "temperature", value: 10 }],
      outputs: {
        w: deflectionAt(1, 1),
        below: "at(main.ply1TopStress.xx, [0.3, 0.3])",
        above: "at(main.ply2BottomStress.yy, [0.3, 0.3])",
      },
    },
  );
  const stress = (E / (1 - nu)) * 0.5e-4;
  expectClose(found, { w: -1.5e-4 / h, below: stress, above: -stress }, 1e-7);
});

test("a foundation and a double curvature add to the stiffness of a sine wave", async () => {
  const [h, winkler, pasternak, curvature] = [0.02, 0.01, 1e-3, 0.2];
  const { w } = await plate(
    {
      thickness: h,
      theory: "classical",
      curvatureX: curvature,
      curvatureY: curvature,
      basis: { type: "navier", harmonics: 1 },
    },
    {
      edges: "SSSS",
      supports: [{ type: "foundation", winkler, pasternak }],
      loads: [sine],
      outputs: { w: deflectionAt(0.5, 0.5) },
    },
  );
  expectClose(1 / w, rigidity(h) * k2 * k2 + winkler + pasternak * k2 + E * h * curvature ** 2, 1e-8);
});

test("an imperfection in the shape of a mode is that shape as a formula", async () => {
  const of = (imperfection) =>
    plate(
      { thickness: 0.02, theory: "classical", inertia: "transverse", imperfection, basis: { type: "dq", points: 7 } },
      {
        edges: { edges: "SSSS", inPlane: "both" },
        loads: uniform,
        analyses: { perfect: { type: "modal", count: 1 }, main: { type: "static" } },
        outputs: { w: deflectionAt(0.5, 0.5) },
      },
    );
  expectClose(await of({ of: "perfect", amplitude: -0.02 }), await of("-0.02 * sin(pi * x) * sin(pi * y)"), 1e-3);
});

test("a rough basis is refused with those that would do on the mesh", async () => {
  const of = (basis, cell) =>
    plate({ thickness: 0.1, theory: "reddy", basis }, { mesh: { cell, divisions: 4 }, edges: "SSSS" });
  await expect(of("fem", "tri6")).rejects.toThrow(/would do: kp-ritz\.$/);
  await expect(of({ type: "spline", continuity: 0 }, "quad4")).rejects.toThrow(
    /would do: .*dq, fourier, navier, strip/,
  );
  await expect(of("dq", "tri3")).rejects.toThrow(/needs lines, rectangles or boxes/);
});

const angled = {
  material: { type: "fibre-composite", matrix: "epoxy", reinforcement: "carbon-fibre", volumeFraction: 0.6 },
  thickness: 0.1,
  angles: [30],
};

test.each([
  ["a clamped end", "CSCS", {}, /uz is held, and its slope too/],
  ["one free end", "SSFS", {}, /not held alike/],
  ["two free ends", "FSFS", {}, /they are free/],
  ["an angled ply", "SSSS", { thickness: undefined, section: angled }, /not independent/],
  ["a varying modulus", "SSSS", { material: { ...metal, E: "1 + x" } }, /not independent/],
])("a series refuses %s", (_, edges, keys, message) =>
  expect(
    plate(
      { thickness: 0.1, theory: "classical", basis: { type: "navier", independent: true }, ...keys },
      { edges, loads: uniform },
    ),
  ).rejects.toThrow(message),
);

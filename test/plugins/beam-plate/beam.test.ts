import { expect, test } from "vitest";
import { expectClose } from "../../support.js";
import { beam, deflectionAt, E, G, lineLoad, metal, nu, rho } from "./support.js";

const [h, b] = [0.05, 0.2];
const [EI, EA] = [(E * b * h ** 3) / 12, E * b * h];
const dq = { type: "dq", points: 13 };
const classical = { thickness: h, width: b, theory: "classical", basis: dq };

test.each([0.2, 1e-4])(
  "a Lagrange cantilever of depth %f has Timoshenko's deflection, moment and shear",
  async (depth) => {
    const found = await beam(
      { thickness: depth, width: b },
      {
        mesh: { divisions: 3 },
        edges: "CF",
        loads: [{ on: "xmax", type: "force", value: [0, 0, 1] }],
        outputs: {
          w: deflectionAt(1),
          M: "at(main.bendingMoment, [0.25])",
          Q: "at(main.shearForce, [0.4])",
          top: "at(main.topStress.xx, [0])",
        },
      },
    );
    const w = 4 / (E * b * depth ** 3) + 1.2 / (G * b * depth);
    expectClose(found, { w, M: -0.75, Q: 1, top: -6 / (b * depth ** 2) }, 1e-6);
  },
);

test("an end moment about y bends a beam downwards", async () => {
  const loads = [{ on: "xmax", type: "moment", value: [0, 1, 0] }];
  const { w } = await beam({ thickness: h, width: b }, { edges: "CF", loads, outputs: { w: deflectionAt(1) } });
  expectClose(w, -0.5 / EI, 1e-9);
});

test("a formula gives the theory that it spells out, and Reddy's is the parabolic one", async () => {
  const of = async (theory) =>
    (
      await beam(
        { thickness: 0.2, theory, basis: dq },
        { edges: "CS", loads: lineLoad, outputs: { w: deflectionAt(0.5) } },
      )
    ).w;
  expectClose(await of({ shape: "sin(pi * zeta) / pi" }), await of("trigonometric"), 1e-9);
  expectClose(await of("parabolic"), await of("reddy"), 1e-9);
  await expect(of({ shape: "2 * zeta" })).rejects.toThrow(/straight shape/);
});

test("the largest deflection is found between the nodes of a single cell", async () => {
  const found = await beam(classical, {
    edges: "CS",
    loads: lineLoad,
    outputs: { w: "max(main.displacement.z)", end: 'max(main.bendingMoment, "xmin")' },
  });
  expectClose(found, { w: (39 + 55 * Math.sqrt(33)) / 65536 / EI, end: -1 / 8 }, 1e-4);
});

test("springs on the slope of a classical beam take their share of the moment", async () => {
  const k = 3 * EI;
  const supports = ["xmin", "xmax"].map((on) => ({ on, type: "spring", stiffness: { slopeX: k } }));
  const { w } = await beam(classical, { edges: "SS", supports, loads: lineLoad, outputs: { w: deflectionAt(0.5) } });
  const moment = 1 / 12 / (1 + (2 * EI) / k);
  expectClose(w, (5 / 384 - moment / 8) / EI, 1e-8);
});

test("a free beam has three rigid motions, and a static analysis names them", async () => {
  const modal = {
    analyses: { main: { type: "modal", count: 1 } },
    outputs: { rigid: "main.rigidModes", omega: "main.angularFrequency[1]" },
  };
  const found = await beam({ ...classical, inertia: "full", thickness: 1e-3 }, modal);
  expectClose(found, { rigid: 3, omega: 4.730040745 ** 2 * 1e-3 * Math.sqrt(E / 12 / rho) }, 1e-4);
  await expect(beam({ thickness: h }, { edges: "SF", loads: lineLoad })).rejects.toThrow(/rotation about y/);
});

test("heat buckles a beam with immovable ends at Euler's load", async () => {
  const { factor } = await beam(
    { ...classical, material: { ...metal, expansion: 1e-5 } },
    {
      edges: "SS",
      loads: [{ type: "temperature", value: 1 }],
      analyses: { main: { type: "buckling", count: 1 } },
      outputs: { factor: "main.factor[1]" },
    },
  );
  expectClose(factor, (Math.PI ** 2 * EI) / (EA * 1e-5), 1e-7);
});

test("a difference of temperature, or a voltage on a bimorph, curls a cantilever", async () => {
  const model = (load) => ({ edges: "CF", loads: [load], outputs: { w: deflectionAt(1) } });
  const heated = await beam(
    { ...classical, material: { ...metal, expansion: 1e-5 } },
    model({ type: "temperature-difference", value: 10 }),
  );
  expectClose(heated.w, -1e-4 / h / 2, 1e-8);
  const plies = [{ material: { type: "piezoelectric", material: metal, e31: 0.01 }, thickness: h / 2, flip: true }];
  const bimorph = await beam(
    { ...classical, thickness: undefined, section: { plies, symmetric: true } },
    model({ type: "voltage", value: 2 }),
  );
  // The upper ply has the free stress e V/(h/2), and the lower its opposite.
  expectClose(bimorph.w, (-(0.04 / h) * ((b * h * h) / 4)) / EI / 2, 1e-8);
});

test.each([
  ["Hermite cells", { basis: "fem" }, 12, 0],
  ["a sine series", { basis: { type: "navier", harmonics: [1, 2] } }, 1, 0],
  ["a nonlocal beam", { basis: dq, nonlocalLength: 0.1 }, 1, 0.01],
])("von Kármán stretching of an imperfect beam follows its cubic, on %s", async (_, keys, divisions, mu) => {
  const [w0, w] = [0.5 * h, 1.2 * h];
  const k2 = Math.PI ** 2;
  const tension = (EA * k2 * (w * w + 2 * w * w0)) / 4;
  // Eringen's operator acts on the load and on N w″, and leaves the imperfection alone.
  const q = (EI * k2 * k2 * w + tension * k2 * (w0 + (1 + mu * k2) * w)) / (1 + mu * k2);
  const found = await beam(
    { ...classical, ...keys, imperfection: `${w0} * sin(pi * x)` },
    {
      mesh: { divisions },
      edges: "SS",
      loads: [{ type: "line-load", value: [0, 0, `${q} * sin(pi * x)`] }],
      analyses: { main: { type: "static", largeDeformation: true } },
      outputs: { w: deflectionAt(0.5) },
    },
  );
  expectClose(found.w, w, 1e-4);
});

test("a curvature is the imperfection with that second derivative", async () => {
  const model = { edges: "SS", loads: lineLoad, outputs: { w: deflectionAt(0.3) } };
  const curved = await beam({ ...classical, curvature: "0.3 * x" }, model);
  const imperfect = await beam({ ...classical, imperfection: "0.05 * (x - x^3)" }, model);
  expectClose(curved, imperfect, 1e-8);
});

test("a point force on a nonlocal beam works on w − μ w″", async () => {
  const found = await beam(
    { ...classical, nonlocalLength: 0.1, basis: { type: "navier", harmonics: { from: 1, to: 3 } } },
    {
      edges: "SS",
      loads: [{ on: { at: [0.5, 0, 0] }, type: "force", value: [0, 0, 1] }],
      outputs: { w: deflectionAt(0.5) },
    },
  );
  const term = (m) => (2 * (1 + 0.01 * (m * Math.PI) ** 2)) / (EI * (m * Math.PI) ** 4);
  expectClose(found.w, term(1) + term(3), 1e-8);
});

test("each modulus is what its name says", async () => {
  const of = async (modulus) =>
    (await beam({ ...classical, modulus }, { edges: "SS", loads: lineLoad, outputs: { w: deflectionAt(0.5) } })).w;
  const w = 5 / 384 / EI;
  expectClose([await of("uniaxial"), await of("laminate"), await of("reduced")], [w, w, w * (1 - nu * nu)], 1e-8);
});

test.each([
  [{ thickness: undefined }, {}, /"material" and "thickness", or a "section"/],
  [{ twist: true }, {}, /modulus: laminate/],
  [{ theory: "redy" }, {}, /Did you mean "reddy"/],
  [{ stretching: false, curvature: 0.1 }, {}, /stretches as it bends/],
  [{ imperfection: { of: "mode", amplitude: 1 } }, {}, /no analysis "mode"/],
  [{}, { edges: "SSS" }, /one letter, or 2/],
  [{}, { edges: "sx" }, /C, S, H, G and F/],
  [{}, { mesh: { map: ["x", "x"] } }, /A beam lies along x/],
])("bad input is refused: %j %j", (keys, model, message) =>
  expect(beam({ thickness: h, ...keys }, { edges: "SS", loads: lineLoad, ...model })).rejects.toThrow(message),
);

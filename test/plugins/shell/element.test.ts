import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { elements, gaussRule, open, seededRandom, Work } from "voigt";
import { BENDING, SECTION_WIDTH, SHEAR, TriangleStiffness } from "../../../plugins/shell/stiffness.js";
import { MEASURES } from "../../../plugins/shell/strains.js";
import { expectClose, outputsOf } from "../../support.js";
import { given, isotropic, ply, withMesh } from "./support.js";

const eigenvalues = (matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;

test("one triangle has the eigenvalues of Lee, Lee and Bathe (2014), Table 3", () => {
  const [h, E, nu] = [1e-4, 1.7472e7, 0.3];
  const Q = [1, nu, 0, nu, 1, 0, 0, 0, (1 - nu) / 2].map((value) => (value * E) / (1 - nu * nu));
  const section = new Float64Array(SECTION_WIDTH);
  section.set(Q.map((value) => value * h));
  section.set(
    Q.map((value) => (value * h ** 3) / 12),
    BENDING,
  );
  section.set([Q[8] * h, 0, 0, Q[8] * h], SHEAR);
  const stiffness = new TriangleStiffness();
  stiffness.geometry.set([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1]);
  stiffness.place.set([1, 0, 0], 2);
  const { points, weights } = gaussRule("tri", 5);
  weights.forEach((weight, p) => {
    stiffness.moveTo(points[3 * p], points[3 * p + 1]);
    stiffness.add(weight, section, 0);
  });
  const H = Matrix.zeros(MEASURES, MEASURES).apply(function (i, j) {
    this.set(i, j, stiffness.H[Math.max(i, j) * MEASURES + Math.min(i, j)]);
  });
  // The 17 unknowns: u, v, w and the director's two slopes at each corner, and the bubble's two slopes.
  const measures = (x) => {
    const corner = (i) => x.slice(5 * i, 5 * i + 5);
    const [dr, ds] = [1, 2].map((i) => corner(i).map((value, k) => value - x[k]));
    const shears = [0, 1, 2].flatMap((i) => [dr[2] + corner(i)[3], ds[2] + corner(i)[4]]);
    const bubble = [0, 1].map((k) => x[15 + k] - (x[3 + k] + x[8 + k] + x[13 + k]) / 3);
    return [dr[0], ds[1], dr[1] + ds[0], ...shears, ...bubble];
  };
  const T = new Matrix(Matrix.eye(17).to2DArray().map(measures));
  const values = eigenvalues(T.mmul(H).mmul(T.transpose()));
  expect(Math.max(...values.slice(0, 6).map(Math.abs))).toBeLessThan(1e-11);
  const published = [
    6.6685e-7, 7.9621e-7, 2.4921e-6, 8.3107e-6, 1.3599e-5, 1.4128e-5, 466.67, 838.13, 1176.0, 1344.0, 3001.9,
  ];
  expectClose(values.slice(6), published, 5e-5);
});

describe("the convergence table of Ko, Lee, Lee and Bathe (2017)", () => {
  const published = { element: "shell", shearFactor: 1 };
  const grid = (n, more) => ({ type: "rectangle", cell: "tri3", divisions: n, ...more });
  const aboutY = { on: "ymin", fix: ["uy", "rx", "rz"] };
  const aboutX = (on) => ({ on, fix: ["ux", "ry", "rz"] });
  const deflection = async (model, at) =>
    (await outputsOf({ ...model, analyses: { a: "static" }, outputs: { w: `-at(a.displacement.z, [${at}])` } })).w;

  test.each([
    [1e-2, 4, 0.9321],
    [1e-4, 4, 0.923],
    [1e-4, 8, 0.9806],
  ])("clamped plate, thickness %f, N = %i", async (thickness, n, ratio) => {
    const model = {
      mesh: grid(n),
      parts: [{ ...published, material: isotropic(1e4, 0.3), thickness }],
      supports: [aboutX("xmax"), aboutY, { on: ["xmin", "ymax"], fix: "all" }],
      loads: [{ type: "pressure", value: 1e4 * thickness ** 3 }],
    };
    expectClose((await deflection(model, [1, 0, 0])) / 0.22137, ratio, 2e-4);
  });

  test.each([
    [4, 0.4074],
    [8, 0.7681],
  ])("pinched cylinder, N = %i", async (n, ratio) => {
    const model = {
      mesh: grid(n, { size: [300, "pi/2"], map: ["x", "300*sin(y)", "300*cos(y)"] }),
      parts: [{ ...published, material: isotropic(3e6, 0.3), thickness: 3, normal: [0, "y", "z"] }],
      supports: [
        aboutX("xmax"),
        aboutY,
        { on: "xmin", fix: ["uy", "uz", "rx"] },
        { on: "ymax", fix: ["uz", "rx", "ry"] },
      ],
      loads: [{ on: { at: [300, 0, 300] }, type: "force", value: [0, 0, -0.25] }],
    };
    expectClose((await deflection(model, [300, 0, 300])) / 1.8248e-5, ratio, 1e-3);
  });

  test.each([
    [4, 0.6716],
    [8, 0.8585],
  ])("Scordelis-Lo roof, N = %i", async (n, ratio) => {
    const edge = (40 * Math.PI) / 180;
    const model = {
      mesh: grid(n, { size: [25, edge], map: ["x", "25*sin(y)", "25*cos(y)"] }),
      parts: [{ ...published, material: isotropic(4.32e8, 0), thickness: 0.25, normal: [0, "y", "z"] }],
      supports: [aboutX("xmin"), aboutY, { on: "xmax", fix: ["uy", "uz", "rx"] }],
      loads: [{ type: "traction", value: [0, 0, -90] }],
    };
    expectClose((await deflection(model, [0, 25 * Math.sin(edge), 25 * Math.cos(edge)])) / 0.3024, ratio, 1e-3);
  });
});

describe("a warped quadrilateral of an unsymmetric laminate", () => {
  const nodes = [
    [0, 0, 0],
    [1.1, 0.1, 0.1],
    [0.9, 1, -0.1],
    [-0.1, 0.8, 0.2],
  ];

  async function termOf(finite) {
    const problem = await open({ voigt: 1, mesh: given }, withMesh(nodes, [[0, 1, 2, 3]]));
    const entry = { element: "shell", drilling: 0.1, section: { material: ply, thickness: 0.2, angles: [20, -50] } };
    const term = problem.create(elements, entry, { problem }).bind({
      problem,
      mesh: problem.mesh,
      finite,
      patches: { dimension: 2, cells: Int32Array.of(0) },
      basis: () => problem.basis(),
      ambient: () => undefined,
    });
    problem.environment.close();
    return (u, committed = new Float64Array(term.historySize(0))) => {
      const work = Object.assign(new Work(24), { size: 24, wantsMatrix: true, committed, trial: committed.slice() });
      work.u.set(u);
      term.evaluate(0, work);
      return work;
    };
  }

  test("has exactly six motions that cost nothing", async () => {
    const values = eigenvalues(Matrix.from1DArray(24, 24, (await termOf(false))([]).matrix));
    expect(Math.max(...values.slice(0, 6).map(Math.abs))).toBeLessThan(1e-13);
    expect(values[6]).toBeGreaterThan(1e-5);
  });

  test("has a residual and a tangent that are derivatives of its energy, after an earlier turn", async () => {
    const evaluate = await termOf(true);
    const random = seededRandom(3);
    const first = Array.from({ length: 24 }, () => 0.4 * random());
    const { trial } = evaluate(first);
    const u = first.map((value) => value + 0.3 * random());
    const { residual, matrix } = evaluate(u, trial);
    u.forEach((value, j) => {
      const [behind, ahead] = [-1e-6, 1e-6].map((step) => evaluate(u.with(j, value + step), trial));
      expect((ahead.energy - behind.energy) / 2e-6).toBeCloseTo(residual[j], 7);
      u.forEach((_, i) => expect((ahead.residual[i] - behind.residual[i]) / 2e-6).toBeCloseTo(matrix[24 * i + j], 7));
    });
  });
});

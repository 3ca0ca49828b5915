import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { readNpy, readVti } from "../../../plugins/homogenization/cells/image-files.js";
import { studentFactor } from "../../../plugins/homogenization/study/ensemble.js";
import { expectClose, scratchFolder } from "../../support.js";
import { bulkOf, conductor, constantsOf, homogenize, shearOf, solid } from "./support.js";

const fft = (divisions, tolerance = 1e-3) => ({ method: { type: "fft", divisions, tolerance } });
const ply = {
  type: "transversely-isotropic",
  E1: 140,
  E2: 9,
  nu12: 0.3,
  nu23: 0.4,
  G12: 5,
  expansion: [-1, 30, 30],
  conductivity: [9, 1, 1],
};
const turned = { ...ply, orientation: { axis1: [3, 1, 2] } };
const resin = solid(3, 0.35, { expansion: 60, conductivity: 0.2 });

function npy(shape, values, descr = "|u1", order = "False") {
  const header =
    `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${shape.join(", ")}), }`.padEnd(117) + "\n";
  return Buffer.concat([Buffer.from("\x93NUMPY\x01\x00\x76\x00" + header, "latin1"), Buffer.from(values)]);
}

function imageCell(shape, labelAt, phases) {
  const file = join(scratchFolder(), "cell.npy");
  const [nx, ny, nz] = shape;
  writeFileSync(
    file,
    npy(
      shape,
      Array.from({ length: nx * ny * nz }, (_, i) =>
        labelAt(Math.floor(i / (ny * nz)), Math.floor(i / nz) % ny, i % nz),
      ),
    ),
  );
  return { type: "image", file, phases };
}

test.each([
  ["x", 7],
  ["y", 12],
  ["z", 10],
])("laminate mixing makes layers normal to %s exact on %i voxels", async (normal, divisions) => {
  const cell = {
    type: "laminate",
    normal,
    layers: [
      { material: turned, thickness: 0.37 },
      { material: resin, thickness: 0.63 },
    ],
  };
  const [voxels, exact] = [await homogenize(cell, fft(divisions, 1e-7)), await homogenize(cell)];
  for (const name of ["stiffness", "expansion", "conductivity"])
    expectClose(voxels[name], exact[name], 1e-9, exact[name][0]);
});

test("two phases of one shear modulus have Hill's exact bulk modulus in any image, of any size", async () => {
  const cell = imageCell([5, 7, 9], (x, y, z) => Number((x * x + 3 * y + x * z * z) % 5 < 2), {
    0: solid(2.2, 0.1),
    1: solid(2.9, 0.45),
  });
  const { bulkModulus, shear, fraction } = await homogenize(cell, fft(undefined, 1e-6));
  const exact = 1 / (fraction[0] / (bulkOf(2.2, 0.1) + 4 / 3) + fraction[1] / (bulkOf(2.9, 0.45) + 4 / 3)) - 4 / 3;
  expectClose([bulkModulus, shear[0]], [exact, 1], 1e-9);
});

test("a checkerboard conducts as the geometric mean of its phases", async () => {
  const { conductivity } = await homogenize(
    imageCell([128, 128, 1], (x, y) => ((x >> 6) + (y >> 6)) % 2, { 0: conductor(1), 1: conductor(9) }),
  );
  expectClose(conductivity.slice(0, 3), [3, 3, 5], 2e-3);
});

test("a sparse array of voids, and one of coated spheres, have the bulk modulus of the composite sphere", async () => {
  const sphere = (inner, K, G, f) => K + f / (1 / (inner - K) + (3 * (1 - f)) / (3 * K + 4 * G));
  const [K, G] = [bulkOf(3, 0.35), shearOf(3, 0.35)];
  const array = (filler) =>
    homogenize({ type: "array", matrix: solid(3, 0.35), filler: { shape: "sphere", ...filler } }, fft(18));
  expectClose((await array({ material: "void", fraction: 0.15 })).bulkModulus, sphere(0, K, G, 0.15), 0.01);
  const coated = await array({
    material: solid(70, 0.2),
    fraction: 0.05,
    coating: { material: solid(1, 0.3), thickness: 0.25 },
  });
  const particle = sphere(bulkOf(70, 0.2), bulkOf(1, 0.3), shearOf(1, 0.3), 1 / 1.5 ** 3);
  expectClose(coated.bulkModulus, sphere(particle, K, G, 0.05 * 1.5 ** 3), 0.01);
  expectClose(coated.fraction.slice(1), [0.05, 0.05 * (1.5 ** 3 - 1)], 0.01);
});

test("a dilute slanting spheroid, and a drawn sphere, conduct as Eshelby's solution says", async () => {
  const filler = { material: conductor([8, 2, 2]), fraction: 0.01, aspectRatio: 2, orientation: [1, 2, 2] };
  const gain = ({ conductivity }) => conductivity.map((value, k) => value - Number(k < 3));
  const estimate = async (own) =>
    gain(await constantsOf({ type: "mori-tanaka", matrix: conductor(1), fillers: [own] }));
  const cell = { type: "array", matrix: conductor(1), proportions: [1, 1, 1] };
  expectClose(
    gain(await homogenize({ ...cell, filler: { ...filler, shape: "spheroid" } }, fft(36))),
    await estimate(filler),
    0.02,
    0.015,
  );
  const round = { material: conductor(0.2), fraction: 0.01 };
  const drawn = await homogenize({ ...cell, filler: { ...round, shape: "sphere" }, draw: [1, 1, 0.5] }, fft(36));
  expectClose(gain(drawn), await estimate({ ...round, aspectRatio: 0.5 }), 0.03, 0.015);
});

test("an ensemble grows until its confidence interval is as narrow as asked", async () => {
  const cell = {
    matrix: conductor(1),
    fillers: [{ material: conductor(20), shape: "fibre", fraction: 0.3 }],
    count: 6,
  };
  const { samples, conductivity, conductivityError } = await homogenize(cell, { ...fft(32), precision: 0.025 });
  expect(samples).toBeGreaterThan(3);
  expect(conductivityError[0] / conductivity[0]).toBeLessThanOrEqual(0.025);
  expect((await homogenize(cell, { ...fft(32), precision: 1e-5, mostSamples: 3 })).warnings.join()).toMatch(
    /After 3 cells/,
  );
  expectClose([1, 5, 10, 30].map(studentFactor), [12.706, 2.571, 2.228, 2.042], 5e-4);
});

test("without Gmsh a cell is solved on voxels, unless a mesh was asked for", async ({ onTestFinished }) => {
  vi.stubEnv("VOIGT_GMSH", join(scratchFolder(), "absent"));
  onTestFinished(() => vi.unstubAllEnvs());
  const cell = {
    type: "array",
    matrix: conductor(1),
    filler: { material: conductor(5), shape: "sphere", fraction: 0.1 },
  };
  const { notes, conductivity } = await homogenize(cell);
  expect(notes.method).toBe("fft");
  expectClose(conductivity[0], 1 + 0.3 / (7 / 4 - 0.1), 1e-3); // Maxwell
  await expect(homogenize(cell, { method: "mesh" })).rejects.toThrow(/VOIGT_GMSH/);
});

test("images read alike in every encoding", () => {
  const labels = [0, 1, 2, 3, 4, 5];
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const [raw, packed] = [Buffer.from(labels), deflateSync(Buffer.from(labels))];
  const vti = (format, inline, more = "", tail = "") =>
    Buffer.from(
      `<VTKFile type="ImageData" ${more}><ImageData WholeExtent="0 3 0 2 0 1" Spacing="1 2 3"><Piece><CellData>` +
        `<DataArray type="UInt8" format="${format}" offset="0">${inline}</DataArray></CellData></Piece></ImageData>${tail}</VTKFile>`,
      "latin1",
    );
  const images = [
    readNpy(npy([3, 2], [0, 3, 1, 4, 2, 5]), "a"),
    readNpy(
      npy(
        [3, 2, 1],
        labels.flatMap((label) => [0, label]),
        ">i2",
        "True",
      ),
      "a",
    ),
    readVti(vti("ascii", labels.join(" ")), "a"),
    readVti(vti("binary", `\n ${Buffer.concat([words(6), raw]).toString("base64")}\n`), "a"),
    readVti(
      vti(
        "binary",
        words(1, 6, 6, packed.length).toString("base64") + packed.toString("base64"),
        'compressor="vtkZLibDataCompressor"',
      ),
      "a",
    ),
    readVti(
      vti(
        "appended",
        "",
        "",
        `<AppendedData encoding="raw">_${Buffer.concat([words(6), raw]).toString("latin1")}</AppendedData>`,
      ),
      "a",
    ),
  ];
  for (const image of images) expect([image.divisions, [...image.labels]]).toEqual([[3, 2, 1], labels]);
  expect(() => readNpy(npy([3, 3], labels), "a")).toThrow(/ends after 6 of 9/);
});

test("a label with no material is refused", async () => {
  await expect(homogenize(imageCell([2, 2, 2], (x) => 7 * x, { 0: conductor(1) }))).rejects.toThrow(/value 7/);
});

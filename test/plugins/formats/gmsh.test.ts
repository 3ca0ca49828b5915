import { spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { measure } from "voigt";
import { scratchFolder, testWith } from "../../support.js";
import { measureOfGroup, meshOf, saved } from "./samples.js";

const GMSH = process.env.VOIGT_GMSH || "gmsh";
const withGmsh = testWith("Gmsh", spawnSync(GMSH, ["-version"]).status === 0);

beforeEach(() => void vi.stubEnv("VOIGT_CACHE", scratchFolder()));
afterEach(() => void vi.unstubAllEnvs());

/** A tetrahedral, a wedge and a hexahedral block of volume a each, in second order. */
const BLOCKS = `DefineConstant[ a = 1 ];
For k In {0:2}
  p = newp; Point(p) = {0, 2 * k, 0};
  l[] = Extrude {a, 0, 0} { Point{p}; Layers{1}; };
  If (k < 2) s[] = Extrude {0, 1, 0} { Curve{l[1]}; Layers{1}; };
  Else s[] = Extrude {0, 1, 0} { Curve{l[1]}; Layers{1}; Recombine; }; EndIf
  If (k == 0) v[] = Extrude {0, 0, 1} { Surface{s[1]}; Layers{1}; };
  Else v[] = Extrude {0, 0, 1} { Surface{s[1]}; Layers{1}; Recombine; }; EndIf
  Physical Volume(Sprintf("block %g", k)) = {v[1]};
EndFor
Mesh.ElementOrder = 2;
Mesh.SecondOrderIncomplete = 1;
`;

function expectNodesBetweenCorners(mesh) {
  for (const cell of mesh.cells()) {
    const positions = [...mesh.nodesOf(cell)].map((node) => mesh.position(node));
    mesh.type(cell).parents.forEach((corners, a) => {
      for (const k of [0, 1, 2])
        expect(corners.reduce((sum, c) => sum + positions[c][k], 0) / corners.length).toBeCloseTo(positions[a][k], 9);
    });
  }
}

withGmsh("every format that Gmsh writes gives the same cells, with their nodes in our order", async () => {
  const formats = [2.2, 4, 4.1]
    .flatMap((version) => [0, 1].map((binary) => [version, binary]))
    .filter(([v, b]) => !(v === 4 && b));
  const saves = formats.map(([v, b]) => `Mesh.MshFileVersion = ${v}; Mesh.Binary = ${b}; Save "${v}-${b}.msh";`);
  const script = saved({
    "a.geo": `${BLOCKS}Mesh 3;\n${saves.join("\n")}\nMesh.SaveParametric = 1; Save "parametric.msh"; Save "a.inp";\n`,
  });
  spawnSync(GMSH, [script, "-parse_and_exit"]);
  for (const name of [...formats.map(([v, b]) => `${v}-${b}.msh`), "parametric.msh", "a.inp"]) {
    const mesh = await meshOf(join(dirname(script), name));
    expect(new Set([...mesh.cells()].map((cell) => mesh.type(cell).name)), name).toEqual(
      new Set(["tet10", "wedge15", "hex20"]),
    );
    expect(measure(mesh), name).toBeCloseTo(3, 9);
    expectNodesBetweenCorners(mesh);
  }
});

withGmsh(
  "a script gets lengths in its own unit, and is meshed again only when it or what it includes changes",
  async () => {
    const script = saved({ "a.geo": 'Include "blocks.geo";\n', "blocks.geo": BLOCKS });
    const volume = async (a) =>
      measureOfGroup(
        await meshOf(script, { unit: "mm", parameters: { a } }, { parameters: { b: "1 cm" } }),
        "block 2",
      ) * 1e9;
    const cached = () => readdirSync(join(process.env.VOIGT_CACHE, "meshes-1")).length;
    expect(await volume("b / 2")).toBeCloseTo(5, 9);
    expect(await volume(5)).toBeCloseTo(5, 9);
    expect(cached()).toBe(1);
    writeFileSync(join(dirname(script), "blocks.geo"), BLOCKS.replaceAll("{0, 0, 1}", "{0, 0, 2}"));
    expect(await volume(5)).toBeCloseTo(10, 9);
  },
);

withGmsh("a STEP part keeps its true size, at the order and size asked for", async () => {
  const script = saved({ "a.geo": 'SetFactory("OpenCASCADE");\nBox(1) = {0, 0, 0, 20, 10, 10};\nSave "a.step";\n' });
  spawnSync(GMSH, [script, "-parse_and_exit"]);
  const mesh = await meshOf(script.replace("a.geo", "a.step"), { order: 1, size: "0.2 cm" });
  expect(measure(mesh) * 1e9).toBeCloseTo(2000, 6);
  expect(mesh.type(mesh.cells()[0]).name).toBe("tet4");
  expect(mesh.cells().length).toBeGreaterThan(2000 / 2 ** 3);
});

withGmsh("an error in a script is refused, though Gmsh writes what it has", async () => {
  await expect(meshOf(saved({ "a.geo": `${BLOCKS}Line(99) = {1, unknown};\n` }))).rejects.toThrow(
    /could not mesh[^]*line 13/,
  );
});

withGmsh("a script and what it includes may have lone CRs, a byte-order mark or UTF-16", async () => {
  const script = saved({
    "pièce 1.geo": Buffer.from('\ufeff// Größe\rInclude "size.geo";\rInclude "blocks.geo";', "utf16le"),
    "size.geo": "// The length\ra = 2;\r",
    "blocks.geo": `\ufeff${BLOCKS}`,
  });
  expect(measure(await meshOf(script))).toBeCloseTo(6, 9);
});

test("a parameter that the script would ignore or overwrite is refused", async () => {
  const script = saved({ "a.geo": "// width\nlength = 4;\n" });
  await expect(meshOf(script, { parameters: { lenght: 1 } })).rejects.toThrow(/Did you mean "length"/);
  await expect(meshOf(script, { parameters: { length: 1 } })).rejects.toThrow(/DefineConstant\[ length = 4 \]/);
  await expect(meshOf(script, { parameters: { "a; b": 1 } })).rejects.toThrow(/cannot name a variable/);
});

test("a missing Gmsh is named", async () => {
  vi.stubEnv("VOIGT_GMSH", join(scratchFolder(), "gmsh"));
  await expect(meshOf(saved({ "a.geo": BLOCKS }))).rejects.toThrow(/VOIGT_GMSH is ".*", and there is no such program/);
});

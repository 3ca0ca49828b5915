import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { measure } from "voigt";
import { parseNumber } from "../../../plugins/formats/bytes.js";
import { voigt } from "../../support.js";
import { BRICK, measureOfGroup, meshOf, MSH2, msh4, saved } from "./samples.js";

const parsed = (text) => parseNumber(Buffer.from(`,${text},`), 1, text.length + 1);

describe("numbers", () => {
  test("every double reads back to the bit, at any precision", () => {
    const property = fc.property(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer({ min: 0, max: 19 }),
      (x, digits) => {
        for (const text of [String(x), x.toExponential(digits), (x % 1e6).toFixed(digits)])
          expect(parsed(text)).toBe(Number(text));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });

  test("Fortran's forms are numbers, and near misses are not", () => {
    expect(["1.D3", ".3", "+2.", "1.0e+005", "1.5-3"].map(parsed)).toEqual([1000, 0.3, 2, 1e5, 1.5e-3]);
    for (const text of ["", ".", "-", "1e", "e5", "1.2.3", "1 2", "0x10", "1-2", "NaN"])
      expect(parsed(text), text).toBeNaN();
  });
});

describe("Gmsh files", () => {
  test("format 2.2 counts an element in two groups once, and knows a group by its dimension too", async () => {
    const mesh = await meshOf(saved({ "a.msh": MSH2 }));
    expect(mesh.cells()).toHaveLength(1);
    expect([...mesh.nodeTags]).toEqual([10, 20, 30, 40, 50, 60, 70, 80]);
    for (const [name, size] of Object.entries({ body: 24, "all of it": 24, "Fuß unten": 6 }))
      expect(measureOfGroup(mesh, name)).toBeCloseTo(size, 12);
  });

  test("unnamed groups that share a number stay apart", async () => {
    const mesh = await meshOf(saved({ "a.msh": MSH2.replace(/\$PhysicalNames[^]*\$EndPhysicalNames/, "") }));
    expect([...mesh.groups.keys()].sort()).toEqual(["2", "surface 1", "volume 1"]);
  });

  test.each([{}, { binary: true }, { binary: true, littleEndian: false }, { binary: true, sizeBytes: 4 }])(
    "format 4.1 as %j",
    async (options) => {
      const mesh = await meshOf(saved({ "a.msh": msh4(options) }), { unit: "cm" });
      expect(measureOfGroup(mesh, "body") * 1e6).toBeCloseTo(24, 10);
      expect([...mesh.cellTags]).toEqual([5]);
    },
  );

  test.each([
    [MSH2.replace("$Nodes\n8", "$Nodes\n9000000000"), /a\.msh:11: It declares 9000000000 nodes/],
    [MSH2.replace("$Nodes\n8", "$Nodes\n7"), /holds more than it declares/],
    [MSH2.replace("$Elements\n3", "$Elements\n4"), /holds less than it declares/],
    [MSH2.replace("20 2.0", "10 2.0"), /Node 10 is defined twice/],
    [MSH2.replace("20 2.0", "20 2,5"), /:13: .*"2,5". Write a decimal point/],
    [MSH2.replace("1 1 10 20 30 40\n", "1 1 10 20 30 41\n"), /Element 1 has node 41/],
    [MSH2.replace("\n2 5 2", "\n2 13 2"), /SecondOrderIncomplete/],
    [MSH2.replace("2.2 0", "3 0"), /format 3/],
    ["solid part", /no Gmsh mesh/],
  ])("a bad file is refused with its cause: %#", async (text, message) => {
    await expect(meshOf(saved({ "a.msh": text }))).rejects.toThrow(message);
  });
});

describe(".inp meshes", () => {
  const assembly = (rest) => `*Part, name=P\n${BRICK}*End Part\n*Assembly, name=A\n${rest}\n*End Assembly\n`;

  test("each instance is moved, then turned, and has numbers and sets of its own", async () => {
    const text = assembly(`*Instance, name=one, part=P\n*End Instance
*Instance, name=two, part=P\n5., 0., 0.\n0., 0., 0., 0., 0., 1., 90.\n*End Instance
*Nset, nset=tip, instance=two\n2`);
    const mesh = await meshOf(saved({ "a.inp": text }));
    expect(measure(mesh)).toBeCloseTo(4, 12);
    const [tip] = mesh.groups.get("tip").nodes;
    mesh.position(tip).forEach((value, k) => expect(value).toBeCloseTo([0, 7, 0][k], 12));
    expect(mesh.nodeTags[tip]).toBe(22);
    expect([...mesh.groups.get("one.LEFT").nodes]).toEqual([0, 3, 4, 7]);
  });

  test("sets are generated, name other sets and grow, however long the range", async () => {
    const sets =
      "*nset, nset=odd, generate\n1, 9000000000000, 2\n*NSET,NSET=Mixed\nleft,\n*NSET,NSET=MIXED\n2\n*SURFACE, NAME=bar\nBAR, S4\n";
    const { groups } = await meshOf(saved({ "a.inp": BRICK + sets }));
    expect([...groups.get("odd").nodes]).toEqual([0, 2, 4, 6]);
    expect([...groups.get("Mixed").nodes]).toEqual([0, 1, 3, 4, 7]);
    expect([...groups.get("bar_2").sides]).toEqual([0, 3]);
  });

  test("an include may hold cards or only data, and an error names the file that has it", async () => {
    const [nodes, rest] = BRICK.replace(/.*\n/, "").split(/(?=\*ELEMENT)/);
    const files = {
      "a.inp": '*NODE\n*INCLUDE, INPUT="the nodes.txt"\n*INCLUDE, INPUT=rest.inp',
      "the nodes.txt": nodes,
      "rest.inp": rest,
    };
    expect(measure(await meshOf(saved(files)))).toBeCloseTo(2, 12);
    await expect(meshOf(saved({ ...files, "rest.inp": rest.replace("7, 8", "7, 9") }))).rejects.toThrow(
      /rest\.inp:3: Element 1 has node 9/,
    );
  });

  test("includes cannot loop, nest without end or multiply", async () => {
    const chain = (length, copies) =>
      Object.fromEntries(
        Array.from({ length: length + 1 }, (_, k) => [
          `${k}.inp`,
          k < length ? `*INCLUDE, INPUT=${k + 1}.inp\n`.repeat(copies) : "",
        ]),
      );
    await expect(meshOf(saved({ "a.inp": "*INCLUDE, INPUT=a.inp" }))).rejects.toThrow(/includes itself/);
    await expect(meshOf(saved(chain(25, 1)))).rejects.toThrow(/nested more than 20/);
    await expect(meshOf(saved(chain(12, 9)))).rejects.toThrow(/more than 10000 files/);
  });

  test("a card that would move the nodes is not passed over", async () => {
    await expect(meshOf(saved({ "a.inp": `*SYSTEM\n1., 0., 0.\n${BRICK}` }))).rejects.toThrow(/a\.inp:1: \*SYSTEM/);
  });
});

describe("units", () => {
  const warningsOf = async (keys, E) => {
    const problem = { parameters: { E }, materials: { steel: { type: "isotropic", E, nu: 0.3 } } };
    return (await meshOf(saved({ "a.msh": MSH2 }), keys, problem)).warnings.join();
  };

  test("a unit on only one of the mesh and the modulus is warned of", async () => {
    expect(await warningsOf({}, "210 GPa")).toMatch(/no "unit".*5.39 m across/);
    expect(await warningsOf({ unit: "mm" }, 210000)).toMatch(/bare modulus of "steel"/);
    expect(await warningsOf({ unit: "µm" }, "210 GPa")).toBe("");
    expect(await warningsOf({}, 210000)).toBe("");
  });
});

test("voigt mesh describes a mesh or a model's, and a bad file is exit 2", () => {
  const model = saved({
    "m.yaml": "voigt: 1\nmesh: { file: a.msh, unit: m }",
    "a.msh": MSH2,
    "bad.msh": MSH2.slice(0, 200),
  });
  const facts = JSON.parse(voigt(["mesh", model, "--json"]).stdout);
  expect(facts).toMatchObject({ nodes: 8, cells: { hex8: 1 }, groups: ["Fuß unten", "body", "all of it"] });
  expect(facts.measure).toBeCloseTo(24, 12);
  const { status, stderr } = voigt(["mesh", model.replace("m.yaml", "bad.msh")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^voigt: .*bad\.msh:\d+: .*cut short/)]);
});

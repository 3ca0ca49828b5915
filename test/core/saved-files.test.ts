import { expect, test } from "vitest";
import { run } from "voigt";
import { BRICK, saved } from "../plugins/formats/samples.js";
import { expectClose } from "../support.js";

const MODEL = `voigt: 1
mesh: { file: pièce 1.inp, unit: µm }
materials:
  stähl: { type: isotropic, E: 2.0D5 N/mm², nu: 0 }
parts:
  - { element: solid, material: stähl, integration: full }
supports:
  - { on: left, fix: all }
loads:
  - { on: right, type: traction, value: [100 MPa, 0, 0] }
analyses:
  pull: static
outputs:
  u: max(pull.displacement.x)
`;
const runModel = (text, mesh = "pièce 1.inp") => run(saved({ "Träger 1.yaml": text, [mesh]: BRICK }), { threads: 1 });

test.each([
  ["a byte-order mark and CRLF", `\ufeff${MODEL.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${MODEL}`, "utf16le")],
  ["Windows-1252", Buffer.from(MODEL, "latin1")],
  ["tabs and no-break spaces", MODEL.replace("voigt: ", "voigt:\t").replaceAll(": ", ":\u00a0")],
  ["words in capitals", MODEL.replace(/isotropic|solid|full|traction/g, (word) => word.toUpperCase())],
  ["an accent in two parts", MODEL.replace("stähl", "stähl".normalize("NFD"))],
  ["a mesh whose name has one", MODEL, "pièce 1.inp".normalize("NFD")],
])("a model with %s gives the clean one's answer", async (_, text, mesh) => {
  const { outputs, warnings } = await runModel(text, mesh);
  expectClose(outputs.u.value, (2e-6 * 100) / 2e5, 1e-9);
  expect(warnings).toEqual([]);
});

test.each([
  [MODEL.replace("100 MPa, 0, 0", "0,3, 0"), /:10: Is "0,3" one number or two/],
  [MODEL.replace("100 MPa, 0, 0", "0,3,0,0"), /decimal comma/],
  [MODEL.replace("2.0D5 N/mm²", '"2,1 GPa"'), /comma in a number/],
  [MODEL.replace("nu: 0", "nu: 0, nu: 0.3"), /:4: The key "nu" is given twice/],
  [MODEL.replace("voigt: 1", 'voigt: "1"'), /without quotes/],
  [`\`\`\`yaml\n${MODEL}\`\`\``, /:1: .*Markdown/],
  ["# nothing\n", /is empty/],
])("what is doubtful is named: %#", (text, cause) => expect(runModel(text)).rejects.toThrow(cause));

test.each([
  [MODEL.replace("2.0D5 N/mm²", "210000").replace("µm", "m"), /:4: .*bare modulus 210000 is taken to be in Pa/],
  [MODEL.replace("nu: 0", "nu: 0, density: 7.85e-9"), /bare density 7.85e-9 is taken to be in kg/],
  [
    MODEL.replace("2.0D5 N/mm²", "210000, density: 7850").replace(/, unit: µm| MPa/g, ""),
    /looks like MPa, and the density 7850 like kg/,
  ],
])("a slip of units is warned of: %#", async (text, cause) =>
  expect((await runModel(text)).warnings).toEqual([expect.stringMatching(cause)]),
);

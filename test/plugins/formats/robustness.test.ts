import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkProblem, open, VoigtError } from "voigt";
import { bar, meshOf, MSH2, msh4, saved } from "./samples.js";

const DECK = bar(
  [
    "*STATIC\n*CLOAD, AMPLITUDE=Rampe é\nRIGHT, 1, 1.5e-1\n*DLOAD\nBAR, GRAV, 9.81, 0., 0., -1.\n1, P2, 3.\n*TEMPERATURE\nLEFT, 30.",
    ", PERTURBATION\n*FREQUENCY\n2",
  ],
  {
    material: "*ELASTIC, TYPE=ORTHO\n100., 0., 200., 0., 0., 400., 10., 20.\n30.\n*DENSITY\n7.8e-9\n*EXPANSION\n1.e-5",
    section: ", ORIENTATION=O",
    before: `*AMPLITUDE, NAME=Rampe é\n0., 0., 1., 1.\n*ORIENTATION, NAME=O\n1., 1., 0., 0., 1., 0.\n*SURFACE, NAME=S\nBAR, S1
*NSET, NSET=G, GENERATE\n2, 6, 4\n*TRANSFORM, NSET=G, TYPE=C\n0., .5, .5, 1., .5, .5\n*EQUATION\n2\n3, 1, 1., 7, 1, -1.`,
  },
);

const SHELL = `*NODE, NSET=N\n1, 0, 0, 0\n2, 1, 0, .1\n3, 1, 1, 0\n4, 0, 1, 0\n5, 2, 0, 0\n*ELEMENT, TYPE=S4, ELSET=E\n1, 1, 2, 3, 4
*ELEMENT, TYPE=S3, ELSET=E\n2, 2, 3, 5\n*MATERIAL, NAME=M\n*ELASTIC, TYPE=ORTHO\n9., 0., 2., 0., 0., 4., 1., 2.\n3.
*ORIENTATION, NAME=O\n1., 1., 0., 0., 1., 0.\n3, 10.\n*SHELL SECTION, ELSET=E, COMPOSITE\n.1, 3, M, 30.\n.1, , M, O
*SURFACE, NAME=S\nE, SPOS\n*BOUNDARY\n1, ENCASTRE\n4, 1, 6\n*STEP\n*STATIC\n*CLOAD\n5, 5, 1.\n*DLOAD\n1, P, 2.\n*DSLOAD\nS, P, 1.\n*END STEP\n`;

const WAYS_TO_SAVE = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16, big-endian": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "blank lines, indents and tabs": (text) => text.replace(/ (?=\d)/g, "\t").replaceAll("\n", " \n\n  "),
  "Fortran exponents": (text) => text.replace(/(?<=[\d.])e(?=-?\d)/g, "D"),
  "no last line end": (text) => text.trimEnd(),
};

test.each(Object.entries(WAYS_TO_SAVE))("a file with %s reads as a clean one", async (_, save) => {
  const contentOf = ({ coordinates, connectivity, groups }) => ({ coordinates, connectivity, groups });
  const [clean, other] = await Promise.all([MSH2, save(MSH2)].map((text) => meshOf(saved({ "Maße 1.MSH": text }))));
  expect(contentOf(other)).toEqual(contentOf(clean));
  const decks = await Promise.all([DECK, save(DECK)].map((text) => open(saved({ "pièce 1.INP": text }))));
  expect(decks[1].model.data).toEqual(decks[0].model.data);
  expect(contentOf(decks[1].mesh)).toEqual(contentOf(decks[0].mesh));
});

test("a deck in lower case reads as one in capitals", async () => {
  const [upper, lower] = await Promise.all([DECK, DECK.toLowerCase()].map((text) => open(saved({ "a.inp": text }))));
  expect(JSON.stringify(lower.model.data).toLowerCase()).toBe(JSON.stringify(upper.model.data).toLowerCase());
});

const PIECES = [
  "",
  "-1",
  "0",
  "1e308",
  "1e999",
  "99999999999999999999",
  "2147483648",
  "NaN",
  "*",
  ",",
  "\n",
  "\0",
  '"',
  "=",
  ".",
  "$",
  "__proto__",
];
const edit = fc.record({
  at: fc.nat(9999),
  length: fc.nat(12),
  piece: fc.oneof(fc.constantFrom(...PIECES), fc.uint8Array({ maxLength: 4 })),
});
const SAMPLES = [
  ["a.msh", MSH2],
  ["b.msh", msh4()],
  ["c.msh", msh4({ binary: true })],
  ["d.inp", DECK],
  ["shell.inp", SHELL],
];
const read = async (file) => (file.endsWith(".inp") ? checkProblem(await open(file, { threads: 1 })) : meshOf(file));

test.each(SAMPLES)("%s, corrupted, is read or refused, and never crashes", async (name, content) => {
  const file = saved({ [name]: content });
  await read(file);
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 2 }), async (edits) => {
    let bytes = Buffer.from(content);
    for (const { at, length, piece } of edits) {
      const start = at % bytes.length;
      bytes = Buffer.concat([bytes.subarray(0, start), Buffer.from(piece), bytes.subarray(start + length)]);
    }
    writeFileSync(file, bytes);
    await read(file).catch((error) =>
      expect(error).toSatisfy(() => error instanceof VoigtError && error.status === 2, error.stack),
    );
  });
  await fc.assert(property, { seed: 8, numRuns: 120 });
});

test.each(SAMPLES)("%s, cut short anywhere, is refused", async (name, content) => {
  // A deck that ends between two steps is a whole deck, so only the first step is cut.
  const bytes = Buffer.from(name.endsWith(".inp") ? content.slice(0, content.indexOf("*END STEP") + 9) : content);
  const file = saved({ [name]: "" });
  for (let length = 0; length < bytes.length - 1; length += 5) {
    writeFileSync(file, bytes.subarray(0, length));
    await expect(read(file), `${length} bytes`).rejects.toMatchObject({ status: 2 });
  }
});

// Runs every deck of CalculiX's own test suite in Voigt and, unless Voigt refuses it, in ccx, and compares the whole
// displacement or temperature field, or every mode, of the last step. CCX_TESTS names another folder of decks.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { compare } from "./calculix-suite/compare.js";

const suite = process.env.CCX_TESTS ?? "/usr/share/doc/calculix-ccx-test/examples/test";
const folder = mkdtempSync(join(tmpdir(), "voigt-suite-"));
const counts: Record<string, number> = { agrees: 0, refused: 0, differs: 0, crashed: 0 };
try {
  const names = readdirSync(suite).filter((name) => /\.inp(\.gz)?$/.test(name));
  const decks = names.map((packed) => {
    const [name, bytes] = [packed.replace(/\.gz$/, ""), readFileSync(join(suite, packed))];
    const text = (name === packed ? bytes : gunzipSync(bytes)).toString("latin1");
    writeFileSync(join(folder, name), text, "latin1");
    return { name, text };
  });
  for (const { name, text } of decks.filter(({ name }) => new RegExp(process.env.CCX_ONLY ?? "").test(name))) {
    const { verdict, detail } = await compare(join(folder, name), text);
    counts[verdict] = (counts[verdict] ?? 0) + 1;
    console.log(`${verdict.padEnd(9)} ${name.padEnd(24)} ${detail.replaceAll(`${folder}/`, "")}`);
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.log(
  Object.entries(counts)
    .map(([verdict, count]) => `${count} ${verdict}`)
    .join(", "),
);
if (counts.differs + counts.crashed > 0) process.exitCode = 1;

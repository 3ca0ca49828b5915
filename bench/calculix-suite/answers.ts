import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";

const SET = "EVERYNODE";
const CACHE = join(process.env.VOIGT_CACHE ?? join(homedir(), ".cache", "voigt"), "calculix-1");

/** The deck with a request for one variable at every node, at the end of its last step. */
function withRequest(deck: string, largestNode: number, variable: string): string {
  const first = deck.search(/^ *\*STEP/im);
  const last = [...deck.matchAll(/^ *\*END *STEP/gim)].at(-1)!.index;
  const set = `*NSET,NSET=${SET},GENERATE\n1,${largestNode}\n`;
  const request = `*NODE PRINT,NSET=${SET},GLOBAL=YES,FREQUENCY=999999\n${variable}\n`;
  return deck.slice(0, first) + set + deck.slice(first, last) + request + deck.slice(last);
}

/** The `.dat` file that ccx writes for a deck. */
function listingOf(deck: string): string {
  const version = spawnSync("ccx", ["-v"], { encoding: "utf8" }).stdout;
  const cached = join(CACHE, `${createHash("sha256").update(version).update(deck).digest("hex")}.dat`);
  if (existsSync(cached)) return readFileSync(cached, "latin1");
  const folder = mkdtempSync(join(tmpdir(), "voigt-ccx-"));
  try {
    writeFileSync(join(folder, "job.inp"), deck, "latin1");
    const { status, stdout } = spawnSync("nice", ["ccx", "job"], { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28 });
    const listing = status === 0 && !stdout.includes("*ERROR") ? readFileSync(join(folder, "job.dat"), "latin1") : "";
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(cached, listing, "latin1");
    return listing;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The rows of numbers under the last heading of a kind. */
function lastTable(listing: string, heading: RegExp): number[][] {
  const start = [...listing.matchAll(heading)].at(-1)?.index;
  const table = start === undefined ? "" : (/(^ +\d+ +-?\d\.\d+.*\n)+/m.exec(listing.slice(start))?.[0] ?? "");
  // Fortran drops the E of an exponent with three digits.
  const numbers = (line: string): number[] =>
    line
      .trim()
      .split(/ +/)
      .map((text) => Number(text.replace(/(\d)([-+]\d{3})/, "$1e$2")));
  return table.split("\n").filter(Boolean).map(numbers);
}

/** What ccx finds in a deck's last step, by node or mode. It is empty if ccx fails. */
export function answerOfCalculix(text: string, type: string, largestNode: number): Map<number, number[]> {
  // Its iterative solver stops at about three digits, so the direct one takes its place.
  const deck = text.replace(/, *SOLVER *= *ITERATIVE[ A-Z]*/gi, "");
  const isField = type !== "modal" && type !== "buckling";
  const listing = listingOf(isField ? withRequest(deck, largestNode, type === "heat" ? "NT" : "U") : deck);
  if (isField)
    return new Map(lastTable(listing, new RegExp(`for set ${SET}`, "g")).map(([node, ...values]) => [node, values]));
  const rows = lastTable(
    listing,
    type === "modal" ? /E I G E N V A L U E {3}O U T P U T/g : /B U C K L I N G {3}F A C T O R/g,
  );
  return new Map(rows.map((row) => [row[0], [type === "modal" ? row[3] - row[4] / (2 * Math.PI) : row[1]]]));
}

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { packagePath } from "voigt";
import { STRANGER_PLUGIN } from "../plugins/report/models.js";
import { expectClose, scratchFolder, voigt } from "../support.js";

/** Two triangles, in the unit square times a height. */
const sheet = (height) => `*NODE
1, 0, 0
2, 1, 0
3, 1, ${height}
4, 0, ${height}
*ELEMENT, TYPE=CPS3
1, 1, 2, 3
2, 1, 3, 4
`;

/** A bar of unit length under a force F stretches by F / (E A). */
const ROD = {
  voigt: 1,
  parameters: { modulus: 100, force: 1, cells: 2 },
  mesh: { type: "rectangle", cell: "quad4", size: [1, 0.5], divisions: ["cells", 1] },
  materials: { m: { type: "isotropic", E: "modulus", nu: 0, density: 1 } },
  parts: [{ element: "plane-stress", material: "m", thickness: 1 }],
  supports: [{ on: "x == 0", fix: "all" }],
  loads: [{ on: "x == 1", type: "force", value: ["force", 0] }],
  analyses: { pull: { type: "static" } },
  outputs: { stretch: "max(pull.displacement.x)" },
};

function workshop(model) {
  const cwd = scratchFolder();
  const write = (changes) => writeFileSync(join(cwd, "m.json"), JSON.stringify({ ...model, ...changes }));
  write({});
  const sweep = (...flags) => {
    const { status, stdout, stderr } = voigt(["sweep", "m.json", "--json", "--threads", "1", ...flags], { cwd });
    return { status, stderr, ...(stdout && JSON.parse(stdout)) };
  };
  return { cwd, write, sweep, read: (...path) => readFileSync(join(cwd, ...path), "utf8") };
}

test("a failed case does not stop the rest, and shards merge to the study of one run", () => {
  const { sweep, read } = workshop(ROD);
  const cases = ["--vary", "modulus=-1,50,200", "--vary", "force=1..2"];
  const whole = sweep(...cases, "--jobs", "2", "--out", "whole");
  expect(whole).toMatchObject({ status: 2, counts: { ran: 6, failed: 2 } });
  expect(whole.cases[0].failure).toMatch(/materials.m.E.*-1/);
  for (const { values, outputs } of whole.cases.slice(2))
    expectClose(outputs.stretch, values[1] / (values[0] * 0.5), 1e-12);
  expect(read("whole", "table.csv")).toMatch(/^\ufeffmodulus,force,stretch,failure\n-1,1,,/);

  // The second shard is lost, and its three cases are run with the failed one of the first.
  expect(sweep(...cases, "--shard", "1/2", "--out", "a").counts.ran).toBe(3);
  expect(sweep(...cases, "--merge", "a", "--out", "b").counts.ran).toBe(4);
  for (const file of ["sweep.json", "table.csv", "report.html"]) expect(read("b", file)).toBe(read("whole", file));
});

test("a change to the model or to its mesh file is noticed", () => {
  const { cwd, write, sweep } = workshop({ ...ROD, mesh: { file: "sheet.inp" } });
  const stretchOf = (counts) => {
    const found = sweep("--vary", "force=1");
    expect(found.counts).toMatchObject(counts);
    return found.cases[0].outputs.stretch;
  };
  writeFileSync(join(cwd, "sheet.inp"), sheet(0.5));
  expectClose(stretchOf({ ran: 1, outdated: 0 }), 0.02, 1e-12);
  writeFileSync(join(cwd, "sheet.inp"), sheet(0.25));
  expectClose(stretchOf({ ran: 1, outdated: 1 }), 0.04, 1e-12);
  write({ parameters: { modulus: 400, force: 1 } });
  expectClose(stretchOf({ ran: 1, outdated: 1 }), 0.01, 1e-12);
});

test("a killed sweep resumes, and a case that kills its process takes no other with it", async () => {
  const { cwd, sweep } = workshop({
    voigt: 1,
    plugins: [STRANGER_PLUGIN],
    parameters: { a: 0 },
    analyses: { f: { type: "fragile", value: "a" } },
    outputs: { square: "f.square[1]" },
  });
  const flags = ["--vary", "a=1,-1,2..200", "--out", "o"];
  const command = [packagePath("dist", "cli.js"), "sweep", "m.json", "--threads", "1", ...flags];
  const first = spawn(process.execPath, command, { cwd, stdio: "ignore" });
  const ended = once(first, "exit");
  const stored = () => readdirSync(join(cwd, "o", "cases")).filter((name) => name.endsWith(".json")).length;
  while (first.exitCode === null && !existsSync(join(cwd, "o", "cases"))) await setTimeout(5);
  while (first.exitCode === null && stored() === 0) await setTimeout(5);
  first.kill("SIGKILL");
  await ended;
  const { status, counts, cases } = sweep(...flags);
  expect([status, counts.failed]).toEqual([3, 1]);
  expect(counts.ran).toBeLessThan(201);
  expect(cases[1].failure).toMatch(/process ended \(status 9\)/);
  expect(cases.map(({ outputs }) => outputs.square)).toEqual(
    cases.map(({ values: [a] }) => (a < 0 ? undefined : a * a)),
  );
});

test("refining a rod's linear cells shows order 2, and extrapolates to its first frequency c / 4L", () => {
  const { sweep } = workshop({
    ...ROD,
    supports: [...ROD.supports, { fix: "uy" }],
    analyses: { modes: { type: "modal", count: 1 } },
    outputs: { f: "modes.frequency[1]" },
  });
  const [found] = sweep("--refine", "cells=20,8,12").refinement.results;
  expectClose(found.order, 2, 1e-2);
  expectClose(found.extrapolated, 10 / 4, 1e-6);
});

// What the report adds to a static run of the bracket, and its size at a million unknowns.
// VOIGT_BENCH_CELL_SIZE gives one cell size in mm, to try it on a smaller mesh.
import { mkdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { type ModelInput, resultWriters, run } from "voigt";
import { bracketModel, CELL_SIZE } from "./support/bracket.js";
import { benchPath, THREADS } from "./support/processes.js";
import { target } from "./support/report.js";

const given = process.env.VOIGT_BENCH_CELL_SIZE;
for (const size of given ? [Number(given)] : [CELL_SIZE[332_895], CELL_SIZE.million]) {
  const model = await bracketModel(size, { type: "static" });
  const folder = benchPath(`report-${size}`);
  mkdirSync(folder, { recursive: true });
  const began = performance.now();
  const record = await run(model as ModelInput, { threads: THREADS });
  const solved = performance.now();
  const { problem } = record;
  await problem.create(resultWriters, "report", { environment: problem.environment }).write(record, folder);
  const [solving, writing] = [solved - began, performance.now() - solved].map((time) => time / 1000);
  console.log(
    `Unknowns: ${record.analyses.main.notes.unknowns}. ${solving.toFixed(2)} s to solve, and ${writing.toFixed(2)} s for the report.`,
  );
  target("The report's time over the solve's", writing / solving, "at most", 0.1);
  target("Its size in MB", statSync(join(folder, "report.html")).size / 1e6, "at most", 25);
}

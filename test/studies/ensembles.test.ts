import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open, runProblem, summaryOf } from "voigt";
import { Ensembles } from "../../studies/ensembles.js";
import { scratchFolder, voigt } from "../support.js";

const MODEL = {
  voigt: 1,
  parameters: { seed: 7 },
  analyses: {
    cell: {
      type: "homogenization",
      cell: {
        matrix: { type: "conductor", conductivity: 1 },
        fillers: [{ material: { type: "conductor", conductivity: 20 }, shape: "sphere", fraction: 0.2 }],
        count: 3,
      },
      method: { type: "fft", divisions: 8 },
      samples: 4,
      precision: 1e-6,
      mostSamples: 5,
      seed: "seed",
    },
  },
};

/** The results of a run that first takes over some folders, and how many cells it found there. */
async function merged(model, folders, set) {
  const problem = await open(model, { threads: 1, set });
  const taken = new Ensembles(problem).takeOver(folders);
  const { analyses, warnings } = summaryOf(await runProblem(problem));
  return { taken, summary: JSON.parse(JSON.stringify({ ...analyses.cell, seconds: 0, warnings })) };
}

test("the shards of an ensemble merge to the very figures of one run, even with one shard lost", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "m.json"), JSON.stringify(MODEL));
  const command = (...flags) => voigt(["run", "m.json", "--json", "--threads", "1", ...flags], { cwd });
  expect(JSON.parse(command("--shard", "1/3", "--out", "a").stdout).counts).toEqual({ cells: 2, ran: 2 });
  expect(JSON.parse(command("--shard", "3/3", "--out", "c").stdout).counts).toEqual({ cells: 1, ran: 1 });
  const { stdout, stderr } = command("--merge", "a", "c", "--out", "all");
  expect(stderr).toContain("4 cells: 3 from the shards, 1 to solve here");

  const whole = await merged(MODEL, []);
  expect(whole.summary.results.samples.value).toBe(5);
  const { analyses, warnings } = JSON.parse(stdout);
  expect({ ...analyses.cell, seconds: 0, warnings }).toEqual(whole.summary);

  // Cells of another seed, or of another model, are not taken for this one's.
  expect((await merged(MODEL, [join(cwd, "a")])).taken).toBe(2);
  const reseeded = await merged(MODEL, [join(cwd, "a")], { seed: 8 });
  expect(reseeded.taken).toBe(0);
  expect(reseeded.summary.results.conductivity).not.toEqual(whole.summary.results.conductivity);
  expect((await merged({ ...MODEL, parameters: { seed: 8 } }, [join(cwd, "a")])).taken).toBe(0);
});

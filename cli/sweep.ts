import { join, parse } from "node:path";
import { ModelError, type Problem } from "voigt/core";
import { leaveLauncher } from "../plugins/cluster/mpi/variables.js";
import { readCases } from "../studies/case-table.js";
import { type Case, combined, valuesOf } from "../studies/cases.js";
import type { StoredCase } from "../studies/store.js";
import { studyOf } from "../studies/study.js";
import { checkSweep, runCases, writeStudy } from "../studies/sweep.js";
import { TABLE_FORMATS } from "../studies/tables.js";
import { splitAssignment, withProblem } from "./options.js";
import { checkShardFlags, type ShardFlags, shardOf, submitShards } from "./shards.js";
import { clearProgress, print } from "./terminal.js";

interface SweepFlags extends ShardFlags {
  readonly vary?: readonly string[];
  readonly cases?: string;
  readonly refine?: string;
  readonly format: keyof typeof TABLE_FORMATS;
  readonly jobs?: number;
}

const MOST_MESSAGES = 5;

function listOf(assignment: string): Case[] {
  const [name, text] = splitAssignment(assignment);
  return valuesOf(name, text).map((value) => ({ set: { [name]: value } }));
}

function refinementList(problem: Problem, assignment: string): Case[] {
  const [name] = splitAssignment(assignment);
  const list = listOf(assignment);
  const sizes = list.map(({ set }) => problem.variant({ set }).scope.lookUp(name).value.value);
  if (list.length < 3 || new Set(sizes).size < list.length || sizes.some((size) => size <= 0))
    throw new ModelError("bad-cases", `--refine needs three or more different positive values, as in ${name}=4,8,16.`);
  return list;
}

function casesOf(problem: Problem, { cases, vary = [], refine }: SweepFlags): Case[] {
  const parameters = Object.keys(problem.data.parameters);
  const lists = [
    ...(cases === undefined ? [] : [readCases(cases, parameters)]),
    ...vary.map(listOf),
    ...(refine === undefined ? [] : [refinementList(problem, refine)]),
  ];
  if (lists.length > 0) return combined(lists);
  throw new ModelError(
    "bad-cases",
    `Say what to vary, with --vary name=1,2,3, --refine or --cases. The model's parameters are: ${parameters.join(", ") || "none"}.`,
  );
}

function messagesOf(cases: readonly Case[], stored: readonly StoredCase[]): string[] {
  const named = (i: number): string =>
    cases[i].label ??
    Object.entries(cases[i].set)
      .map((pair) => pair.join("="))
      .join(" ");
  const all = [
    ...stored.flatMap(({ failure }, i) => (failure ? `Failed, ${named(i)}: ${failure.message}` : [])),
    ...stored.flatMap(({ run }, i) => run?.warnings.map((warning) => `Warning, ${named(i)}: ${warning}`) ?? []),
  ];
  const more = all.length - MOST_MESSAGES;
  return [...all.slice(0, MOST_MESSAGES), ...(more > 0 ? [`… and ${more} more, which the report lists.`] : [])];
}

export function sweepCommand(file: string, flags: SweepFlags): Promise<void> {
  checkShardFlags(flags);
  leaveLauncher();
  return withProblem(file, flags, async (problem) => {
    const { plugin: plugins, merge, jobs, shard, refine } = flags;
    const folder = flags.out ?? join("out", `${parse(file).name}-sweep`);
    const all = casesOf(problem, flags);
    if (flags.slurm) {
      checkSweep(problem, all, { folder, merge });
      return submitShards("sweep", file, { ...flags, out: folder }, all.length);
    }
    const cases = shard === undefined ? all : shardOf(all, shard);
    const { stored, ran, outdated } = await runCases(problem, cases, { folder, plugins, merge, jobs });
    const statuses = stored.flatMap(({ failure }) => failure?.status ?? []);
    const counts = { cases: cases.length, ran, outdated, failed: statuses.length };

    let ending = `Stored in ${folder}; the same command without --shard gathers the shards.`;
    if (shard === undefined) {
      const study = studyOf(problem, cases, stored, refine && splitAssignment(refine)[0]);
      const files = writeStudy(study, folder);
      print(flags.json ? JSON.stringify({ ...study, counts, files }) : TABLE_FORMATS[flags.format](study).trimEnd());
      ending = `Results in ${folder}: ${files.join(", ")}`;
    } else if (flags.json) print(JSON.stringify({ counts }));

    clearProgress();
    const tally = `${cases.length} cases: ${ran} run, ${cases.length - ran} already stored, ${statuses.length} failed.`;
    console.error(["", ...messagesOf(cases, stored), tally, ending].join("\n"));
    if (statuses.length > 0) process.exitCode = statuses.reduce((a, b) => Math.min(a, b));
  });
}

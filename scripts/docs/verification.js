// The tables of docs/verification.md, from the reference cases and the values that `npm run verify` last computed.
import { readdirSync, writeFileSync } from "node:fs";
import { parse } from "yaml";
import { fromRoot, readPage, table } from "./blocks.js";

const CASES = "test/verification/cases/";
const COMPUTED = "test/verification/computed.json";
const KINDS = ["published", "closed form", "independent"];

const labelOf = (set) =>
  Object.entries(set)
    .map(([name, value]) => `${name}=${value}`)
    .join(" ") || "as given";

/** Every example that has reference cases. A case is an independent computation unless its `kind` says otherwise. */
export const referenceProblems = () =>
  readdirSync(fromRoot(CASES))
    .sort()
    .map((file) => {
      const { example, cases } = JSON.parse(readPage(CASES + file));
      const complete = ({ set = {}, kind = "independent", ...rest }) => ({ set, kind, label: labelOf(set), ...rest });
      return { example, cases: cases.map(complete) };
    });

const storedOutputs = () => JSON.parse(readPage(COMPUTED)).examples;

/** Stores the outputs of one case, or `null` if it failed to run, and keeps those of every other case. */
export function storeOutputs(example, label, outputs) {
  const examples = storedOutputs();
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(9)) : value);
  examples[example] = { ...examples[example], [label]: outputs && { ...examples[example]?.[label], ...outputs } };
  writeFileSync(fromRoot(COMPUTED), `${JSON.stringify({ version: 1, examples }, rounded, 2)}\n`);
}

/** The case with its output that is furthest from the reference. */
function judged(entry, outputs) {
  if (outputs === null) return { ...entry, verdict: "failed to run" };
  if (Object.keys(entry.expect).some((name) => outputs?.[name] === undefined)) return { ...entry, verdict: "not run" };
  const [worst] = Object.entries(entry.expect)
    .map(([name, expected]) => {
      const computed = outputs[name] ?? NaN;
      const error = computed === expected ? 0 : Math.abs(computed / expected - 1);
      return { name, expected, computed, error: Number.isNaN(error) ? Infinity : error };
    })
    .sort((a, b) => b.error - a.error);
  return { ...entry, worst, verdict: worst.error <= entry.tolerance ? "passed" : "beyond tolerance" };
}

const figure = (value) =>
  value !== 0 && (Math.abs(value) >= 1e6 || Math.abs(value) < 1e-3)
    ? value.toExponential(5).replace(/\.?0*e\+?/, "e")
    : String(Number(value.toPrecision(6)));

const percent = (ratio) => (ratio < 1e-6 ? "< 0.0001 %" : `${Number((100 * ratio).toPrecision(2))} %`);

function problemSection({ example, title, cases }) {
  const sourceOf = ({ kind, source }) =>
    source.startsWith(kind) ? `**${kind}**${source.slice(kind.length)}` : `**${kind}**: ${source}`;
  const sources = [...new Set(cases.map(sourceOf))];
  const rows = cases.map((entry) => {
    const { label, expect, tolerance, worst, verdict } = entry;
    const count = Object.keys(expect).length;
    const figures = worst
      ? [
          `\`${worst.name}\`${count > 1 ? ` of ${count}` : ""}`,
          figure(worst.expected),
          figure(worst.computed),
          verdict === "passed" ? percent(worst.error) : `**${percent(worst.error)}, ${verdict}**`,
        ]
      : ["", "", `**${verdict}**`, ""];
    return [label.replaceAll("*", "\\*"), sources.indexOf(sourceOf(entry)) + 1, ...figures, percent(tolerance)];
  });
  return [
    `### ${example}`,
    `[${title}](../examples/${example}.yaml). Sources:`,
    sources.map((source, index) => `${index + 1}. ${source}`).join("\n"),
    table(["Parameters", "Source", "Worst output", "Expected", "Computed", "Error", "Tolerance"], rows),
  ];
}

export function verificationTables() {
  const stored = storedOutputs();
  const problems = referenceProblems().map(({ example, cases }) => ({
    example,
    title: parse(readPage(`examples/${example}.yaml`)).title,
    cases: cases.map((entry) => judged(entry, stored[example]?.[entry.label])),
  }));
  const count = (cases, key, value) => cases.filter((entry) => entry[key] === value).length;
  const all = problems.flatMap(({ cases }) => cases);
  const values = all.reduce((sum, { expect }) => sum + Object.keys(expect).length, 0);
  const verdicts = ["passed", "beyond tolerance", "failed to run", "not run"]
    .filter((verdict) => count(all, "verdict", verdict) > 0)
    .map((verdict) => `${count(all, "verdict", verdict)} ${verdict}`);
  const summaryRow = (name, cases) => {
    const errors = cases.flatMap(({ worst }) => worst?.error ?? []);
    return [
      name,
      ...KINDS.map((kind) => count(cases, "kind", kind) || ""),
      `${count(cases, "verdict", "passed")} of ${cases.length}`,
      errors.length > 0 ? percent(Math.max(...errors)) : "",
    ];
  };
  return [
    `${problems.length} problems have ${all.length} cases, which compare ${values} values: ${verdicts.join(", ")}.`,
    table(
      ["Problem", "Published", "Closed form", "Independent", "Passed", "Largest error"],
      [...problems.map(({ example, cases }) => summaryRow(`[${example}](#${example})`, cases)), summaryRow("All", all)],
    ),
    ...problems.flatMap(problemSection),
  ];
}

import { type AnalysisRecord, brief, type Dimension, type RunRecord, unitOf } from "voigt/core";
import { aligned } from "./terminal.js";

const MOST_VALUES_SHOWN = 12;
const MOST_FILES_SHOWN = 8;

function analysisRows({ results, checks, notes }: AnalysisRecord, unit: (dimension: Dimension) => string): string[][] {
  const rows = Object.entries(notes).map(([label, value]) => [label, value.toLocaleString("en")]);
  for (const [name, result] of Object.entries(results)) {
    if (result.kind === "scalar") rows.push([name, `${brief(result.value, 6)} ${unit(result.dimension)}`]);
    if (result.kind !== "table" || result.columns || result.values.length > MOST_VALUES_SHOWN) continue;
    rows.push([
      name,
      `${result.values.map((value, i) => `${result.rows ? `${result.rows[i]} ` : ""}${brief(value, 6)}`).join(", ")} ${unit(result.dimension)}`,
    ]);
  }
  return [
    ...rows,
    ...checks.map(({ name, value, limit }) => [
      `check: ${name}`,
      `${brief(value, 2)} (${Math.abs(value) <= limit ? "within" : "BEYOND"} ${brief(limit, 2)})`,
    ]),
  ];
}

/** A run in a screenful. */
export function describeRun(
  { problem, analyses, outputs, warnings }: RunRecord,
  folder: string,
  files: readonly string[],
): string {
  const unit = (dimension: Dimension): string => (problem.scope.usesUnits ? unitOf(dimension) : "");
  const sections = Object.entries(analyses).map(([name, record]) => [
    `${name} (${record.type}, ${record.seconds.toFixed(2)} s)`,
    ...aligned(analysisRows(record, unit)),
  ]);
  const answers = Object.entries(outputs).map(([name, output]) => [name, `${brief(output.value, 6)} ${output.unit}`]);
  if (answers.length > 0) sections.push(["Outputs", ...aligned(answers)]);
  if (warnings.length > 0) sections.push(["Warnings", ...warnings.map((warning) => `  ${warning}`)]);
  const listed = files.slice(0, MOST_FILES_SHOWN).join(", ") + (files.length > MOST_FILES_SHOWN ? ", …" : "");
  return [[problem.data.title ?? problem.model.file], ...sections, [`Results in ${folder}: ${listed}`]]
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

import { csvOf } from "../plugins/report/csv.js";
import type { Study } from "../plugins/report/data.js";
import { caseRows, caseValues, convergenceRows } from "../plugins/report/study-tables.js";

type Rows = readonly (readonly string[])[];

/** Trailing zeros stay, so that a column's digits line up. */
function digitsOf(value: number, digits: number): string {
  const size = Math.abs(value);
  if (Number.isInteger(value) && size < 1e6) return String(value);
  return size < 1e-3 || size >= 1e6 ? value.toExponential(digits - 1) : value.toPrecision(digits);
}

function padded(rows: Rows): string[][] {
  const widths = rows[0].map((_, k) => rows.reduce((most, row) => Math.max(most, row[k].length), 3));
  return rows.map((row) => row.map((cell, k) => cell.padStart(widths[k])));
}

const mapCells = (rows: Rows, map: (cell: string) => string): Rows =>
  rows.map((row) => row.map((cell) => map(cell.replace(/\p{Cc}+/gu, " "))));

const terminal = (rows: Rows): string[] => padded(mapCells(rows, String)).map((row) => row.join("  ").trimEnd());

function markdown(rows: Rows): string[] {
  const [head, ...body] = padded(mapCells(rows, (cell) => cell.replace(/[\\`*_<>|&$~]|\](?=[([])/g, "\\$&")));
  return [head, head.map(({ length }) => ":".padStart(length, "-")), ...body].map((row) => `| ${row.join(" | ")} |`);
}

const LATEX_SIGNS: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // In braces, so that a row that starts with one is not taken for an argument of the line break before it.
  "[": "{[}",
  "]": "{]}",
  "*": "{*}",
  µ: "$\\mu$",
  μ: "$\\mu$",
  "²": "$^2$",
  "³": "$^3$",
};

function latexCell(cell: string): string {
  const number = /^(-?\d+(?:\.\d+)?)(?:e\+?(-?\d+))?$/.exec(cell);
  if (number) return `$${number[1]}${number[2] ? ` \\times 10^{${number[2]}}` : ""}$`;
  return cell.replace(/[\\^~<>|[\]*µμ²³#$%&_{}]/g, (sign) => LATEX_SIGNS[sign] ?? `\\${sign}`);
}

function latex(rows: Rows): string[] {
  const [head, ...body] = padded(mapCells(rows, latexCell)).map((row) => `${row.join(" & ")} \\\\`);
  return [
    `\\begin{tabular}{${"r".repeat(rows[0].length)}}`,
    "\\hline",
    head,
    "\\hline",
    ...body,
    "\\hline",
    "\\end{tabular}",
  ];
}

const written =
  (lines: (rows: Rows) => string[]) =>
  (study: Study): string =>
    [caseRows(study, digitsOf), ...(study.refinement?.results.length ? [convergenceRows(study, digitsOf)] : [])]
      .map((rows) => `${lines(rows).join("\n")}\n`)
      .join("\n");

export const TABLE_FORMATS = {
  text: written(terminal),
  csv: (study: Study): string => csvOf(caseValues(study)),
  markdown: written(markdown),
  latex: written(latex),
};

import { CsvError, parse } from "csv-parse/sync";
import { ModelError, readText, suggest } from "voigt/core";
import { type Case, requireUnitsOnAll, typedValue, type Value } from "./cases.js";

const DELIMITERS = [",", ";", "\t", "|"];
/** Columns that name a case, unless the model has a parameter of that name. */
const LABEL = /^(case|label|name|id|#)$/i;
const TOTAL = /^((grand )?totals?|sum):?$/i;
const COMMENT = /^(notes?|comments?|remarks?)$/i;
const DECIMAL_COMMA = /^[-+]?\d*,\d+(?![\d,.])/;
const GROUPED = /^[-+]?\d{1,3}([., '’]\d{3})+([.,]\d+)?(?![\d.,])/;
/** A mark before three digits may part thousands or decimals. */
const UNCLEAR = /^[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,]|e[-+\d])/i;

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const tidy = (cell: string): string => cell.normalize("NFC").replace(/\s+/g, " ").replace(/−/g, "-").trim();

function rowsOf(text: string, delimiter: string): Row[] {
  const options = { delimiter, info: true, relax_column_count: true, relax_quotes: true, trim: true };
  const records = parse(text, options) as unknown as { record: string[]; info: { lines: number } }[];
  return records
    .map(({ record, info }) => ({ cells: record.map(tidy), line: info.lines }))
    .filter(({ cells }) => cells.some(Boolean));
}

/** A heading is a name, perhaps with the unit of its column in brackets. Letter case counts only where it must. */
function columnOf(heading: string, parameters: readonly string[]): { name?: string; unit?: string } {
  const [, given, unit] = /^(.*?) ?[[(](.*)[\])]$/.exec(heading) ?? [heading, heading];
  const alike = parameters.filter((name) => name.toLowerCase() === given.toLowerCase());
  return {
    name: alike.includes(given) ? given : alike.length === 1 ? alike[0] : undefined,
    unit: unit === "-" ? undefined : unit?.trim() || undefined,
  };
}

/** The rows from the heading on, by the delimiter that finds the most parameters in one row. A title above is passed over. */
function tableOf(file: string, parameters: readonly string[]): { rows: Row[]; delimiter: string } {
  const text = readText(file);
  let best = { rows: [] as Row[], delimiter: "", score: 0 };
  let fault: CsvError | undefined;
  for (const delimiter of DELIMITERS) {
    try {
      const rows = rowsOf(text, delimiter);
      rows.slice(0, 50).forEach(({ cells }, index) => {
        const score = cells.filter((cell) => columnOf(cell, parameters).name).length;
        // With one column alone, a comma in a row is a decimal one.
        if (score > best.score) best = { rows: rows.slice(index), delimiter: cells.length > 1 ? delimiter : "", score };
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      fault ??= error;
    }
  }
  if (best.score === 0)
    throw new ModelError(
      "bad-cases",
      fault
        ? `${file}: ${fault.message}.`
        : `${file}: no row is a heading that names a parameter. The model's are: ${parameters.join(", ")}.`,
    );
  if (best.delimiter !== "") return best;
  return { ...best, rows: best.rows.map(({ cells, line }) => ({ cells: [cells.join(",")], line })) };
}

/** Reads cases from a table as spreadsheets save it: a heading of parameters, then a case a row. */
export function readCases(file: string, parameters: readonly string[]): Case[] {
  const { rows: all, delimiter } = tableOf(file, parameters);
  const [head, ...rest] = all;
  const rows = rest.filter(({ cells }) => cells.join() !== head.cells.join());
  const fail = ({ line }: Row, message: string): ModelError =>
    new ModelError("bad-cases", message).at(`${file}:${line}`);
  const columns = head.cells.map((heading) => columnOf(heading, parameters));
  head.cells.forEach((heading, k) => {
    const { name } = columns[k];
    if (name === undefined && heading !== "" && !LABEL.test(heading) && !COMMENT.test(heading))
      throw fail(head, `The column "${heading}" is no parameter of the model. ${suggest(heading, parameters)}`);
    if (name !== undefined && columns.findIndex((other) => other.name === name) < k)
      throw fail(head, `The column "${name}" is given twice.`);
  });
  if (rows.length === 0) throw fail(head, "There are no cases below the heading.");
  const labelColumn = head.cells.findIndex((heading, k) => !columns[k].name && LABEL.test(heading));

  const cells = rows.flatMap((row) => row.cells.filter((_, k) => columns[k]?.name));
  const clear = cells.filter((cell) => !UNCLEAR.test(cell));
  const hasCommas = clear.some((cell) => DECIMAL_COMMA.test(cell));
  const hasPoints = clear.some((cell) => /^[-+]?\d*\.\d+(?![\d,.])/.test(cell)) || (!hasCommas && delimiter !== ";");

  const read = (row: Row, k: number): Value => {
    const { name, unit } = columns[k];
    const cell = (row.cells[k] ?? "").replace(/^'/, "");
    if (cell === "") throw fail(row, `"${name}" has no value.`);
    if (/^(true|false)$/i.test(cell)) return cell.toLowerCase() === "true";
    const [decimal, other] = cell.includes(",") ? [hasCommas, hasPoints] : [hasPoints, hasCommas];
    const isPlain = /^[-+]?(0[.,]|\d+[.,]\d+e)/i.test(cell);
    if (GROUPED.test(cell) && !isPlain && !(UNCLEAR.test(cell) && decimal && !other))
      throw fail(
        row,
        `"${cell}" for "${name}" may have a separator of thousands. Save numbers without one, or as 1.234e0.`,
      );
    const value = typedValue(DECIMAL_COMMA.test(cell) ? cell.replace(",", ".") : cell);
    if (unit === undefined) return value;
    if (typeof value !== "number")
      throw fail(row, `The column "${name}" is in ${unit}, so "${cell}" should be a bare number.`);
    return `${value} ${unit}`;
  };

  const cases = rows.map((row): Case => {
    // A first column with no heading is the index that data frames write.
    const stray = row.cells.find((cell, k) => cell !== "" && !head.cells[k] && k > 0);
    if (stray !== undefined)
      throw fail(row, `"${stray}" is under no heading. A decimal comma needs semicolons between the columns.`);
    if (TOTAL.test(row.cells[labelColumn] ?? "") && row === rows.at(-1) && rows.length > 1)
      throw fail(
        row,
        `"${row.cells[labelColumn]}" looks like a sum of the rows above. Delete the row, or rename the case.`,
      );
    const set = columns.flatMap(({ name }, k) => (name === undefined ? [] : [[name, read(row, k)] as const]));
    return { label: row.cells[labelColumn] || undefined, set: Object.fromEntries(set) };
  });
  for (const name of Object.keys(cases[0].set))
    requireUnitsOnAll(
      name,
      cases.map(({ set }) => set[name]),
    );
  return cases;
}

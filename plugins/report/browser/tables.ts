import type { Table } from "../data.js";
import { scaleFor } from "../units.js";
import { type Child, html, note, table } from "./dom.js";
import { capitalized, heading, numberText, worded } from "./format.js";

const MOST_ROWS = 200;
/** A matrix whose rows have no names is a record of steps, and is folded sooner. */
const MOST_UNFOLDED = { named: 20, numbered: 6 };
/** Entries of a matrix below this share of its largest are set faintly, so that its pattern shows. */
const FAINT = 1e-3;

const rowCount = ({ values, columns }: Table): number => values.length / (columns?.length ?? 1);
const rowName = ({ rows }: Table, row: number): string => worded(rows?.[row] ?? String(row + 1));

/** A long table is folded away, so that it does not bury what follows. */
function limited(name: string, count: number, unfolded: number, make: (rows: number[]) => Child): Child {
  const shown = make(Array.from({ length: Math.min(count, MOST_ROWS) }, (_, row) => row));
  if (count <= unfolded) return shown;
  return html(
    "details",
    {},
    html("summary", {}, `${capitalized(name)}: ${count} rows`),
    shown,
    count > MOST_ROWS && note(`The first ${MOST_ROWS}; results.json has them all.`),
  );
}

function matrixTable(name: string, matrix: Table): Child {
  const { values, columns = [] } = matrix;
  const { unit, factor } = scaleFor(matrix.unit, values);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  // The entries of a square matrix are of one kind, and are given to one absolute precision.
  const decimals = 4 - Math.floor(Math.log10(largest / factor));
  const isAligned = rowCount(matrix) === columns.length && decimals >= 0 && decimals <= 7;
  const cell = (value: number): Child => {
    if (!isAligned) return numberText(value / factor);
    const text = (value / factor)
      .toFixed(decimals)
      .replace(/^-(?=[0.]*$)/, "")
      .replace("-", "−");
    return Math.abs(value) <= FAINT * largest ? html("span", { class: "faint" }, text) : text;
  };
  return limited(name, rowCount(matrix), MOST_UNFOLDED[matrix.rows ? "named" : "numbered"], (rows) =>
    table(
      heading(capitalized(name), unit),
      ["", ...columns],
      rows.map((row) => [rowName(matrix, row), ...columns.map((_, k) => cell(values[row * columns.length + k]))]),
      (column) => column > 0,
    ),
  );
}

/** Lists with the same rows, side by side. */
function listTable(lists: readonly [string, Table][]): Child {
  const scales = lists.map(([, { unit, values }]) => scaleFor(unit, values));
  const [[, first]] = lists;
  return limited(lists.map(([name]) => name).join(", "), first.values.length, MOST_UNFOLDED.named, (rows) =>
    table(
      "",
      ["", ...lists.map(([name], k) => heading(name, scales[k].unit))],
      rows.map((row) => [
        rowName(first, row),
        ...lists.map(([, { values }], k) => numberText(values[row] / scales[k].factor, 6)),
      ]),
      (column) => column > 0,
    ),
  );
}

export function tablesOf(results: readonly [string, Table][]): Child {
  const tables = results
    .filter(([, { values }]) => values.length > 0)
    .map(([name, result]): [string, Table] => [worded(name), result]);
  const lists = new Map<string, [string, Table][]>();
  for (const named of tables.filter(([, { columns }]) => !columns)) {
    const key = JSON.stringify(named[1].rows ?? named[1].values.length);
    lists.set(key, [...(lists.get(key) ?? []), named]);
  }
  return html(
    "div",
    { class: "tables" },
    tables.map(([name, result]) => result.columns && matrixTable(name, result)),
    [...lists.values()].map(listTable),
  );
}

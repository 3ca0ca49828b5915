import * as Plot from "@observablehq/plot";
import { withUnit } from "../csv.js";
import type { Table } from "../data.js";
import { scaleFor } from "../units.js";
import { figure, STYLE, WIDTH } from "./chart.js";
import { lineColour } from "./colours.js";
import { Choice, fill, html } from "./dom.js";
import { capitalized, heading, numberText, worded } from "./format.js";

const isBound = (row: string): boolean => /voigt|reuss|wiener|hashin|bound/i.test(row);

export const hasBounds = ({ rows = [] }: Table): boolean => rows.filter(isBound).length > 1;

function draw(rows: readonly string[], values: readonly number[], label: string, siUnit: string): Element {
  const { unit, factor } = scaleFor(siUnit, values);
  const spots = rows.map((row, i) => ({
    row,
    value: values[i] / factor,
    colour: isBound(row) ? lineColour(0) : i === 0 ? lineColour(1) : "#7b8794",
  }));
  const bounds = spots.filter(({ row }) => isBound(row)).map(({ value }) => value);
  const at = { x: "value", y: "row" };
  return Plot.plot({
    width: WIDTH,
    height: 56 + 30 * rows.length,
    marginLeft: 16 + 6.6 * Math.min(30, Math.max(...rows.map(({ length }) => length))),
    marginRight: 50,
    marginTop: 8,
    marginBottom: 42,
    style: STYLE,
    color: { type: "identity" },
    x: { label: heading(label, unit), labelAnchor: "center", labelArrow: "none", nice: true, ticks: 5 },
    y: { label: null, grid: true, domain: spots.toSorted((a, b) => b.value - a.value).map(({ row }) => row) },
    marks: [
      Plot.rect([0], { x1: Math.min(...bounds), x2: Math.max(...bounds), fill: "#e8f1f8", fillOpacity: 0.8 }),
      Plot.dot(spots, { ...at, r: 4.5, fill: "colour" }),
      Plot.text(spots, { ...at, text: ({ value }) => numberText(value, 4), textAnchor: "start", dx: 9 }),
    ],
  });
}

/** A table that has bounds among its rows, a column at a time, with its first row marked as the result. */
export function boundsFigure(name: string, { rows = [], columns = [name], values, unit }: Table): HTMLElement {
  const holder = html("div");
  const redraw = (): void => {
    const own = rows.map((_, row) => values[row * columns.length + column.index]);
    fill(holder, draw(rows.map(worded), own, columns[column.index], unit));
  };
  const column = new Choice("Column", columns, redraw);
  redraw();
  return figure(
    `${capitalized(worded(name))}: the result among its bounds`,
    holder,
    () => [
      ["", ...columns.map((title) => withUnit({ name: title, unit }))],
      ...rows.map((row, i) => [row, ...values.slice(i * columns.length, (i + 1) * columns.length)]),
    ],
    column.element,
  );
}

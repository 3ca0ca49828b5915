import * as Plot from "@observablehq/plot";
import { withUnit } from "../csv.js";
import type { Table } from "../data.js";
import { complianceOf, youngsModulus } from "../modulus.js";
import { scaleFor } from "../units.js";
import { figure, legendOf, STYLE, WIDTH } from "./chart.js";
import { lineColour } from "./colours.js";
import { type Child, html, note, table } from "./dom.js";
import { heading, numberText } from "./format.js";

const MOST_ROWS = 200;
/** Entries of a matrix below this share of its largest are set faintly, so that its pattern shows. */
const FAINT = 1e-4;
const PLANES = [
  { name: "1-2 plane", axes: [0, 1] },
  { name: "1-3 plane", axes: [0, 2] },
  { name: "2-3 plane", axes: [1, 2] },
];

export const isStiffness = (name: string, { columns, values }: Table): boolean =>
  columns?.length === 6 && values.length === 36 && /stiffness/i.test(name);

const rowCount = ({ values, columns }: Table): number => values.length / (columns?.length ?? 1);
const rowName = ({ rows }: Table, row: number): string => rows?.[row] ?? String(row + 1);

function limited(count: number, make: (rows: number[]) => Child): Child {
  const shown = make(Array.from({ length: Math.min(count, MOST_ROWS) }, (_, row) => row));
  return [shown, count > MOST_ROWS && note(`The first ${MOST_ROWS} of ${count} rows; results.json has them all.`)];
}

function matrixTable(name: string, matrix: Table): Child {
  const { values, columns = [] } = matrix;
  const { unit, factor } = scaleFor(matrix.unit, values);
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const cell = (value: number): Child =>
    rowCount(matrix) === columns.length && Math.abs(value) <= FAINT * largest
      ? html("span", { class: "faint" }, numberText(value / factor, 1))
      : numberText(value / factor);
  return limited(rowCount(matrix), (rows) =>
    table(
      heading(name, unit),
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
  return limited(first.values.length, (rows) =>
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

function modulusFigure(name: string, stiffness: Table): Child {
  const compliance = complianceOf(stiffness.values);
  if (!compliance) return undefined;
  const degrees = Array.from({ length: 361 }, (_, angle) => angle);
  const toward = (angle: number, radius: number): [number, number] => [
    radius * Math.cos((angle * Math.PI) / 180),
    radius * Math.sin((angle * Math.PI) / 180),
  ];
  const moduli = PLANES.map(({ axes }) =>
    degrees.map((angle) =>
      youngsModulus(
        compliance,
        [0, 1, 2].map((k) => toward(angle, 1)[axes.indexOf(k)] ?? 0),
      ),
    ),
  );
  const { unit, factor } = scaleFor(stiffness.unit, moduli.flat());
  const largest = Math.max(...moduli.flat()) / factor;
  const decade = 10 ** Math.floor(Math.log10(largest / 2));
  const step = [1, 2, 5].map((size) => size * decade).find((size) => largest <= 5 * size)!;
  const rings = Array.from({ length: Math.ceil(largest / step) }, (_, i) => (i + 1) * step);
  const reach = rings.at(-1)!;
  const { key, height } = legendOf(PLANES.map((plane, i) => ({ name: plane.name, colour: lineColour(i) })));
  const [side, domain] = [320, [-reach, reach]];
  const faint = { stroke: "#d5dbe1", strokeWidth: 1 };
  const picture = Plot.plot({
    width: WIDTH,
    height: side + height + 56,
    marginTop: height + 30,
    marginBottom: 26,
    marginLeft: (WIDTH - side) / 2,
    marginRight: (WIDTH - side) / 2,
    style: STYLE,
    x: { axis: null, domain },
    y: { axis: null, domain },
    marks: [
      rings.map((radius) =>
        Plot.line(
          degrees.map((angle) => toward(angle, radius)),
          faint,
        ),
      ),
      [0, 45, 90, 135].map((angle) => Plot.line([toward(angle, -reach), toward(angle, reach)], faint)),
      moduli.map((plane, i) =>
        Plot.line(
          plane.map((modulus, angle) => toward(angle, modulus / factor)),
          { stroke: lineColour(i), strokeWidth: 3.6 - 1.1 * i },
        ),
      ),
      Plot.text(
        rings.map((radius) => toward(-45, radius)),
        { text: rings.map((radius) => numberText(radius)), fill: "currentColor", stroke: "white" },
      ),
      Plot.text([[reach, 0]], { text: ["first axis"], textAnchor: "start", dx: 6 }),
      Plot.text([[0, reach]], { text: ["second axis"], dy: -10 }),
    ],
  });
  picture.append(key);
  return figure(`${heading("Young's modulus by direction", unit)}, from ${name}`, html("div", {}, picture), () => [
    ["angle [deg]", ...PLANES.map((plane) => withUnit({ name: plane.name, unit: stiffness.unit }))],
    ...degrees.map((angle) => [angle, ...moduli.map((plane) => plane[angle])]),
  ]);
}

const isBound = (row: string): boolean => /voigt|reuss|wiener|hashin|bound|upper|lower/i.test(row);

/** A table that has bounds among its rows, a column at a time, with its first row marked as the result. */
function boundsFigures(name: string, result: Table): Child {
  const { rows = [], columns = [""], values } = result;
  if (rows.filter(isBound).length < 2) return undefined;
  return columns.map((column, k) => {
    const own = rows.map((_, row) => values[row * columns.length + k]);
    const { unit, factor } = scaleFor(result.unit, own);
    const spots = rows.map((row, i) => ({ row, value: own[i] / factor, isResult: i === 0 && !isBound(row) }));
    const bounds = spots.filter(({ row }) => isBound(row)).map(({ value }) => value);
    const at = { x: "value", y: "row" };
    const picture = Plot.plot({
      width: WIDTH,
      height: 56 + 24 * rows.length,
      marginLeft: 20 + 6.5 * Math.min(30, Math.max(...rows.map(({ length }) => length))),
      marginRight: 50,
      marginTop: 8,
      marginBottom: 42,
      style: STYLE,
      color: { type: "identity" },
      x: { label: heading(column || name, unit), labelAnchor: "center", labelArrow: "none", nice: true, ticks: 5 },
      y: { label: null, grid: true, domain: spots.toSorted((a, b) => b.value - a.value).map(({ row }) => row) },
      marks: [
        Plot.rect([0], { x1: Math.min(...bounds), x2: Math.max(...bounds), fill: "#e8f1f8", fillOpacity: 0.8 }),
        Plot.dot(spots, {
          ...at,
          r: 4.5,
          fill: ({ row, isResult }) => (isResult ? lineColour(1) : isBound(row) ? lineColour(0) : "#7b8794"),
        }),
        Plot.text(spots, { ...at, text: ({ value }) => numberText(value, 4), textAnchor: "start", dx: 9 }),
      ],
    });
    return figure(`${name}: ${column || "the result"} among its bounds`, html("div", {}, picture), () => [
      ["", withUnit({ name: column || name, unit: result.unit })],
      ...rows.map((row, i) => [row, own[i]]),
    ]);
  });
}

/** An analysis's tables, and the pictures that some of them call for. */
export function tablesOf(tables: readonly [string, Table][]): Child {
  const lists = new Map<string, [string, Table][]>();
  for (const named of tables.filter(([, { columns }]) => !columns)) {
    const key = JSON.stringify(named[1].rows ?? named[1].values.length);
    lists.set(key, [...(lists.get(key) ?? []), named]);
  }
  return [
    html(
      "div",
      { class: "tables" },
      tables.map(([name, result]) => result.columns && matrixTable(name, result)),
      [...lists.values()].map(listTable),
    ),
    html(
      "div",
      { class: "charts" },
      tables.map(([name, result]) => isStiffness(name, result) && modulusFigure(name, result)),
      tables.map(([name, result]) => boundsFigures(name, result)),
    ),
  ];
}

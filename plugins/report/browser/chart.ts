import * as Plot from "@observablehq/plot";
import { type Cell, csvOf, withUnit } from "../csv.js";
import type { Column, Curve } from "../data.js";
import { scaleFor } from "../units.js";
import { lineColour } from "./colours.js";
import { button, type Child, controls, fill, html, save, svg, toggle } from "./dom.js";
import { heading, numberText } from "./format.js";

export interface Line extends Pick<Curve, "stable" | "marks"> {
  readonly name: string;
  readonly x: readonly (number | string)[];
  readonly y: readonly number[];
}

export interface Chart {
  readonly title: string;
  readonly x: Column;
  readonly y: Column;
  readonly lines: readonly Line[];
  readonly isLogarithmic?: boolean;
}

interface Spot {
  readonly x: number | string;
  readonly y: number;
  readonly colour: string;
  readonly line: string;
}

export const WIDTH = 520;
export const STYLE = { fontSize: "12px", fontFamily: "system-ui, sans-serif", background: "white", color: "#1d2733" };
const MOST_IN_LEGEND = 10;
const MOST_DOTTED = 30;

const ROW = 17;
const DASHES = "5 4";

/** A key inside the picture, so that it is saved with it. */
export function legendOf(items: readonly { name: string; colour: string; isDashed?: boolean; isMark?: boolean }[]): {
  key: SVGElement;
  height: number;
} {
  let [x, y] = [0, 0];
  const entries = items.map(({ name, colour, isDashed, isMark }) => {
    const width = 42 + 6.6 * name.length;
    if (x > 0 && x + width > WIDTH - 70) [x, y] = [0, y + ROW];
    x += width;
    return svg(
      "g",
      { transform: `translate(${64 + x - width},${10 + y})` },
      isMark
        ? svg("circle", { cx: 14, r: 4.5, fill: "white", stroke: colour, "stroke-width": 1.8 })
        : svg("line", { x2: 20, stroke: colour, "stroke-width": 2, "stroke-dasharray": isDashed ? DASHES : "none" }),
      svg("text", { x: 25, dy: "0.32em" }, name),
    );
  });
  return { key: svg("g", { "text-anchor": "start" }, entries), height: items.length > 0 ? y + ROW : 0 };
}

/** Runs of a line that are all stable or all unstable. A step is stable only if both its ends are. */
function stretchesOf(spots: readonly Spot[], stable?: readonly boolean[]): { spots: Spot[]; isStable: boolean }[] {
  const stretches: { spots: Spot[]; isStable: boolean }[] = [];
  for (let i = 1; i < spots.length; i++) {
    const isStable = !stable || (stable[i - 1] && stable[i]);
    if (stretches.at(-1)?.isStable !== isStable) stretches.push({ spots: [spots[i - 1]], isStable });
    stretches.at(-1)!.spots.push(spots[i]);
  }
  return stretches;
}

const tick = (value: number | string): string => (typeof value === "number" ? numberText(value, 8) : value);

function axis(values: readonly (number | string)[], label: string, isLogarithmic: boolean): Plot.ScaleOptions {
  const common = { label, labelAnchor: "center", labelArrow: "none", grid: true } as const;
  if (values.some((value) => typeof value === "string"))
    return { ...common, type: "point", domain: [...new Set(values)], tickFormat: tick };
  if (!isLogarithmic) return { ...common, nice: 10, ticks: 6, tickFormat: tick };
  const ticks = logTicks(values as number[]);
  return { ...common, type: "log", domain: [ticks[0], ticks.at(-1)], ticks, tickFormat: tick };
}

/** Round numbers that enclose some positive values: 1, 2 and 5 of each decade over a short span, and else decades. */
function logTicks(values: readonly number[]): number[] {
  const [least, greatest] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
  const [first, last] = [Math.floor(Math.log10(least)) - 1, Math.ceil(Math.log10(greatest)) + 1];
  const stride = Math.ceil((last - first) / 9);
  const all = Array.from({ length: Math.ceil((last - first) / stride) + 1 }, (_, i) =>
    (greatest < 100 * least ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${first + i * stride}`)),
  ).flat();
  return all.slice(
    all.findLastIndex((value) => value <= least),
    all.findIndex((value) => value >= greatest) + 1,
  );
}

function draw({ title, x, y, lines }: Chart, logX: boolean, logY: boolean): Element {
  const across = scaleFor(
    x.unit,
    lines.flatMap((line) => line.x.map(Number)),
  );
  const up = scaleFor(
    y.unit,
    lines.flatMap((line) => line.y),
  );
  const spots = lines.map((line, index) =>
    line.x.map((value, i): Spot => ({
      x: typeof value === "number" ? value / across.factor : value,
      y: line.y[i] / up.factor,
      colour: lineColour(index, lines.length),
      line: line.name,
    })),
  );
  const all = spots.flat();
  const stretches = lines.flatMap(({ stable }, index) => stretchesOf(spots[index], stable));
  const marked = lines.flatMap(({ marks = [] }, index) =>
    marks.flatMap((mark) => (spots[index][mark.index] ? { ...spots[index][mark.index], label: mark.label } : [])),
  );
  const labelled = [...new Map(marked.toSorted((a, b) => a.y - b.y).map((mark) => [mark.label, mark])).values()];
  const every = Math.ceil(lines.length / MOST_IN_LEGEND);
  const { key, height } = legendOf([
    ...lines.flatMap(({ name }, index) =>
      lines.length > 1 && (index % every === 0 || index === lines.length - 1)
        ? { name, colour: lineColour(index, lines.length) }
        : [],
    ),
    ...(stretches.some(({ isStable }) => !isStable) ? [{ name: "unstable", colour: "#555", isDashed: true }] : []),
    ...(labelled.length === 1 ? [{ name: labelled[0].label, colour: "#555", isMark: true }] : []),
  ]);
  const at = { x: "x", y: "y" };
  const tip = (spot: Spot): string =>
    `${spot.line}\n${x.name}: ${tick(spot.x)} ${across.unit}\n${y.name}: ${numberText(spot.y, 6)} ${up.unit}`.trim();
  const reach = all.reduce((most, spot) => Math.max(most, Math.abs(spot.y)), 0);
  const hasLongTicks = logY || reach < 0.01 || reach >= 1e5;
  const picture = Plot.plot({
    width: WIDTH,
    height: 334 + height,
    marginTop: 18 + height,
    marginLeft: hasLongTicks ? 104 : 72,
    marginRight: 28,
    marginBottom: 48,
    style: STYLE,
    ariaLabel: title,
    color: { type: "identity" },
    x: {
      ...axis(
        all.map((spot) => spot.x),
        heading(x.name, across.unit),
        logX,
      ),
      labelOffset: 42,
    },
    y: axis(
      all.map((spot) => spot.y),
      heading(y.name, up.unit),
      logY,
    ),
    marks: [
      Plot.frame({ stroke: "#9aa5b1" }),
      stretches.map(({ spots: run, isStable }) =>
        Plot.line(run, {
          ...at,
          stroke: run[0].colour,
          strokeWidth: 1.8,
          strokeDasharray: isStable ? undefined : DASHES,
        }),
      ),
      Plot.dot(
        spots.every(({ length }) => length <= MOST_DOTTED) ? all : spots.filter(({ length }) => length === 1).flat(),
        { ...at, fill: "colour", r: 2.5 },
      ),
      Plot.dot(marked, { ...at, stroke: "colour", fill: "white", r: 4.5, strokeWidth: 1.8, title: "label" }),
      // The key names marks of one sort. Where there are several, each name is written once, at its highest mark.
      Plot.text(labelled.length > 1 ? labelled : [], {
        ...at,
        text: "label",
        dy: -13,
        fill: "currentColor",
        stroke: "white",
      }),
      Plot.tip(all, Plot.pointer({ ...at, title: tip })),
    ],
  });
  picture.append(key);
  return picture;
}

/** A picture with its caption, which can be saved as SVG and its numbers as CSV. */
export function figure(title: string, holder: HTMLElement, rows: () => Cell[][], extras?: Child): HTMLElement {
  return html(
    "figure",
    { class: "chart", "aria-label": title },
    html("figcaption", {}, title),
    holder,
    controls(
      extras,
      button("Save SVG", () => save(title, "svg", new XMLSerializer().serializeToString(holder.firstElementChild!))),
      button("Save CSV", () => save(title, "csv", csvOf(rows()))),
    ),
  );
}

function rowsOf({ x, y, lines }: Chart): Cell[][] {
  const hasStability = lines.some(({ stable }) => stable);
  const hasMarks = lines.some(({ marks }) => marks?.length);
  const isKept = [lines.length > 1, true, true, hasStability, hasMarks];
  const rows = lines.flatMap((line) =>
    line.x.map((value, i) => [
      line.name,
      value,
      line.y[i],
      Number(line.stable?.[i] ?? true),
      line.marks?.find(({ index }) => index === i)?.label,
    ]),
  );
  return [["line", withUnit(x), withUnit(y), "stable", "mark"], ...rows].map((row) => row.filter((_, k) => isKept[k]));
}

export function chartFigure(chart: Chart, extras?: Child): HTMLElement {
  const holder = html("div");
  const redraw = (): void => void fill(holder, draw(chart, logs[0].input.checked, logs[1].input.checked));
  const logs = (["x", "y"] as const).map((name) => {
    const isPositive = chart.lines.every((line) => line[name].every((value) => typeof value === "number" && value > 0));
    const control = toggle(`log ${name}`, isPositive && Boolean(chart.isLogarithmic), redraw);
    control.element.hidden = !isPositive;
    return control;
  });
  redraw();
  return figure(chart.title, holder, () => rowsOf(chart), [extras, logs.map(({ element }) => element)]);
}

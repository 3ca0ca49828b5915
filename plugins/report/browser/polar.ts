import * as Plot from "@observablehq/plot";
import { withUnit } from "../csv.js";
import type { Curve } from "../data.js";
import { scaleFor } from "../units.js";
import { figure, legendOf, STYLE, WIDTH } from "./chart.js";
import { lineColour } from "./colours.js";
import { html } from "./dom.js";
import { capitalized, heading, numberText, worded } from "./format.js";

const SIDE = 320;
const FAINT = { stroke: "#d5dbe1", strokeWidth: 1 };

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-6 * Math.abs(b);
const toward = (angle: number, radius: number): [number, number] => [
  radius * Math.cos(angle),
  radius * Math.sin(angle),
];

/** Whether a curve gives positive values of one unit by direction: they come back after half a turn, or a whole one. */
export function isPolar({ series: [angle, ...others] }: Curve): boolean {
  return (
    angle.name === "angle" &&
    angle.values[0] === 0 &&
    [Math.PI, 2 * Math.PI].some((turn) => isNear(angle.values.at(-1)!, turn)) &&
    others.length > 0 &&
    others.every(
      ({ unit, values }) =>
        unit === others[0].unit && isNear(values[0], values.at(-1)!) && values.every((value) => value > 0),
    )
  );
}

export function polarFigure(title: string, { series }: Curve): HTMLElement {
  const [{ values: angles }, ...lines] = series;
  const all = lines.flatMap(({ values }) => values);
  const { unit, factor } = scaleFor(lines[0].unit, all);
  const largest = all.reduce((a, b) => Math.max(a, b)) / factor;
  const decade = 10 ** Math.floor(Math.log10(largest / 5));
  const step = [1, 2, 5, 10].map((size) => size * decade).find((size) => largest <= 5 * size)!;
  const rings = Array.from({ length: Math.ceil(largest / step) }, (_, i) => (i + 1) * step);
  const reach = rings.at(-1)!;
  const halves = isNear(angles.at(-1)!, Math.PI) ? [0, Math.PI] : [0];
  const circle = (radius: number): number[][] =>
    Array.from({ length: 121 }, (_, i) => toward((Math.PI * i) / 60, radius));
  const { key, height } = legendOf(lines.map(({ name }, i) => ({ name, colour: lineColour(i) })));
  const picture = Plot.plot({
    width: WIDTH,
    height: SIDE + height + 36,
    marginTop: height + 26,
    marginBottom: 10,
    marginLeft: (WIDTH - SIDE) / 2,
    marginRight: (WIDTH - SIDE) / 2,
    style: STYLE,
    x: { axis: null, domain: [-reach, reach] },
    y: { axis: null, domain: [-reach, reach] },
    marks: [
      rings.map((radius) => Plot.line(circle(radius), FAINT)),
      [0, 1, 2, 3].map((i) => Plot.line([toward((i * Math.PI) / 4, -reach), toward((i * Math.PI) / 4, reach)], FAINT)),
      // Each is thinner than the last, so that lines that coincide all show.
      lines.map(({ values }, i) =>
        Plot.line(
          halves.flatMap((half) => values.map((value, k) => toward(half + angles[k], value / factor))),
          { stroke: lineColour(i), strokeWidth: Math.max(1.4, 5 - 1.8 * i) },
        ),
      ),
      Plot.text(
        rings.map((radius) => toward(-Math.PI / 4, radius)),
        { text: rings.map((radius) => numberText(radius)), fill: "currentColor", stroke: "white" },
      ),
      Plot.text([[reach, 0]], { text: ["0°"], dx: 14 }),
      Plot.text([[0, reach]], { text: ["90°"], dy: -10 }),
    ],
  });
  picture.append(key);
  return figure(heading(capitalized(worded(title)), unit), html("div", {}, picture), () => [
    series.map(withUnit),
    ...angles.map((_, k) => series.map(({ values }) => values[k])),
  ]);
}

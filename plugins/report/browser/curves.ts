import type { Curve } from "../data.js";
import { type Chart, chartFigure } from "./chart.js";
import { Choice, fill, html, note } from "./dom.js";
import { capitalized, quantityText, worded } from "./format.js";

type Series = Curve["series"][number];

/** Series share a chart only if they share a unit: pure numbers need have nothing in common. */
function byUnit(series: readonly Series[]): Series[][] {
  const groups = new Map<string | Series, Series[]>();
  for (const one of series) groups.set(one.unit || one, [...(groups.get(one.unit || one) ?? []), one]);
  return [...groups.values()];
}

/** Within this share of its size, one series would be drawn as another. */
const ALIKE = 2e-3;

/** Words in place of a chart, for a series that is constant, only counts, or repeats an earlier one. */
function remarkOn(one: Series, earlier: readonly Series[], valuesOf: (series: Series) => number[]): string | undefined {
  const [name, values] = [worded(one.name), valuesOf(one)];
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  if (least === most) return `${name}, which is ${quantityText(least, one.unit)} throughout`;
  if (one.unit === "" && values.every(Number.isInteger)) return `${name}, from ${least} to ${most}`;
  const original = earlier.find((other) => {
    const allowed = other.unit === one.unit ? ALIKE * Math.max(most, -least) : 0;
    const others = valuesOf(other);
    return values.every((value, i) => Math.abs(value - others[i]) <= allowed);
  });
  return original && `${name}, which repeats ${worded(original.name)}`;
}

/** A height is drawn upwards. */
const upright = ({ x, y, lines, ...chart }: Chart): Chart => ({
  ...chart,
  x: y,
  y: x,
  lines: lines.map((line) => ({ ...line, x: line.y, y: line.x as number[] })),
});

/** The charts of one curve result, or of the same result in several cases, overlaid. They join a grid of charts. */
export function curveCharts(title: string, curves: readonly { name: string; curve: Curve }[]): HTMLElement {
  const { series } = curves[0].curve;
  const valuesOf = ({ name }: Series): number[] =>
    curves.flatMap(({ curve }) => curve.series.find((own) => own.name === name)?.values ?? []);
  const holder = html("div", { class: "group" });
  const redraw = (): void => {
    const x = series[across.index];
    const others = series.filter((one) => one !== x);
    // The first series after the abscissa is the curve's point, and is always drawn.
    const remarks = others.map((one, k) => k > 0 && remarkOn(one, [x, ...others.slice(0, k)], valuesOf));
    const shown = others.filter((_, k) => !remarks[k]);
    const drawn = curves.length > 1 ? shown.map((one) => [one]) : byUnit(shown);
    const notes = remarks.filter(Boolean);
    const charts = drawn.map((group, k) => {
      const names = group.map(({ name }) => worded(name)).join(", ");
      // Components say nothing without the name of what they are components of.
      const y = { name: group.length > 3 || /^[xyz, ]+$/.test(names) ? title : names, unit: group[0].unit };
      const lines = curves.flatMap(({ name, curve }) =>
        group.flatMap((one) => {
          const [xs, ys] = [x, one].map((wanted) => curve.series.find((own) => own.name === wanted.name)?.values);
          const { stable, marks } = curve;
          return xs && ys ? { name: curves.length > 1 ? name : worded(one.name), x: xs, y: ys, stable, marks } : [];
        }),
      );
      if (y.name === title && group.length === 1) y.name += ` ${names}`;
      const subject = curves.length > 1 && !y.name.startsWith(title) ? `${title}: ${y.name}` : capitalized(y.name);
      const chart = { title: `${subject} against ${worded(x.name)}`, x: { ...x, name: worded(x.name) }, y, lines };
      const figure = chartFigure(
        x.name === "height" ? upright(chart) : chart,
        k === 0 && series.length > 2 && across.element,
      );
      if (k === 0 && notes.length > 0) figure.append(note(`Not drawn: ${notes.join("; ")}.`));
      return figure;
    });
    fill(holder, charts);
  };
  const across = new Choice(
    "Against",
    series.map(({ name }) => worded(name)),
    () => {
      redraw();
      across.input.focus();
    },
  );
  across.input.setAttribute("aria-label", `Against, in ${title}`);
  redraw();
  return holder;
}

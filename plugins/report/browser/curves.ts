import type { Curve } from "../data.js";
import { chartFigure } from "./chart.js";
import { Choice, controls, fill, html, note } from "./dom.js";

type Series = Curve["series"][number];

/** Series share a chart only if they share a unit: pure numbers need have nothing in common. */
function byUnit(series: readonly Series[]): Series[][] {
  const groups = new Map<string | Series, Series[]>();
  for (const one of series) groups.set(one.unit || one, [...(groups.get(one.unit || one) ?? []), one]);
  return [...groups.values()];
}

/** The charts of one curve result, or of the same result in several cases, overlaid. */
export function curveCharts(title: string, curves: readonly { name: string; curve: Curve }[]): HTMLElement {
  const { series } = curves[0].curve;
  // A series that only repeats another, as time does the load factor in statics, gets no chart of its own.
  const repeated = new Map(
    series.flatMap((one, index): [Series, Series][] => {
      const original = series
        .slice(0, index)
        .find(
          (earlier, k) =>
            (earlier.unit !== one.unit || one.unit === "") &&
            curves.every(({ curve }) =>
              curve.series[k]?.values.every((value, i) => value === curve.series[index]?.values[i]),
            ),
        );
      return original && index > 1 ? [[one, original]] : [];
    }),
  );
  const holder = html("div", { class: "charts" });
  const redraw = (): void => {
    const x = series[across.index];
    const others = series.filter((one) => one !== x && !repeated.has(one));
    const charts = (curves.length > 1 ? others.map((one) => [one]) : byUnit(others)).map((group) => {
      const y = { name: group.length > 3 ? title : group.map(({ name }) => name).join(", "), unit: group[0].unit };
      const lines = curves.flatMap(({ name, curve }) =>
        group.flatMap((one) => {
          const [xs, ys] = [x, one].map((wanted) => curve.series.find((own) => own.name === wanted.name)?.values);
          const { stable, marks } = curve;
          return xs && ys ? { name: curves.length > 1 ? name : one.name, x: xs, y: ys, stable, marks } : [];
        }),
      );
      return chartFigure({ title: `${title}: ${y.name} against ${x.name}`, x, y, lines });
    });
    fill(holder, charts);
  };
  const across = new Choice(
    `Horizontal axis of ${title}`,
    series.map(({ name }) => name),
    redraw,
  );
  redraw();
  return html(
    "div",
    {},
    holder,
    [...repeated].map(([one, original]) => note(`In ${title}, ${one.name} has the values of ${original.name}.`)),
    series.length > 2 && controls(across.element),
  );
}

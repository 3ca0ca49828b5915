// A study's tables as rows of cells, the first being the heading. The page and the command both show these.
import { type Cell, withUnit } from "./csv.js";
import type { Study } from "./data.js";
import { scaleFor } from "./units.js";

type Format = (value: number, digits: number) => string;

const hasLabels = ({ cases }: Study): boolean => cases.some(({ label }) => label !== undefined);

/** For people: parameters as they were given, and outputs to six digits in a customary unit. */
export function caseRows(study: Study, format: Format): string[][] {
  const { varied, outputs, cases } = study;
  const scales = outputs.map(({ name, unit }) =>
    scaleFor(
      unit,
      cases.map((one) => one.outputs[name]),
    ),
  );
  const rows = [
    [
      "case",
      ...varied.map(({ name }) => name),
      ...outputs.map(({ name }, k) => withUnit({ name, unit: scales[k].unit })),
    ],
    ...cases.map((one) => [
      one.label ?? "",
      ...one.given,
      ...outputs.map(({ name }, k) =>
        one.failure
          ? "failed"
          : Object.hasOwn(one.outputs, name)
            ? format(one.outputs[name] / scales[k].factor, 6)
            : "",
      ),
    ]),
  ];
  return hasLabels(study) ? rows : rows.map((row) => row.slice(1));
}

/** For programs: every digit, in SI units. */
export function caseValues(study: Study): Cell[][] {
  const { varied, outputs, cases } = study;
  const rows = [
    ["case", ...[...varied, ...outputs].map(withUnit), "failure"],
    ...cases.map((one) => [one.label, ...one.values, ...outputs.map(({ name }) => one.outputs[name]), one.failure]),
  ];
  return rows.map((row) => row.slice(hasLabels(study) ? 0 : 1, cases.some(({ failure }) => failure) ? undefined : -1));
}

export function convergenceRows({ refinement, outputs }: Study, format: Format): string[][] {
  const results = refinement?.results ?? [];
  const rows = results.map(({ output, group, verdict, values, order, extrapolated, error }) => {
    const { unit, factor } = scaleFor(outputs.find(({ name }) => name === output)!.unit, values);
    const shown = (value: number | undefined, digits: number, divisor = 1): string =>
      value === undefined ? "" : format(value / divisor, digits);
    return [
      group,
      withUnit({ name: output, unit }),
      verdict,
      shown(order, 3),
      shown(values.at(-1), 7, factor),
      shown(extrapolated, 7, factor),
      shown(error, 2),
    ];
  });
  const all = [["cases", "output", "verdict", "order", "finest", "extrapolated", "relative error"], ...rows];
  return results.some(({ group }) => group) ? all : all.map((row) => row.slice(1));
}

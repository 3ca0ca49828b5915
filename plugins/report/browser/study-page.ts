import { csvOf } from "../csv.js";
import type { Column, Study, StudyCase } from "../data.js";
import { caseRows, caseValues, convergenceRows } from "../study-tables.js";
import { chartFigure, type Line } from "./chart.js";
import { curveCharts } from "./curves.js";
import { button, type Child, Choice, controls, fill, html, note, notices, save, section, table } from "./dom.js";
import { numberText, plainText } from "./format.js";

const MOST_ROWS_UNSCROLLED = 40;

/** A case by its varied parameters, or by all but one of them. */
const nameOf = ({ varied }: Study, { given }: StudyCase, without = -1): string =>
  varied.flatMap(({ name }, k) => (k === without ? [] : `${name} = ${given[k]}`)).join(", ");

/** One line for each combination of the other parameters. */
function linesOf(study: Study, { name }: Column, across: number): Line[] {
  const groups = new Map<string, StudyCase[]>();
  for (const one of study.cases.filter(({ outputs }) => Object.hasOwn(outputs, name))) {
    const key = nameOf(study, one, across);
    if (!groups.get(key)?.push(one)) groups.set(key, [one]);
  }
  const isNumeric = study.cases.every(({ values, failure }) => failure || typeof values[across] === "number");
  return [...groups].map(([key, cases]) => {
    if (isNumeric) cases.sort((a, b) => Number(a.values[across]) - Number(b.values[across]));
    return {
      name: key,
      x: cases.map(({ values, given }) => (isNumeric ? values : given)[across]),
      y: cases.map(({ outputs }) => outputs[name]),
    };
  });
}

function outputCharts(study: Study): Child {
  const { varied, outputs, cases } = study;
  if (outputs.length === 0) return undefined;
  const holder = html("div", { class: "charts" });
  const redraw = (): void => {
    const x = varied[across.index];
    fill(
      holder,
      outputs.map((y) =>
        chartFigure({ title: `${y.name} against ${x.name}`, x, y, lines: linesOf(study, y, across.index) }),
      ),
    );
  };
  // At first, the parameter that takes the most numbers.
  const counts = varied.map((_, k) => new Set(cases.map(({ values }) => values[k]).filter(Number.isFinite)).size);
  const across = new Choice(
    "Horizontal axis",
    varied.map(({ name }) => name),
    redraw,
    counts.indexOf(Math.max(...counts)),
  );
  redraw();
  return section("Outputs", controls(across.element), holder);
}

function refinementSection(study: Study): Child {
  if (!study.refinement?.results.length) return undefined;
  const { parameter, results } = study.refinement;
  const [head, ...rows] = convergenceRows(study, numberText);
  const lines = results.flatMap(({ output, group, sizes, values, extrapolated, order }) => {
    const errors = values.map((value) => Math.abs(value / extrapolated! - 1));
    const name = `${[output, group].filter(Boolean).join(", ")}: order ${numberText(order ?? 0, 3)}`;
    return order !== undefined && errors.every((error) => error > 0 && error < Infinity)
      ? { name, x: sizes, y: errors }
      : [];
  });
  return section(
    `Refinement of ${parameter}`,
    table("", head, rows, (k) => k >= head.length - 4),
    note("The order and the extrapolated value come from the three finest cases, by Richardson's method."),
    lines.length > 0 &&
      html(
        "div",
        { class: "charts" },
        chartFigure({
          title: "Convergence",
          x: { name: "cell size, relative to the coarsest", unit: "" },
          y: { name: "estimated relative error", unit: "" },
          lines,
          isLogarithmic: true,
        }),
      ),
  );
}

export function studyPage(study: Study): Child {
  const { cases, fixed } = study;
  const label = (one: StudyCase): string => one.label ?? nameOf(study, one);
  const [head, ...rows] = caseRows(study, numberText);
  const failed = cases.filter(({ failure }) => failure);
  const gathered = (messagesOf: (one: StudyCase) => readonly string[]): string[] =>
    [...new Set(cases.flatMap(messagesOf))].map((message) => {
      const whose = cases.filter((one) => messagesOf(one).includes(message));
      return `${whose.length > 3 ? `${whose.length} cases` : whose.map(label).join("; ")}: ${message}`;
    });
  const curves = [...new Set(cases.flatMap((one) => Object.keys(one.curves)))].map((key) =>
    curveCharts(
      key,
      cases.flatMap((one) => (Object.hasOwn(one.curves, key) ? { name: label(one), curve: one.curves[key] } : [])),
    ),
  );
  const settings = Object.entries(fixed).map(([name, value]) => `${name} = ${plainText(value)}`);
  return [
    section(
      "Cases",
      note(
        `${cases.length} cases${failed.length > 0 ? `, of which ${failed.length} failed` : ""}.`,
        settings.length > 0 && ` In all of them, ${settings.join(", ")}.`,
      ),
      notices(
        "failure",
        gathered(({ failure }) => (failure ? [failure] : [])),
      ),
      notices(
        "warning",
        gathered(({ warnings }) => warnings),
      ),
      html(
        "div",
        {
          class: cases.length > MOST_ROWS_UNSCROLLED ? "long" : "",
          tabindex: 0,
          role: "group",
          "aria-label": "Table of cases",
        },
        table("", head, rows, () => true),
      ),
      controls(button("Save table as CSV", () => save("table", "csv", csvOf(caseValues(study))))),
    ),
    refinementSection(study),
    outputCharts(study),
    curves.length > 0 && section("Curves", html("div", { class: "charts" }, curves)),
  ];
}

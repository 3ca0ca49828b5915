import type { RunSummary, StoredAnalysis, StoredResult } from "voigt/core";
import type { Scene } from "../data.js";
import { scaleFor } from "../units.js";
import { boundsFigure, hasBounds } from "./bounds.js";
import { curveCharts } from "./curves.js";
import { breakable, type Child, html, note, notices, section, table } from "./dom.js";
import { FieldView } from "./field-view.js";
import { numberText, plainText, quantityText, worded } from "./format.js";
import { modelTables, modelView } from "./model-view.js";
import { isPolar, polarFigure } from "./polar.js";
import { Shape } from "./solid.js";
import { tablesOf } from "./tables.js";

const ofKind = <Kind extends StoredResult["kind"]>(
  { results }: StoredAnalysis,
  kind: Kind,
): [string, Extract<StoredResult, { kind: Kind }>][] =>
  Object.entries(results).filter(
    (named): named is [string, Extract<StoredResult, { kind: Kind }>] => named[1].kind === kind,
  );

function answer(run: RunSummary, scene?: Scene): HTMLElement {
  const cards = Object.entries(run.outputs).map(([name, value]) => {
    const { unit, factor } = scaleFor(run.units[name], [value]);
    return html(
      "div",
      {},
      html("dt", {}, name),
      html("dd", {}, numberText(value / factor, 6), html("small", {}, ` ${unit}`)),
      scene && html("dd", { class: "formula" }, breakable(scene.formulas[name])),
    );
  });
  const checks = Object.entries(run.analyses).flatMap(([analysis, record]) =>
    record.checks.map(({ name, value, limit }) => {
      // JSON keeps a check that is no number as null.
      const isMet = value !== null && Math.abs(value) <= limit;
      return [
        analysis,
        name,
        numberText(value ?? NaN, 2),
        numberText(limit ?? Infinity, 2),
        html("span", { class: isMet ? "met" : "unmet" }, isMet ? "✓ within" : "✗ beyond"),
      ];
    }),
  );
  return section(
    "Answer",
    notices("failure", run.failure ? [`${run.failure} What follows is what had converged.`] : []),
    cards.length > 0 ? html("dl", { class: "outputs" }, cards) : !run.failure && note("The model names no outputs."),
    notices("warning", run.warnings),
    table(
      "The run's own checks",
      ["Analysis", "Check", "Value", "Limit", "Verdict"],
      checks,
      (k) => k === 2 || k === 3,
    ),
  );
}

function analysisSection(name: string, record: StoredAnalysis): HTMLElement {
  const notes = Object.entries(record.notes).map(([label, value]) => `${label}: ${value.toLocaleString("en")}`);
  const curves = ofKind(record, "curve").filter(([, { series }]) => series.length > 1);
  const scalars = ofKind(record, "scalar").map(([label, { value, unit }]) => [
    worded(label),
    quantityText(value, unit, 6),
  ]);
  return section(
    `Analysis: ${name}`,
    note([record.type, ...notes, `${record.seconds.toFixed(2)} s`].join(" · ")),
    scalars.length > 0 &&
      html(
        "dl",
        { class: "scalars" },
        scalars.map(([label, text]) => html("div", {}, html("dt", {}, label), html("dd", {}, text))),
      ),

    html(
      "div",
      { class: "charts" },
      curves.map(([label, curve]) => isPolar(curve) && polarFigure(label, curve)),
      ofKind(record, "table").map(([label, result]) => hasBounds(result) && boundsFigure(label, result)),
      curves.map(([label, curve]) => !isPolar(curve) && curveCharts(worded(label), [{ name: label, curve }])),
    ),
    tablesOf(ofKind(record, "table")),
  );
}

const hasGraphics = (): boolean => document.createElement("canvas").getContext("webgl2") !== null;

export function runPage(run: RunSummary, scene?: Scene, arrays: readonly ArrayBuffer[] = []): Child {
  // Typed equations live on a point, which has nothing to show.
  const hasBody = scene?.bodies.some(({ faces }) => faces.length > 0) ?? false;
  const isDrawn = scene !== undefined && hasBody && hasGraphics();
  const shapes = isDrawn ? scene.bodies.map((body) => new Shape(body, arrays, scene)) : [];
  const code = (text: string): Child => html("code", {}, text);
  const parameters = Object.entries(run.parameters).map(([name, source]) => {
    const derived = scene?.parameters.find((other) => other.name === name);
    const given = plainText(source);
    return [
      name,
      derived ? [quantityText(derived.value, derived.unit), html("div", { class: "formula" }, given)] : given,
    ];
  });
  return [
    answer(run, scene),
    section(
      "Model",
      !scene && note("The mesh and the fields are not among the stored results."),
      scene?.usesUnits === false && note("The model gives no units, so its numbers are in its author's own."),
      hasBody && !isDrawn && note("This browser has no WebGL 2, which the 3D views need."),
      scene?.models.map((model) => [isDrawn && modelView(model, shapes[model.body]), modelTables(model, scene)]),
      table("Materials", [], scene?.materials.map(({ name, keys }) => [name, code(keys)]) ?? []),
      parameters.length > 0 && [
        html("h3", {}, "Parameters"),
        html(
          "dl",
          { class: "scalars" },
          parameters.map(([name, value]) => html("div", {}, html("dt", {}, name), html("dd", {}, value))),
        ),
      ],
    ),
    isDrawn &&
      scene.fields.length > 0 &&
      section(
        "Fields",
        new FieldView(scene.fields, shapes).element,
        html(
          "p",
          { class: "note hint" },
          "Drag to turn, drag with the right button to move, and scroll to zoom once the view is clicked. " +
            "By keyboard: arrows, + and −, Home, and Enter for the value at the centre.",
        ),
        scene.omissions.length > 0 &&
          note(
            `Left out of the picture to keep this file small: ${scene.omissions.join("; ")}. Colour scales span every node.`,
          ),
      ),
    Object.entries(run.analyses).map(([name, record]) => analysisSection(name, record)),
  ];
}

import type { Scene, SceneModel, ScenePart } from "../data.js";
import { type Scale, scaleFor } from "../units.js";
import { lineColour, partColour } from "./colours.js";
import { button, type Child, controls, html, swatch, table, toggle } from "./dom.js";
import { numberText, vectorText } from "./format.js";
import { glyphsOf } from "./glyphs.js";
import { type Shape, Solid } from "./solid.js";
import { Stage } from "./stage.js";

const MOST_ACTIONS_LISTED = 24;
/** Supports take the cool colours of the lines' palette, and loads the warm ones. */
const PALETTE = { support: [0, 2, 5, 6], load: [1, 3, 4, 7] };

const coloursOf = ({ actions }: SceneModel): string[] =>
  actions.map(({ role }, index) => {
    const earlier = actions.slice(0, index).filter((other) => other.role === role).length;
    return lineColour(PALETTE[role][earlier % PALETTE[role].length]);
  });

/** A length, area or volume in the multiple of the metre that suits the body. */
function measureText({ measure, measureUnit }: ScenePart, { unit, factor }: Scale): string {
  const power = ["", "m", "m²", "m³"].indexOf(measureUnit);
  return `${numberText(measure / factor ** power, 4)} ${measureUnit.replace("m", unit)}`;
}

/** The mesh with its parts, supports and loads. */
export function modelView(model: SceneModel, shape: Shape): HTMLElement {
  const stage = new Stage();
  const solid = new Solid(stage, shape, false);
  const colours = coloursOf(model);
  const toggles = model.actions.flatMap((action, index) => {
    if (action.places.length + action.arrows.length === 0) return [];
    const glyphs = glyphsOf(action, colours[index], shape);
    solid.group.add(glyphs);
    const changed = (): void => {
      glyphs.visible = shown.input.checked;
      stage.redraw();
    };
    const shown = toggle(`${action.type} on ${action.region}`, true, changed, swatch(colours[index]));
    return shown.element;
  });
  solid.enter();
  return html(
    "figure",
    { class: "view", "aria-label": "The model" },
    stage.element,
    controls(
      solid.controls,
      toggles.length <= MOST_ACTIONS_LISTED && toggles,
      button("Reset view", () => stage.reset()),
    ),
  );
}

export function modelTables(model: SceneModel, { usesUnits, bodies }: Scene): Child {
  const unit = (name: string): string => (usesUnits ? name : "");
  const { parts, actions, nodes } = model;
  const { reach, size } = bodies[model.body];
  const colours = coloursOf(model);
  const mass = (value?: number): string => (value === undefined ? "–" : `${numberText(value)} ${unit("kg")}`);
  const scale = scaleFor(unit("m"), [size]);
  const rows = parts.map((part, index): Child[] => [
    html("span", { class: part.name.length < 24 ? "whole" : "" }, swatch(partColour(index)), part.name),
    html("code", {}, part.keys),
    part.cells.map(({ name, count }) => html("div", { class: "whole" }, `${count.toLocaleString("en")} ${name}`)),
    measureText(part, scale),
    mass(part.mass),
  ]);
  if (parts.length > 1 && parts.every((part) => part.mass !== undefined))
    rows.push(["All", "", "", "", mass(parts.reduce((sum, part) => sum + part.mass!, 0))]);
  const extent = vectorText(
    reach.map((half) => 2 * half * size),
    unit("m"),
  );
  return [
    table(
      nodes > 1 ? `Parts: ${nodes.toLocaleString("en")} nodes, spanning ${extent}` : "Parts",
      ["Part", "As given", "Cells", "Size", "Mass"],
      rows,
      (column) => column > 2,
    ),
    table(
      "Supports and loads",
      ["Kind", "On", "As given", "As understood", "In"],
      actions.map(({ type, region, keys, held, resultant, analyses }, index) => [
        html("span", { class: "whole" }, swatch(colours[index]), type),
        region,
        html("code", {}, keys),
        resultant
          ? `resultant ${vectorText(resultant, unit("N"))}`
          : held.length > 0 && `constrains ${held.join(", ")}`,
        analyses.join(", "),
      ]),
    ),
  ];
}

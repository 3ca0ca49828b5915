import { type Dimension, type FieldResult, type RunRecord, type Setup, setupOf, unitOf, View } from "voigt/core";
import { Drawing } from "./body.js";
import type { SceneField, SceneModel } from "./data.js";
import { axesOf, isDisplacement, isPictureOfParts, keptFrames, packFrame, widthOf } from "./fields.js";
import { derivedParameters, describeAction, describePart, keysOf } from "./model.js";
import { type PackedScene, Packer } from "./pack.js";

/** Numbers of all the fields together. At two bytes each, as text, they come to 16 MB at the worst. */
const MOST_VALUES = 6e6;
const MOST_POINTS = 400_000;
/** The mesh is drawn in less detail before a field is cut to fewer frames than this. */
const FEWEST_FRAMES = 12;
const MOST_FRAMES = 240;

interface NamedField {
  readonly analysis: string;
  readonly name: string;
  readonly field: FieldResult;
}

const sameItems = (a: Int32Array, b: Int32Array): boolean =>
  Buffer.from(a.buffer, a.byteOffset, a.byteLength).equals(new Uint8Array(b.buffer, b.byteOffset, b.byteLength));

/** Each analysis makes a view of its own, though most draw the same cells. */
const sameView = (a: View, b: View): boolean =>
  a === b ||
  (a.source === b.source &&
    sameItems(a.nodes, b.nodes) &&
    sameItems(a.cells, b.cells) &&
    sameItems(a.partOfCell, b.partOfCell));

const columnsOf = (fields: readonly NamedField[], frames: number): number =>
  fields.reduce((sum, { field }) => sum + widthOf(field) * Math.min(frames, field.frames.length), 0);

const needOf = (fields: readonly NamedField[]): number =>
  fields.reduce((sum, named) => sum + columnsOf([named], FEWEST_FRAMES) * named.field.view.mesh.nodeCount, 0);

/** The distinct views of a run, and each analysis's setup with the view that shows it. */
function viewsOf(run: RunRecord, fields: readonly NamedField[]): { views: View[]; setups: Map<string, Setup>[] } {
  const views: View[] = [];
  const setups: Map<string, Setup>[] = [];
  const indexOf = (view: View): number => {
    if (!views.some((other) => sameView(view, other))) setups[views.push(view) - 1] = new Map();
    return views.findIndex((other) => sameView(view, other));
  };
  for (const { field } of fields) indexOf(field.view);
  for (const [name, { system }] of Object.entries(run.analyses)) {
    if (!system) continue;
    const { parts, problem } = system.structure;
    const known = views.find(
      (view) =>
        view.source === problem.mesh &&
        view.parts.length === parts.length &&
        view.parts.every(({ cells }, i) => sameItems(cells, parts[i].cells)),
    );
    const earlier = setups.flatMap((byName) => [...byName.values()]);
    setups[indexOf(known ?? new View(problem.mesh, parts))].set(name, setupOf(system, earlier));
  }
  return { views, setups };
}

/** All that a report shows beyond results.json, within a fixed size whatever the model's. */
export function sceneOf(run: RunRecord, mostValues = MOST_VALUES): Promise<PackedScene> {
  const { data, scope } = run.problem;
  const { usesUnits } = scope;
  const unit = (dimension: Dimension): string => (usesUnits ? unitOf(dimension) : "");
  const all = Object.entries(run.analyses).flatMap(([analysis, { results }]) =>
    Object.entries(results).flatMap(([name, field]) =>
      field.kind === "field" && field.frames.length > 0 ? { analysis, name, field } : [],
    ),
  );
  const { views, setups } = viewsOf(run, all);
  const packer = new Packer();
  const omissions: string[] = [];
  const fields = new Map<NamedField, SceneField>();
  const models: SceneModel[] = [];

  const bodies = views.map((view, index) => {
    const onView = all.filter(({ field }) => sameView(field.view, view));
    const isPicture = setups[index].size === 0 && onView.every(({ field }) => isPictureOfParts(field));
    const own = isPicture ? [] : onView;
    const budget = (mostValues * needOf(onView)) / (needOf(all) || 1);
    const drawing = Drawing.of(
      view,
      own.length > 0 ? Math.min(MOST_POINTS, budget / columnsOf(own, FEWEST_FRAMES)) : MOST_POINTS,
    );
    const body = drawing.pack(packer);
    const { inside, surface } = drawing.detail;
    if (own.length > 0 && view.mesh.dimension === 3 && inside === "none") omissions.push("the inside of the body");
    if (own.length > 0 && view.mesh.types.some((_, cell) => view.mesh.type(cell).order > 1) && inside !== "nodes")
      omissions.push(`the mid-side nodes${surface === "corners" ? "" : " inside the body"}`);

    let frames = MOST_FRAMES;
    while (frames > 1 && columnsOf(own, frames) * body.points > budget) frames--;
    own.forEach((named, i) => {
      const { analysis, name, field } = named;
      if (i > 0 && columnsOf(own.slice(0, i + 1), frames) * body.points > budget)
        return void omissions.push(`the field ${analysis}.${name}`);
      const count = field.frames.length;
      if (count > frames)
        omissions.push(`${count - frames} of the ${count} ${field.over?.kind ?? "frames"} of ${analysis}`);
      const { components = [], dimension, over } = field;
      // Mode shapes have no size of their own; the load cases of a cell, which are listed like them, do.
      const isRelative =
        over?.kind === "modes" &&
        own.some((other) => other.analysis === analysis && isDisplacement(other.name, other.field));
      fields.set(named, {
        analysis,
        name,
        body: index,
        unit: isRelative ? "" : unit(dimension),
        components,
        axes: axesOf(field),
        isDisplacement: isDisplacement(name, field),
        over: over && { name: over.name, kind: over.kind, values: over.values, unit: unit(over.dimension) },
        frames: keptFrames(field, frames).map((frame) => packFrame(field, frame, drawing.sources, packer, isRelative)),
      });
    });

    const shown = [...setups[index].values()];
    if (shown.length > 0 || isPicture)
      models.push({
        body: index,
        nodes: view.source.nodeCount,
        parts: [...new Set(shown.flatMap(({ parts }) => parts))].map((part) =>
          describePart(part, view.source, usesUnits),
        ),
        actions: [...new Set(shown.flatMap(({ actions }) => actions))].map((action) =>
          describeAction(action, setups[index], body),
        ),
      });
    return body;
  });

  return packer.finish({
    usesUnits,
    materials: Object.entries(data.materials).map(([name, entry]) => ({ name, keys: keysOf(entry) })),
    formulas: Object.fromEntries(Object.entries(data.outputs).map(([name, formula]) => [name, String(formula)])),
    parameters: derivedParameters(run.problem),
    bodies,
    models,
    fields: all.flatMap((named) => fields.get(named) ?? []),
    omissions: [...new Set(omissions)],
  });
}

import { largestMagnitude } from "../algebra/vectors.js";
import { ConstraintSet, type Drive, type Elimination } from "../assembly/constraints.js";
import type { Layout } from "../assembly/layout.js";
import type { Addend, Constraints } from "../contracts/action.js";
import type { Functional } from "../contracts/basis.js";
import { ModelError } from "../errors.js";
import type { Region } from "../mesh/region.js";
import type { PlacedAction, Structure } from "./structure.js";

/** Built-in drivers. A prescribed value is (1 − factor) · start + factor · value, or amplitude · value. */
export const FACTOR = "load factor";
export const START = "start";
export const amplitudeDriver = ({ amplitude }: PlacedAction): string =>
  amplitude ? `amplitude ${amplitude.text}` : FACTOR;

/** What a support holds: the weightiest coefficient of each constraint, and the regions that it located. */
export interface Held {
  readonly addends: Addend[];
  readonly regions: Region[];
}

interface Row {
  readonly unknowns: number[];
  readonly weights: number[];
  readonly values: Readonly<Record<string, number>>;
  readonly source: PlacedAction;
}

/** Eliminates the constraints of a structure's supports and loads. */
export function constrain(
  structure: Structure,
  layout: Layout,
  start: Float64Array,
): { elimination: Elimination; drives: Map<string, Drive>; held: Map<PlacedAction, Held> } {
  const { places } = structure.problem;
  const rows: Row[] = [];
  const held = new Map<PlacedAction, Held>();
  const holds: { name: string; functional: Functional }[] = [];
  for (const source of structure.actions) {
    if (!source.action.constrain || !source.active) continue;
    const before = rows.length;
    const own: Held = { addends: [], regions: [] };
    held.set(source, own);
    const constraints: Constraints = {
      has: (field, index) => layout.first(field)[index] >= 0,
      locate: (where) => void own.regions.push(where),
      add(addends, value, functional) {
        if (functional && addends[0]?.field.basis.unused) {
          const { field, component } = addends[0];
          if (value !== 0)
            throw new ModelError("unsuited-basis", `The basis (${field.basis.name}) can be held only at zero.`);
          holds.push({ name: field.components[component], functional });
        }
        const absent = addends.find(({ field, function: index }) => !constraints.has(field, index));
        if (absent)
          throw new ModelError(
            "outside-parts",
            `It ties ${structure.problem.mesh.describeNode(absent.function)}, which is in no part.`,
          );
        const unknowns = addends.map(({ field, function: index, component }) => layout.first(field)[index] + component);
        const weights = addends.map(({ weight }) => weight);
        const current = unknowns.reduce((sum, unknown, i) => sum + weights[i] * start[unknown], 0);
        const ramped = (target: number): Row["values"] => ({ [START]: current, [FACTOR]: target });
        const values =
          typeof value === "object"
            ? value
            : value === "current"
              ? ramped(current)
              : source.amplitude
                ? { [amplitudeDriver(source)]: value }
                : ramped(value);
        rows.push({ unknowns, weights, values, source });
        if (addends.length > 0)
          own.addends.push(addends.reduce((a, b) => (Math.abs(b.weight) > Math.abs(a.weight) ? b : a)));
      },
    };
    places.within(source.entry, () => {
      source.action.constrain!(constraints, structure.contextOf(source));
      if (rows.length === before && !source.action.terms)
        throw new ModelError("empty-region", `It holds nothing: ${source.region.name} has no node of any part.`, [
          "on",
        ]);
    });
  }

  const set = new ConstraintSet();
  for (const field of layout.fields) {
    const first = layout.first(field);
    field.components.forEach((component, c) => {
      const own = holds.flatMap(({ name, functional }) => (name === component ? functional : []));
      const unused = places.within(undefined, () => field.basis.unused?.(component, own) ?? [], ["supports"]);
      for (const index of unused) if (first[index] >= 0) set.add([first[index] + c], [1], {});
    });
  }
  // Where an earlier state met a constraint only to round-off, that state is the scale of the remainder.
  const scale = rows.reduce(
    (most, { values }) => Math.max(most, ...Object.values(values).map(Math.abs)),
    largestMagnitude(start),
  );
  for (const row of rows) {
    if (set.add(row.unknowns, row.weights, row.values, scale)) continue;
    const other = rows.find(({ unknowns }) => unknowns.some((unknown) => row.unknowns.includes(unknown)))!;
    const message = `It contradicts an earlier constraint (${places.of(other.source.entry)}) at ${layout.identify(row.unknowns[0]).text}. Give the two the same value there, or keep their regions apart.`;
    throw new ModelError("conflicting-supports", message).at(places.of(row.source.entry));
  }
  return { ...set.finish(layout), held };
}

import type { Entry } from "voigt/core";
import { FACES_PER_CELL } from "../inp/groups.js";
import { listIn } from "./ledger.js";

/** One entry, and the faces or cells that it is on. */
export interface Spread<Load> {
  readonly load: Load;
  readonly entry: Entry;
  readonly members: Set<number>;
}

/** Each entry is a term with a kernel of its own, so beyond a few they cost more than they explain. */
const MOST_ENTRIES_ALIKE = 8;
const TABULAR: Readonly<Record<string, readonly string[]>> = {
  pressure: ["value"],
  "heat-flux": ["value"],
  "heat-source": ["value"],
  convection: ["coefficient", "temperature"],
};

/** Joins entries that differ only in size, where there are many, into a few with a value for each cell. */
export function tabulated<Load extends { readonly kind: "element" | "surface" }>(
  all: readonly Spread<Load>[],
  tags: readonly number[],
): Spread<Load>[] {
  const alike = new Map<string, Spread<Load>[]>();
  for (const spread of all) {
    const keys = TABULAR[String(spread.entry.type)] ?? [];
    listIn(alike, JSON.stringify(Object.entries(spread.entry).filter(([key]) => !keys.includes(key)))).push(spread);
  }
  return [...alike.values()].flatMap((list) => {
    const keys = TABULAR[String(list[0].entry.type)];
    if (!keys || list.length <= MOST_ENTRIES_ALIKE) return list;
    // A table has a cell once, so its other loaded faces, and further loads on one face, go in the next.
    const tables: [member: number, cell: number, entry: Entry][][] = [];
    const seen = new Map<number, number>();
    for (const { load, entry, members } of list) {
      for (const member of members) {
        const cell = load.kind === "surface" ? Math.floor(member / FACES_PER_CELL) : member;
        const count = seen.get(cell) ?? 0;
        seen.set(cell, count + 1);
        (tables[count] ??= []).push([member, cell, entry]);
      }
    }
    return tables.map((rows) => ({
      load: list[0].load,
      entry: {
        ...list[0].entry,
        ...Object.fromEntries(keys.map((key) => [key, { cells: rows.map(([, cell, own]) => [tags[cell], own[key]]) }])),
      },
      members: new Set(rows.map(([member]) => member)),
    }));
  });
}

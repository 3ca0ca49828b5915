import type { Group } from "voigt/core";
import type { Instance, Kind } from "./instances.js";
import { nameKey } from "./rows.js";

/** A face is held as one number: this times its cell, plus its own. */
export const FACES_PER_CELL = 9;
/** Stand for a face where a surface is the cell itself: with no side named, or as a side of a shell. */
export const [WHOLE_CELL, BOTTOM, TOP] = [6, 7, 8];

const rising = (members: Iterable<number>): Int32Array | undefined => {
  const list = Int32Array.from([...members]).sort();
  return list.length > 0 ? list : undefined;
};

function groupOf(kind: Kind | "surface", members: Iterable<number>): Group {
  if (kind !== "surface") return kind === "node" ? { nodes: rising(members) } : { cells: rising(members) };
  const [cells, sides]: number[][] = [[], []];
  for (const member of members) {
    const [cell, face] = [Math.floor(member / FACES_PER_CELL), member % FACES_PER_CELL];
    if (face >= WHOLE_CELL) cells.push(cell);
    else sides.push(cell, face);
  }
  return { cells: rising(new Set(cells)), sides: sides.length > 0 ? Int32Array.from(sides) : undefined };
}

/** The groups of a deck's mesh, under names that are distinct whatever their case. */
export class Groups {
  readonly all = new Map<string, Group>();
  private readonly keys = new Set<string>();

  /** A set keeps its own name where no other instance has it. A node set and an element set may share one. */
  constructor(instances: readonly Instance[]) {
    const users = new Map<string, Set<Instance>>();
    for (const instance of instances) {
      for (const key of Object.values(instance.sets).flatMap((sets) => [...sets.keys()]))
        users.set(key, (users.get(key) ?? new Set<Instance>()).add(instance));
    }
    for (const { name: prefix, sets } of instances) {
      for (const kind of ["node", "element", "surface"] as const) {
        for (const [key, set] of sets[kind]) {
          const name = prefix && users.get(key)!.size > 1 ? `${prefix}.${set.name}` : set.name;
          const twin = kind === "element" ? sets.node.get(key) : undefined;
          if (twin) this.all.set(twin.name, { ...this.all.get(twin.name), ...groupOf(kind, set.members) });
          set.name = twin?.name ?? this.add(kind, name, set.members);
        }
      }
    }
  }

  has(name: string): boolean {
    return this.keys.has(nameKey(name));
  }

  /** Returns what the group is called. */
  add(kind: Kind | "surface", wanted: string, members: Iterable<number>): string {
    let name = wanted;
    for (let n = 2; this.has(name); n++) name = `${wanted}_${n}`;
    this.keys.add(nameKey(name));
    this.all.set(name, groupOf(kind, members));
    return name;
  }
}

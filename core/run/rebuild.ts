import { Assembler, type Plan } from "../assembly/assembler.js";
import { Mesh, type MeshData } from "../mesh/mesh.js";
import type { Model } from "../model/model.js";
import type { Entry } from "../model/schema.js";
import { defineTask } from "../threads/task.js";
import { Environment } from "./environment.js";
import { Problem, type Remembered } from "./problem.js";
import { Structure, type StructureOptions } from "./structure.js";

/** A structure as plain data. */
export interface Blueprint {
  readonly model: Omit<Model, "mesh">;
  readonly set: Entry;
  readonly remembered: Remembered;
  readonly mesh: MeshData;
  readonly options: StructureOptions;
}

export function blueprintOf({ problem, options }: Structure): Blueprint {
  const { mesh: _mesh, ...model } = problem.model;
  return { model, set: problem.set, remembered: problem.remembered, mesh: problem.mesh.data, options };
}

/** Functions cannot cross threads, so each worker binds the same model again. */
export const rebuildTask = defineTask(
  "rebuild",
  ({ key, blueprint }: { key: string; blueprint: Blueprint }, { plugins, store }) => {
    const { model, set, remembered, mesh, options } = blueprint;
    const environment = new Environment([{ plugins }], { threads: 1 });
    store.set(key, new Structure(new Problem(environment, model, set, remembered, new Mesh(mesh)), options));
  },
);

/** Replaces the structure that each thread keeps with its assembler. */
export const planTask = defineTask("plan", ({ key, plan }: { key: string; plan: Plan }, member) => {
  const { problem, terms } = member.store.get(key) as Structure;
  member.store.set(key, new Assembler(problem.mesh, terms, plan, member));
});

export const keepTask = defineTask(
  "keep",
  ({ key, value }: { key: string; value: unknown }, { store }) => void store.set(key, value),
);

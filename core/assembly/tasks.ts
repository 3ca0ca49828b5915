import { defineTask } from "../threads/task.js";
import type { Assembler, AssemblyRequest, RecoveryRequest } from "./assembler.js";

export const assembleTask = defineTask(
  "assemble",
  ({ key, request }: { key: string; request: AssemblyRequest }, { store }) =>
    (store.get(key) as Assembler).assemble(request),
);

export const recoverTask = defineTask(
  "recover",
  ({ key, request }: { key: string; request: RecoveryRequest }, { store }) =>
    (store.get(key) as Assembler).recover(request),
);

export const commitTask = defineTask("commit", (key: string, { store }) => (store.get(key) as Assembler).commit());

export const assemblyTasks = [assembleTask, recoverTask, commitTask];

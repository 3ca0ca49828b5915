import type { Mesh } from "../mesh/mesh.js";
import type { Model } from "../model/model.js";
import { defineContract } from "../container/plugin.js";
import type { RunRecord } from "../results/kinds.js";
import type { Environment } from "../run/environment.js";
import type { Problem } from "../run/problem.js";

/** A file or a generator. It may run a command, but returns only when the mesh is there. */
export const meshSources = defineContract<Mesh, { readonly problem: Problem }>("mesh");

/** Turns another program's input into an ordinary model. */
export interface ModelReader {
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  read(file: string): Model;
}

export const modelReaders = defineContract<ModelReader, { readonly environment: Environment }>("reader");

/** Turns a model into another program's input, or into a model file. */
export interface ModelWriter {
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  /** The text of the file asked for, and of any that must stand beside it, by their names. */
  write(problem: Problem, file: string): ReadonlyMap<string, string>;
}

export const modelWriters = defineContract<ModelWriter, { readonly environment: Environment }>("converter");

/** Knows the four kinds of result, and no plugin. Every writer is called for every run. */
export interface ResultWriter {
  /** Whether every rank calls it, to write its own piece. Otherwise only the first does. It must ask for no sum. */
  readonly distributed?: boolean;
  /** Writes files directly into a folder, which becomes the results only once every writer has finished. */
  write(run: RunRecord, folder: string): void | Promise<void>;
}

export const resultWriters = defineContract<ResultWriter, { readonly environment: Environment }>("writer");

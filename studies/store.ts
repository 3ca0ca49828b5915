import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { AnalysisError, type Problem, type RunSummary } from "voigt/core";
import { writeWhole } from "../plugins/report/write.js";
import type { Case } from "./cases.js";

export const CASE_VERSION = 1;
export const CASES_FOLDER = "cases";

/** A finished case. It stands alone, so the cases of any number of machines merge by being put in one folder. */
export interface StoredCase {
  readonly voigtCase: number;
  /** See `fingerprintOf`. */
  readonly fingerprint: string;
  /** The digest of each file that the model named, by its path from the model's folder. */
  readonly inputs: Readonly<Record<string, string>>;
  readonly set: Case["set"];
  /** Those of `set` that are numbers, in SI units. */
  readonly numbers: Readonly<Record<string, { readonly value: number; readonly unit: string }>>;
  readonly run?: RunSummary;
  readonly failure?: { readonly message: string; readonly status: number };
}

const digest = (content: string | Buffer): string => createHash("sha256").update(content).digest("hex").slice(0, 24);

/** Stands for the model's content, the code of Voigt and the plugins, and the solver. Comments and paths do not count. */
export function fingerprintOf({ model, environment }: Problem): string {
  // A bundle's first line and its comments say where it was built. Voigt's own names its chunks by their content.
  const code = environment.modules.map(({ url }) => readFileSync(new URL(url!), "utf8").replace(/^.*|\n *\/\/.*/g, ""));
  return digest(JSON.stringify([model.data, code, environment.options.solver]));
}

/** Digests of the files round a model. Each is read again only once it has changed. */
export class Inputs {
  private readonly known = new Map<string, string>();

  constructor(private readonly folder: string) {}

  private digestOf(name: string): string {
    const file = resolve(this.folder, name);
    const status = statSync(file, { throwIfNoEntry: false });
    if (!status?.isFile()) return "";
    const key = `${status.mtimeMs} ${status.size} ${file}`;
    if (!this.known.has(key)) this.known.set(key, digest(readFileSync(file)));
    return this.known.get(key)!;
  }

  record(files: Iterable<string>): StoredCase["inputs"] {
    return Object.fromEntries([...files].map((file) => [relative(this.folder, file), this.digestOf(file)]));
  }

  areUnchanged(inputs: StoredCase["inputs"]): boolean {
    return Object.entries(inputs).every(([name, then]) => this.digestOf(name) === then);
  }
}

/** A case's file is named by its parameters alone, whatever sweep, shard or order it was run in. */
export const keyOf = (set: Case["set"]): string =>
  digest(JSON.stringify(Object.entries(set).sort(([a], [b]) => (a < b ? -1 : 1))));

/** Nothing, if the case is not there or cannot be read: it is then run again. */
export function loadCase(folder: string, key: string): StoredCase | undefined {
  try {
    const stored = JSON.parse(readFileSync(join(folder, CASES_FOLDER, `${key}.json`), "utf8")) as StoredCase;
    return stored.voigtCase === CASE_VERSION && keyOf(stored.set) === key ? stored : undefined;
  } catch {
    return undefined;
  }
}

export function saveFile(folder: string, name: string, pieces: readonly (string | Buffer)[]): void {
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(join(folder, name), pieces);
  } catch (error) {
    throw new AnalysisError(
      "write-failed",
      `Cannot write to "${folder}": ${(error as Error).message}. The cases stored so far are kept.`,
    );
  }
}

export const saveCase = (folder: string, stored: StoredCase): void =>
  saveFile(join(folder, CASES_FOLDER), `${keyOf(stored.set)}.json`, [JSON.stringify(stored)]);

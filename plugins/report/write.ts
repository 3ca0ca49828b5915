import { existsSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  ModelError,
  readText,
  RESULTS_FILE,
  RESULTS_VERSION,
  type RunRecord,
  type RunSummary,
  summaryOf,
} from "voigt/core";
import { type PackedScene, readScene, SCENE_FILE, sceneFile } from "./pack.js";
import { pageOf, REPORT_FILE } from "./page.js";
import { sceneOf } from "./scene.js";

/** Written aside and renamed, so that a reader never finds half a file. */
export function writeWhole(file: string, pieces: readonly (string | Buffer)[]): void {
  const aside = `${file}.${process.pid}.part`;
  writeFileSync(aside, Buffer.concat(pieces.map((piece) => (typeof piece === "string" ? Buffer.from(piece) : piece))));
  renameSync(aside, file);
}

/** A picture that cannot be made must not cost the results of a long run. */
async function sceneIfPossible(run: RunRecord): Promise<PackedScene | undefined> {
  try {
    return await sceneOf(run);
  } catch (error) {
    run.problem.environment.warn(
      `The report has no 3D views, through a bug in Voigt or in a plugin: ${(error as Error).stack}`,
    );
    return undefined;
  }
}

export async function writeReport(run: RunRecord, folder: string): Promise<void> {
  const packing = sceneIfPossible(run);
  const summary = summaryOf(run);
  const packed = await packing;
  if (packed) writeWhole(join(folder, SCENE_FILE), await sceneFile(packed));
  const data = { run: summary, scene: packed?.scene };
  writeWhole(join(folder, REPORT_FILE), pageOf(data, packed?.bytes));
}

/** A JSON file of Voigt's, whose format is under `key`. */
export function readStored<T>(file: string, key: string, version: number): T {
  const text = readText(file);
  let stored: Record<string, unknown> | null;
  try {
    stored = JSON.parse(text) as typeof stored;
  } catch (error) {
    throw new ModelError("bad-results", `"${file}" is damaged: ${(error as Error).message}. Run the model again.`);
  }
  if (stored?.[key] !== version)
    throw new ModelError(
      "bad-results",
      `"${file}" has "${key}": ${JSON.stringify(stored?.[key])}, and this Voigt reads ${version}. Run the model again.`,
    );
  return stored as T;
}

/** A run's report made again from its stored results; without the 3D views if the scene is gone. */
export function storedPage(folder: string): (string | Buffer)[] {
  const run = readStored<RunSummary>(join(folder, RESULTS_FILE), "voigtResults", RESULTS_VERSION);
  const packed = existsSync(join(folder, SCENE_FILE)) ? readScene(join(folder, SCENE_FILE)) : undefined;
  return pageOf({ run, scene: packed?.scene }, packed?.bytes);
}

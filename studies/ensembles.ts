// The random cells of a model's homogenizations, solved in shards and taken over by one run.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ModelError, type Problem } from "voigt/core";
import type { Sample } from "../plugins/homogenization/study/ensemble.js";
import { type Draw, drawsOf } from "../plugins/homogenization/study/draws.js";
import { fingerprintOf, Inputs, keyOf, saveFile, type StoredCase } from "./store.js";

const CELL_VERSION = 1;
const CELLS_FOLDER = "cells";

interface StoredCell extends Pick<StoredCase, "fingerprint" | "inputs"> {
  readonly voigtCell: number;
  readonly sample: Sample;
  readonly warnings: readonly string[];
}

/** The cells of one model, as they are stored in folders. */
export class Ensembles {
  readonly draws: readonly Draw[];
  private readonly fingerprint: string;
  private readonly inputs: Inputs;

  constructor(private readonly problem: Problem) {
    this.draws = drawsOf(problem);
    if (this.draws.length === 0)
      throw new ModelError(
        "no-ensemble",
        "The model has no random cells to share out. For many values of its parameters use voigt sweep, and for one large model --ranks.",
      );
    this.fingerprint = fingerprintOf(problem);
    this.inputs = new Inputs(problem.model.folder);
  }

  /** Makes a folder that may be merged even if every shard is lost. */
  prepare(folder: string): void {
    mkdirSync(join(folder, CELLS_FOLDER), { recursive: true });
  }

  /** Solves those of some cells that the folder lacks, and stores each as it ends. Returns how many it solved. */
  solve(draws: readonly Draw[], folder: string): number {
    const { environment } = this.problem;
    const pending = draws.filter((draw) => !this.load(draw, folder));
    this.prepare(folder);
    pending.forEach((draw, k) => {
      environment.log.info(`Cell ${k + 1} of ${pending.length}`);
      const stored: StoredCell = {
        voigtCell: CELL_VERSION,
        fingerprint: this.fingerprint,
        sample: draw.solve(),
        inputs: this.inputs.record(environment.inputs),
        warnings: environment.warnings,
      };
      saveFile(join(folder, CELLS_FOLDER), this.nameOf(draw), [JSON.stringify(stored)]);
    });
    return pending.length;
  }

  /** Hands the problem the cells that some folders hold, so that its run solves only the rest. Returns their count. */
  takeOver(folders: readonly string[]): number {
    const empty = folders.find((folder) => !existsSync(join(folder, CELLS_FOLDER)));
    if (empty !== undefined) throw new ModelError("bad-flag", `"${empty}" holds no cells of a shard to merge.`);
    return this.draws.filter((draw) => {
      const stored = folders.map((folder) => this.load(draw, folder)).find(Boolean);
      stored?.warnings.forEach((warning) => this.problem.environment.warn(warning));
      return stored && this.problem.memo(draw.key, () => stored.sample);
    }).length;
  }

  private nameOf({ key }: Draw): string {
    return `${keyOf({ ...(this.problem.set as StoredCase["set"]), "": key })}.json`;
  }

  /** Nothing, if the cell is not there, cannot be read, or is of another model: it is then solved again. */
  private load(draw: Draw, folder: string): StoredCell | undefined {
    try {
      const stored = JSON.parse(readFileSync(join(folder, CELLS_FOLDER, this.nameOf(draw)), "utf8")) as StoredCell;
      const isCurrent = stored.voigtCell === CELL_VERSION && stored.fingerprint === this.fingerprint;
      return isCurrent && stored.sample.constants && this.inputs.areUnchanged(stored.inputs) ? stored : undefined;
    } catch {
      return undefined;
    }
  }
}

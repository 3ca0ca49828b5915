import { existsSync } from "node:fs";
import { join } from "node:path";
import { ModelError, RESULTS_FILE } from "voigt/core";
import type { Study } from "../plugins/report/data.js";
import { pageOf, REPORT_FILE } from "../plugins/report/page.js";
import { readStored, storedPage } from "../plugins/report/write.js";
import { saveFile } from "../studies/store.js";
import { STUDY_FILE, STUDY_VERSION } from "../studies/study.js";
import { print } from "./terminal.js";

export function reportCommand(folder: string): void {
  const studyFile = join(folder, STUDY_FILE);
  const isRun = existsSync(join(folder, RESULTS_FILE));
  if (!isRun && !existsSync(studyFile))
    throw new ModelError(
      "no-results",
      `"${folder}" has neither ${RESULTS_FILE} nor ${STUDY_FILE}. Name a folder that "voigt run" or "voigt sweep" wrote.`,
    );
  const page = isRun
    ? storedPage(folder)
    : pageOf({ study: readStored<Study>(studyFile, "voigtSweep", STUDY_VERSION) });
  saveFile(folder, REPORT_FILE, page);
  print(join(folder, REPORT_FILE));
}

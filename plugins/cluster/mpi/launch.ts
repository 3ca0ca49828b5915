import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants } from "node:os";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { AnalysisError, ModelError } from "voigt/core";
import { INSTALLING } from "../petsc/native.js";
import { NO_DISPLAYS } from "./variables.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** The exit statuses of a rank that has said for itself what went wrong. */
const EXPLAINED = [2, 3];

/** Open MPI's notices stand between two such lines. */
const RULE = "-".repeat(74);

/** Passes on what the ranks say, and holds back the launcher's notices, which would bury a rank's own message. */
function relay(errors: Readable): string[] {
  const notices: string[] = [];
  let [isNotice, hasFailed] = [false, false];
  createInterface({ input: errors }).on("line", (line) => {
    if (line === RULE) isNotice = !isNotice;
    else if (isNotice) notices.push(`${line}\n`);
    // Ranks that fail before they can speak to one another all say the same.
    else if (!(hasFailed && line.startsWith("voigt: "))) process.stderr.write(`${line}\n`);
    hasFailed ||= line.startsWith("voigt: ");
  });
  return notices;
}

/** Runs a command on some ranks through `mpirun`, or the command in VOIGT_MPIRUN. Returns their exit status. */
export async function launch(count: number, command: readonly string[], threads = 1): Promise<number> {
  const [program, ...options] = process.env.VOIGT_MPIRUN?.match(/\S+/g) ?? ["mpirun"];
  const env = {
    // Open MPI would keep all of a rank's threads on one core.
    ...(threads > 1 && { OMPI_MCA_hwloc_base_binding_policy: "none" }),
    ...NO_DISPLAYS,
    ...process.env,
    VOIGT_RANKS: `${count}`,
  };
  const child = spawn(program, [...options, "-n", `${count}`, ...command], {
    env,
    stdio: ["ignore", 1, "pipe"],
  });
  const notices = relay(child.stderr!);
  let interruption: NodeJS.Signals | undefined;
  const interrupted = (signal: NodeJS.Signals): void => {
    if (!interruption) child.kill("SIGTERM");
    interruption = signal;
  };
  for (const signal of SIGNALS) process.on(signal, interrupted);
  const [status, signal] = (await once(child, "close")
    .catch((error: Error) => {
      throw new ModelError(
        "no-mpirun",
        `Cannot start "${program}": ${error.message}. Install PETSc and its MPI (${INSTALLING}), or set VOIGT_MPIRUN to the launcher.`,
      );
    })
    .finally(() => SIGNALS.forEach((name) => process.off(name, interrupted)))) as [number | null, string | null];
  if (interruption) return 128 + constants.signals[interruption];
  if (status !== null && EXPLAINED.includes(status)) return status;
  process.stderr.write(notices.join(""));
  if (status === 0) return status;
  const isKilled = status === null || status % 128 === constants.signals.SIGKILL;
  throw new AnalysisError(
    "lost-rank",
    `${program} ended with ${signal ?? `status ${status}`}, ` +
      (isKilled ? "as when a rank is killed. If memory ran out, use more nodes." : "for the reason above."),
  );
}

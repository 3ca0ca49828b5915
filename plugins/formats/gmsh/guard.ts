import { spawnSync, type SpawnSyncReturns } from "node:child_process";

/** The status with which the guard says that the time ran out, as `timeout` does. */
export const TIMED_OUT = 124;

/**
 * A run waits for its program without an event loop, so a signal ends the run at once and nothing of it can tidy up.
 * This process stands between them: it ends the program, and removes its folder, once the run is gone or the time is up.
 */
const GUARD = `
const [parent, seconds, folder, program, ...args] = process.argv.slice(1);
const child = require("node:child_process").spawn(program, args, { stdio: "inherit" });
const deadline = Date.now() + 1000 * seconds;
let status;
const end = (given) => ((status ??= given), child.kill("SIGKILL"));
const isOrphan = () => {
  try {
    return !process.kill(Number(parent), 0) || process.ppid !== Number(parent);
  } catch {
    return true;
  }
};
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => end(130));
setInterval(() => (isOrphan() ? end(130) : Date.now() > deadline && end(${TIMED_OUT})), 100);
const leave = (code, reason) => {
  try {
    if (code !== 0) require("node:fs").rmSync(folder, { recursive: true, force: true });
    if (reason) require("node:fs").writeSync(2, "Error : " + reason + "\\n");
  } finally {
    process.exit(code);
  }
};
child.on("error", ({ message }) => leave(1, message));
child.on("exit", (code, signal) => leave(status ?? code ?? 1, !status && signal && "It ended with " + signal + "."));
`;

/** Runs a program that works in a scratch folder, and that never outlives this process. */
export function runGuarded(
  program: string,
  args: readonly string[],
  folder: string,
  seconds: number,
): SpawnSyncReturns<string> {
  return spawnSync(
    process.execPath,
    ["-e", GUARD, "--", ...[process.pid, seconds, folder, program, ...args].map(String)],
    {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      maxBuffer: 2 ** 28,
    },
  );
}

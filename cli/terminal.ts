import { writeSync } from "node:fs";
import { type Log, VoigtError } from "voigt/core";

const BAR_WIDTH = 24;
const SECONDS_BETWEEN_DRAWS = 0.05;
let isBarShown = false;

export function clearProgress(): void {
  if (isBarShown) writeSync(2, "\r\x1b[K");
  isBarShown = false;
}

/** A bar on standard error, if that is a terminal. It is written directly, since solvers keep the event loop waiting. */
export function progressBar(): ((activity: string, fraction?: number) => void) | undefined {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return undefined;
  let last = { activity: "", time: 0 };
  return (activity, fraction) => {
    const time = performance.now() / 1000;
    if (activity === last.activity && time - last.time < SECONDS_BETWEEN_DRAWS) return;
    last = { activity, time };
    const done = Math.max(0, Math.min(1, fraction ?? 0));
    const bar =
      fraction === undefined
        ? "…"
        : ` ${"█".repeat(done * BAR_WIDTH).padEnd(BAR_WIDTH, "░")} ${Math.round(100 * done)}%`;
    writeSync(2, `\r\x1b[K${`${time.toFixed(1)} s  ${activity}${bar}`.slice(0, (process.stderr.columns || 80) - 1)}`);
    isBarShown = true;
  };
}

/** pino on standard error: readable on a terminal, and JSON lines anywhere else. */
export async function createLog(verbose = false): Promise<Log> {
  const { default: pino } = await import("pino");
  const stream = process.stderr.isTTY
    ? (await import("pino-pretty")).default({ destination: 2, sync: true })
    : pino.destination({ dest: 2, sync: true });
  const destination = {
    write(line: string): void {
      clearProgress();
      stream.write(line);
    },
  };
  const logger = pino(
    { level: verbose ? "debug" : process.stderr.isTTY ? "info" : "warn", base: undefined },
    destination,
  );
  return { debug: (text) => logger.debug(text), info: (text) => logger.info(text), warn: (text) => logger.warn(text) };
}

export function print(text: string): void {
  clearProgress();
  process.stdout.write(`${text}\n`);
}

/** Rows with their columns lined up. */
export function aligned(rows: readonly (readonly string[])[], indent = "  "): string[] {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => (column + 1 < row.length ? row[column].length : 0)));
  return rows.map((row) => (indent + row.map((cell, column) => cell.padEnd(width(column))).join("  ")).trimEnd());
}

export function reportFailure(error: unknown): void {
  clearProgress();
  process.exitCode = error instanceof VoigtError ? error.status : 1;
  if (error instanceof VoigtError) console.error(`voigt: ${error.message}`);
  else console.error("voigt: this is a bug in Voigt or in a plugin.\n", error);
}

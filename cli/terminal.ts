import { writeSync } from "node:fs";
import { createRequire } from "node:module";
import { AnalysisError, type Log, VoigtError } from "voigt/core";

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

function pinoOnStandardError(): Log {
  const load = createRequire(import.meta.url);
  const pino = load("pino") as typeof import("pino").pino;
  const stream = process.stderr.isTTY
    ? (load("pino-pretty") as typeof import("pino-pretty"))({ destination: 2, sync: true })
    : pino.destination({ dest: 2, sync: true });
  const destination = {
    write(line: string): void {
      clearProgress();
      stream.write(line);
    },
  };
  return pino({ level: "debug", base: undefined }, destination);
}

/** Readable on a terminal, and JSON lines anywhere else. pino loads at the first line, since many runs have none. */
export function createLog(verbose = false): Log {
  let logger: Log | undefined;
  const writer = (level: keyof Log, isShown: boolean) => (text: string) => {
    if (isShown) (logger ??= pinoOnStandardError())[level](text);
  };
  return {
    debug: writer("debug", verbose),
    info: writer("info", verbose || process.stderr.isTTY),
    warn: writer("warn", true),
  };
}

/** A reader that has stopped reading, as `head` does, is no failure. */
function reportLostOutput({ code, message }: NodeJS.ErrnoException): void {
  if (code !== "EPIPE")
    reportFailure(new AnalysisError("write-failed", `Cannot write to standard output: ${message}.`));
}

export function print(text: string): void {
  clearProgress();
  process.stdout.off("error", reportLostOutput).on("error", reportLostOutput);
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

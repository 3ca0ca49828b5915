import { setImmediate } from "node:timers/promises";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Holds back the signals that would end the process, until the event loop next turns. Then it tidies up, and lets the
 * signal take its course. A program with handlers of its own is left to them. Returns what ends this.
 */
export function tidyOnSignal(tidy: () => void): () => Promise<void> {
  const forget = (): void => SIGNALS.forEach((signal) => process.off(signal, handle));
  const handle = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) return;
    tidy();
    forget();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.prependListener(signal, handle);
  return () => takeSignals().then(forget);
}

/** Lets a signal that has already come be handled. The first turn may begin after the loop has looked for them. */
export async function takeSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

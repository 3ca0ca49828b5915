import { type ChildProcess, fork } from "node:child_process";
import { type OpenOptions, packagePath } from "voigt/core";
import type { Case } from "./cases.js";
import type { StoredCase } from "./store.js";

export interface Order {
  readonly file: string;
  readonly options: Pick<OpenOptions, "set" | "solver" | "threads"> & { readonly plugins?: readonly string[] };
  readonly set: Case["set"];
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The finished case, or how the process ended without it. */
function ask(child: ChildProcess, order: Order): Promise<StoredCase | string> {
  return new Promise((resolve) => {
    const settle = (outcome: StoredCase | string): void => {
      child.off("message", settle).off("exit", ended);
      resolve(outcome);
    };
    const ended = (code: number | null, signal: string | null): void => settle(signal ?? `status ${code}`);
    child.on("message", settle).on("exit", ended);
    child.send(order, (error) => error && settle(error.message));
  });
}

/**
 * Runs cases in a few long-lived processes, so that start-up and compilation are paid once. They are processes and not
 * threads so that a case that runs out of memory, or crashes native code, takes nothing else with it.
 */
export async function runInPool(
  orders: readonly Order[],
  size: number,
  finished: (order: Order, outcome: StoredCase | string) => void,
): Promise<void> {
  const children = new Set<ChildProcess>();
  const waiting = orders.toReversed();
  const stop = (): void => {
    waiting.length = 0;
    for (const child of children) child.kill();
  };
  const interrupted = (signal: NodeJS.Signals): void => {
    stop();
    process.kill(process.pid, signal);
  };

  const serve = async (): Promise<void> => {
    let child: ChildProcess | undefined;
    for (let order = waiting.pop(); order; order = waiting.pop()) {
      // What a plugin prints goes to standard error, and stays out of the table.
      children.add((child ??= fork(packagePath("dist", "sweep-worker.js"), { stdio: ["ignore", 2, 2, "ipc"] })));
      const outcome = await ask(child, order);
      if (child.killed) return;
      finished(order, outcome);
      if (typeof outcome === "string") child = undefined;
    }
    child?.disconnect();
    children.delete(child!);
  };

  for (const signal of SIGNALS) process.once(signal, interrupted);
  try {
    await Promise.all(Array.from({ length: size }, serve));
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupted);
    stop();
  }
}

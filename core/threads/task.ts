import type { Plugin } from "../container/plugin.js";

/** One thread's place in a team, while it runs a task. */
export interface Member {
  /** From 0, which is the calling thread. */
  readonly index: number;
  readonly count: number;
  /** Waits until every member has come this far. */
  barrier(): void;
  /** What this thread keeps between tasks, under keys from `Team.key`. */
  readonly store: Map<string, unknown>;
  /** The plugins that this thread has loaded. */
  readonly plugins: readonly Plugin[];
}

/** Work that every member of a team does at once. Functions cannot cross threads, so a plugin lists its tasks. */
export interface Task<Input = never, Output = unknown> {
  readonly name: string;
  /** Input and output are copied between threads, but for arrays made by `shared`. */
  run(input: Input, member: Member): Output;
}

export interface Team {
  readonly size: number;
  /** Runs a task on every member, and returns their outputs when all have finished. */
  run<Input, Output>(task: Task<Input, Output>, input: Input): Output[];
  /** Starts a task on the workers alone, while the caller goes on. The next `run` waits for it, and throws if it failed. */
  runAhead<Input>(task: Task<Input, unknown>, input: Input): void;
  /** A fresh key for the members' stores. */
  key(): string;
  /** Drops what the members keep under a key. */
  release(key: string): void;
}

export const defineTask = <Input, Output>(name: string, run: Task<Input, Output>["run"]): Task<Input, Output> => ({
  name,
  run,
});

/** A member's even share of `count` items: the first, and the one after its last. */
export const shareOf = (
  count: number,
  { index, count: members }: Pick<Member, "index" | "count">,
): [number, number] => [Math.floor((count * index) / members), Math.floor((count * (index + 1)) / members)];

export const releaseTask = defineTask("release", (key: string, { store }) => void store.delete(key));

import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { AnalysisError } from "../errors.js";
import { packagePath } from "../files.js";
import type { Plugin } from "../container/plugin.js";
import { collectTask } from "./collect.js";
import { shared } from "./shared.js";
import {
  Abandoned,
  ARRIVED,
  barrier,
  DEAD,
  FAILED,
  type Failure,
  FINISHED,
  POSTED,
  raise,
  SIGNAL_COUNT,
  unpackFailure,
  waitWhile,
} from "./signals.js";
import { type Member, releaseTask, type Task, type Team } from "./task.js";

export interface WorkerSetup {
  readonly index: number;
  readonly count: number;
  readonly signals: Int32Array;
  readonly port: MessagePort;
  readonly modules: readonly string[];
  readonly entry: string;
}

export interface Reply {
  readonly output?: unknown;
  readonly failure?: Failure;
}

/** Below this many floating-point operations in all, starting workers costs more than it saves. */
const WORTH_STARTING = 3e8;
/** Below this many, a job is over before running workers have woken. */
const WORTH_SHARING = 1e7;
/** In bytes. */
const WORTH_RECLAIMING = 6e8;

/** Tells the team of a worker's end before its module loads, so that one that cannot load leaves nobody waiting. */
const BOOT = `import("node:worker_threads").then(({ workerData: { signals, entry } }) => {
  process.on("exit", () => [${DEAD}, ${FAILED}].forEach((slot) => (Atomics.add(signals, slot, 1), Atomics.notify(signals, slot))));
  return import(entry).catch(() => process.exit(1));
});`;

/** A worker that runs out of memory is stopped with no exit event, and its parent is waiting. Only its ports tell, by closing. */
const WATCH = `import("node:worker_threads").then(({ workerData: { signals, lifelines } }) => {
  const tell = () => [${DEAD}, ${FAILED}].forEach((slot) => (Atomics.add(signals, slot, 1), Atomics.notify(signals, slot)));
  for (const port of lifelines) port.on("message", tell).on("close", tell);
});`;

/** The threads of one run. The caller blocks while a team works, so solvers and analyses stay synchronous. */
export class Threads {
  /** The calling thread alone. */
  readonly solo: Team;
  private crew?: Team;
  private readonly workers: Worker[] = [];
  private readonly store = new Map<string, unknown>();
  private keys = 0;
  private reclaimedAt = 0;

  /** @param modules The URLs from which workers load the plugins. */
  constructor(
    private readonly plugins: readonly Plugin[],
    private readonly modules: readonly string[],
    readonly count = availableParallelism(),
  ) {
    const member: Member = { index: 0, count: 1, barrier: () => {}, store: this.store, plugins };
    this.solo = this.team(1, (task, input) => [task.run(input, member)]);
  }

  /** The team worth having for a job of about so many floating-point operations. Workers start at the first need. */
  for(operations: number): Team {
    const isWorthIt = operations >= (this.crew ? WORTH_SHARING : WORTH_STARTING);
    return this.count > 1 && isWorthIt ? (this.crew ??= this.start()) : this.solo;
  }

  /** Frees dead shared memory in every thread, if the process has grown much. Call it before a large allocation. */
  reclaim(worth = WORTH_RECLAIMING): void {
    if (process.memoryUsage.rss() < this.reclaimedAt + worth) return;
    (this.crew ?? this.solo).run(collectTask, undefined);
    this.reclaimedAt = process.memoryUsage.rss();
  }

  close(): void {
    for (const worker of this.workers.splice(0)) void worker.terminate();
    this.crew = undefined;
  }

  private team(size: number, run: Team["run"], runAhead: Team["runAhead"] = () => {}): Team {
    return { size, run, runAhead, key: () => `key ${this.keys++}`, release: (key) => void run(releaseTask, key) };
  }

  private launch(code: string, workerData: object, transferList: MessagePort[]): void {
    const worker = new Worker(code, { eval: true, workerData, transferList, execArgv: [] });
    // The task that it leaves undone reports its end.
    worker.on("error", () => {}).unref();
    this.workers.push(worker);
  }

  private start(): Team {
    const { count, modules, store, plugins } = this;
    const signals = shared(Int32Array, SIGNAL_COUNT);
    const entry = pathToFileURL(packagePath("dist", "worker.js")).href;
    const lifelines: MessagePort[] = [];
    const ports = Array.from({ length: count - 1 }, (_, i) => {
      const { port1, port2 } = new MessageChannel();
      const workerData: WorkerSetup = { index: i + 1, count, signals, port: port2, modules, entry };
      const { port1: near, port2: far } = new MessageChannel();
      lifelines.push(near);
      this.launch(BOOT, { ...workerData, far }, [port2, far]);
      return port1;
    });
    const watch = (): void => {
      const watched = lifelines.splice(0);
      if (watched.length > 0) this.launch(WATCH, { signals, lifelines: watched }, watched);
    };
    const member: Member = { index: 0, count, barrier: () => barrier(signals, count, watch), store, plugins };

    let isAhead = false;
    const post = (name: string, input: unknown): void => {
      if (isAhead) collect([]);
      for (const slot of [FINISHED, ARRIVED, FAILED]) Atomics.store(signals, slot, 0);
      for (const port of ports) port.postMessage({ name, input });
      raise(signals, POSTED);
    };
    const collect = <Output>(outputs: Output[], own?: unknown): Output[] => {
      isAhead = false;
      let error = own;
      for (
        let done = 0;
        done < ports.length && Atomics.load(signals, DEAD) === 0;
        done = Atomics.load(signals, FINISHED)
      ) {
        waitWhile(signals, FINISHED, done, DEAD, watch);
      }
      for (const port of ports) {
        const reply = receiveMessageOnPort(port)?.message as Reply | undefined;
        if (reply?.failure) error ??= unpackFailure(reply.failure);
        outputs.push(reply?.output as Output);
      }
      if (Atomics.load(signals, DEAD) !== 0)
        error ??= new AnalysisError(
          "dead-worker",
          "A worker thread ended unexpectedly, perhaps for want of memory. Try --threads 1.",
        );
      if (error) throw error;
      return outputs;
    };
    const run = <Input, Output>(task: Task<Input, Output>, input: Input): Output[] => {
      post(task.name, input);
      const outputs: Output[] = [];
      let error: unknown;
      try {
        if (Atomics.load(signals, DEAD) === 0) outputs.push(task.run(input, member));
      } catch (thrown) {
        raise(signals, FAILED);
        if (!(thrown instanceof Abandoned)) error = thrown;
      }
      return collect(outputs, error);
    };
    return this.team(count, run, ({ name }, input) => {
      post(name, input);
      isAhead = true;
    });
  }
}

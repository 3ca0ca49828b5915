// The entry of a worker thread: it loads the plugins, then runs tasks until the run ends.
import { receiveMessageOnPort, workerData } from "node:worker_threads";
import { multiplyTask } from "../algebra/block-matrix.js";
import { assemblyTasks } from "../assembly/tasks.js";
import { flatten, type Plugin, type Plugins } from "../container/plugin.js";
import { planTask, rebuildTask } from "../run/rebuild.js";
import { collectTask } from "./collect.js";
import { Abandoned, barrier, DEAD, FAILED, FINISHED, packFailure, POSTED, raise, waitWhile } from "./signals.js";
import { type Member, releaseTask, type Task } from "./task.js";
import type { Reply, WorkerSetup } from "./threads.js";

const { index, count, signals, port, modules } = workerData as WorkerSetup;

const plugins: Plugin[] = [];
try {
  for (const url of modules) plugins.push(...flatten(((await import(url)) as { default: Plugins }).default));
} catch (error) {
  port.postMessage({ failure: packFailure(error) } satisfies Reply);
  process.exit(1);
}
const all: Task[] = [
  releaseTask,
  collectTask,
  multiplyTask,
  rebuildTask,
  planTask,
  ...assemblyTasks,
  ...plugins.flatMap(({ tasks }) => tasks ?? []),
];
const tasks = new Map(all.map((task) => [task.name, task]));
const member: Member = { index, count, barrier: () => barrier(signals, count), store: new Map(), plugins };

function serve(): Reply {
  const { name, input } = receiveMessageOnPort(port)!.message as { name: string; input: never };
  try {
    const task = tasks.get(name);
    if (!task) throw new Error(`The task "${name}" is not among the "tasks" of any plugin that workers load.`);
    return { output: task.run(input, member) };
  } catch (error) {
    raise(signals, FAILED);
    return error instanceof Abandoned ? {} : { failure: packFailure(error) };
  }
}

for (let served = 0; Atomics.load(signals, DEAD) === 0; served++) {
  waitWhile(signals, POSTED, served, DEAD);
  port.postMessage(serve());
  raise(signals, FINISHED);
}

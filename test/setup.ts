import { setTimeout } from "node:timers/promises";
import { beforeEach } from "vitest";
import { getFn, setFn } from "vitest/suite";

// Solvers keep the event loop waiting, and vitest fails a run whose progress messages go unanswered for a minute. It
// sends one after the hooks, so a long test itself must begin by waiting for the answers, as an annotation does.
beforeEach(async ({ task, annotate }) => {
  await setTimeout(1);
  if (!task.file.name.endsWith(".verify.ts")) return;
  const body = getFn(task);
  setFn(task, async () => {
    await annotate("started");
    return body();
  });
});

import { setTimeout } from "node:timers/promises";
import { beforeEach } from "vitest";

// Solvers keep the event loop waiting, and vitest fails a run whose progress messages go unanswered for a minute.
beforeEach(({ task }) => setTimeout(task.file.name.endsWith(".verify.ts") ? 300 : 1));

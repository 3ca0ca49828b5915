import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { defineTask } from "./task.js";

let collect: (() => void) | undefined;

/** V8 does not count shared memory toward its next collection, so gigabytes of dead matrices would wait for chance. */
export const collectTask = defineTask("collect", () => {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  // Dead buffers are swept in the background, and the second collection waits for that.
  collect();
  collect();
});

import { freemem, totalmem } from "node:os";

/** The bytes that this process can still take without being killed or swapping. */
export function availableMemory(): number {
  const used = process.memoryUsage.rss();
  // Only Linux counts its file cache as free.
  const machine = process.platform === "linux" ? freemem() : totalmem() - used;
  return Math.min(machine, (process.constrainedMemory() || Infinity) - used);
}

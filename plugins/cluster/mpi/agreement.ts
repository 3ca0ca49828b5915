import { createHash } from "node:crypto";
import { ModelError, type Ranks } from "voigt/core";

/** Refuses ranks whose `content` differs: their shares would add up to the answer of no model. */
export function requireSame(ranks: Ranks, what: string, content: string | Float64Array): void {
  const digests = new Float64Array(ranks.count);
  digests[ranks.index] = createHash("sha1").update(content).digest().readUIntLE(0, 6);
  ranks.sum(digests);
  const other = digests.findIndex((digest) => digest !== digests[0]);
  if (other >= 0)
    throw new ModelError(
      "ranks-differ",
      `Ranks 0 and ${other} do not have the same ${what}. All must read the same files, with the same options. For runs that have nothing to do with one another, give each --ranks 1.`,
    );
}

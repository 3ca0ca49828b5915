import type { Plan, TermArrays } from "../assembly/assembler.js";
import type { Elimination } from "../assembly/constraints.js";
import type { Layout } from "../assembly/layout.js";
import { patternOf } from "../assembly/pattern.js";
import { bodiesOf, joinedLists, reachOf } from "../assembly/reach.js";
import type { Ranks } from "../contracts/ranks.js";
import type { State } from "../contracts/state.js";
import type { Term } from "../contracts/term.js";
import { AnalysisError } from "../errors.js";
import type { Lists } from "../mesh/incidence.js";
import { shared } from "../threads/shared.js";
import { shareOf } from "../threads/task.js";
import type { Structure } from "./structure.js";

/** What is known of a term before the constraints are. */
type Unconstrained = Omit<TermArrays, "reach">;

/** The cost of a cell's matrix, per entry, in floating-point operations. */
const OPERATIONS_PER_ENTRY = 60;

/** Each term's unknowns, and its history as the earlier state left it. */
export function termArrays({ terms, finite }: Structure, layout: Layout, from?: State): Unconstrained[] {
  return terms.map(({ term, key }) => {
    const count = term.cells.length;
    const historyStart = shared(Int32Array, count + 1);
    for (let item = 0; term.historySize && item < count; item++)
      historyStart[item + 1] = historyStart[item] + term.historySize(item);
    const [committed, trial] = [0, 1].map(() => shared(Float64Array, historyStart[count]));
    const earlier = from?.history.get(key);
    if (earlier?.length === committed.length && from!.finite === finite)
      [committed, trial].forEach((array) => array.set(earlier));
    else if (earlier?.some(Boolean))
      throw new AnalysisError(
        "history-mismatch",
        "The analysis cannot take over the earlier one's history. Give both the same kinematics.",
      );
    return { unknowns: layout.unknownsOf(term), historyStart, committed, trial };
  });
}

/** About how many floating-point operations one matrix takes. */
export const assemblyCost = (arrays: readonly Unconstrained[]): number =>
  arrays.reduce(
    (sum, { unknowns: { start, items } }) =>
      sum + (OPERATIONS_PER_ENTRY * items.length ** 2) / Math.max(1, start.length - 1),
    0,
  );

/** Where each item's matrix goes once the constraints are eliminated, and the block rows of each connected body. */
export function planOf(
  terms: readonly Term[],
  arrays: readonly Unconstrained[],
  elimination: Elimination,
  block: number,
  ranks?: Ranks,
): { plan: Plan; bodies: Lists } {
  const rows = elimination.idle.length / block;
  const planned = arrays.map((own) => ({ ...own, reach: reachOf(own.unknowns, elimination, block) }));
  const reached = joinedLists(planned.flatMap(({ reach }, t) => (terms[t].forceOnly ? [] : reach)));
  const pattern = patternOf(reached, elimination.idle, block, ranks && shareOf(rows, ranks));
  return {
    plan: { terms: planned, elimination, pattern, takesHeldItems: !ranks?.index },
    bodies: bodiesOf(reached, rows),
  };
}

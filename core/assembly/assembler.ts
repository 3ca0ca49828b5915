import { type Pattern, rowShare } from "../algebra/block-matrix.js";
import { type MatrixKind, type Term, Work } from "../contracts/term.js";
import { ModelError } from "../errors.js";
import { byLabel, type Lists } from "../mesh/incidence.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Rule } from "../mesh/quadrature.js";
import { MOST_POINTS, type Sampling, samplingOf } from "../results/sampling.js";
import type { Member } from "../threads/task.js";
import type { Elimination } from "./constraints.js";
import type { Reach } from "./reach.js";
import { Scatter } from "./scatter.js";

/** A term with the entry of the model that it came from. */
export interface PlacedTerm {
  readonly term: Term;
  /** Its entry's file and line. */
  readonly place: string;
  /** Its entry's index among the loads and supports, or −1 for a part. */
  readonly action: number;
}

/** The shared arrays of one term. */
export interface TermArrays {
  readonly unknowns: Lists;
  readonly reach: Reach;
  readonly historyStart: Int32Array;
  readonly committed: Float64Array;
  readonly trial: Float64Array;
}

/** All that threads need besides the terms themselves. */
export interface Plan {
  readonly terms: readonly TermArrays[];
  readonly elimination: Elimination;
  readonly pattern: Pattern;
  /** False on all ranks but the first, which takes the items that reach no free unknown. */
  readonly takesHeldItems: boolean;
}

export interface Moment {
  readonly u: Float64Array;
  readonly time: number;
  readonly scales: Float64Array;
}

export interface AssemblyRequest extends Moment {
  readonly kind: "tangent" | MatrixKind;
  /** Which terms to sum, if not all. */
  readonly only?: readonly boolean[];
  /** The matrix to fill, if one is wanted. */
  readonly values?: Float64Array;
  /** A vector of all the unknowns to multiply the unconstrained matrix by. */
  readonly direction?: Float64Array;
  /** The rates of all the unknowns, for drag. */
  readonly velocity?: Float64Array;
  /** For each thread, four vectors of all the unknowns: residual, external force, sum of magnitudes, and that product. */
  readonly sums: readonly Float64Array[];
}

export interface RecoveryRequest extends Moment {
  readonly term: number;
  readonly width: number;
  /** The view's points of each mesh cell. */
  readonly points: Lists;
  readonly pieces: number;
  /** For each thread: `width` sums and a count at each point. */
  readonly sums: readonly Float64Array[];
}

/** The items of a term whose vectors a thread sums, and those that only reach its rows of a matrix. */
interface Share {
  readonly own: Int32Array;
  readonly borrowed: Int32Array;
}

/** An item belongs to the owner of its first row. In the order of those rows, cells write to memory that is still cached. */
function shareOfItems({ start, items }: Lists, [from, to]: [number, number], takesHeld: boolean): Share {
  const [borrowed, foreign] = [to - from + 1, to - from + 2];
  const labels = new Int32Array(start.length - 1).fill(foreign);
  for (let item = 0; item < labels.length; item++) {
    if (takesHeld && start[item] === start[item + 1]) labels[item] = 0;
    for (let i = start[item]; i < start[item + 1] && labels[item] === foreign; i++)
      if (items[i] >= from && items[i] < to) labels[item] = i === start[item] ? items[i] - from + 1 : borrowed;
  }
  const sorted = byLabel(labels, foreign + 1);
  return {
    own: sorted.items.subarray(0, sorted.start[borrowed]),
    borrowed: sorted.items.subarray(sorted.start[borrowed], sorted.start[foreign]),
  };
}

function longest({ start }: Lists): number {
  let most = 0;
  for (let item = 1; item < start.length; item++) most = Math.max(most, start[item] - start[item - 1]);
  return most;
}

/** One thread's share of the one assembler. */
export class Assembler {
  private readonly work: Work;
  private readonly scatter: Scatter;
  private readonly shares: Share[];

  constructor(
    private readonly mesh: Mesh,
    private readonly terms: readonly PlacedTerm[],
    private readonly plan: Plan,
    private readonly member: Pick<Member, "index" | "count">,
  ) {
    const [from, to] = plan.pattern.rows ?? [0, Infinity];
    const [first, end] = rowShare(plan.pattern, member).map((row) => Math.min(to, Math.max(from, row)));
    this.scatter = new Scatter(plan.pattern, plan.elimination, first, end);
    this.shares = plan.terms.map(({ reach }) =>
      shareOfItems(reach, [first, end], plan.takesHeldItems && member.index === 0),
    );
    const widths = plan.terms.map(({ unknowns }) => longest(unknowns));
    this.work = new Work(Math.max(0, ...widths), Math.max(0, ...widths.filter((_, t) => !terms[t].term.forceOnly)));
  }

  /** Returns this thread's part of the stored energy. */
  assemble(request: AssemblyRequest): number {
    const { kind, values, direction } = request;
    if (values) this.scatter.begin();
    const sums = request.sums[this.member.index].fill(0, 0, (direction ? 4 : 3) * request.u.length);
    let energy = 0;
    this.terms.forEach(({ term }, t) => {
      const evaluate = kind === "tangent" ? term.evaluate : term[kind];
      if (!evaluate || request.only?.[t] === false || (term.dampingOnly && kind !== "damping")) return;
      const wantsMatrix = !term.forceOnly && (values !== undefined || direction !== undefined);
      const { own, borrowed } = this.shares[t];
      this.within(t, request, () => {
        energy += this.sweep(t, own, evaluate, wantsMatrix, request, sums);
        if (wantsMatrix && values) this.sweep(t, borrowed, evaluate, true, request);
      });
    });
    if (values) this.scatter.end(values);
    return energy;
  }

  private sweep(
    t: number,
    list: Int32Array,
    evaluate: Term["evaluate"],
    wantsMatrix: boolean,
    { u, values, direction, velocity }: AssemblyRequest,
    sums?: Float64Array,
  ): number {
    const { work, scatter } = this;
    const { term } = this.terms[t];
    const { unknowns, reach } = this.plan.terms[t];
    const { start, items } = unknowns;
    const { residual, matrix } = work;
    const n = u.length;
    let energy = 0;
    work.wantsMatrix = wantsMatrix;
    for (let k = 0; k < list.length; k++) {
      const first = start[list[k]];
      const size = this.load(t, list[k], u);
      for (let i = 0; velocity && i < size; i++) work.velocity[i] = velocity[items[first + i]];
      if (wantsMatrix) matrix.fill(0, 0, size * size);
      evaluate.call(term, list[k], work);
      if (wantsMatrix && values && reach.plain[list[k]]) scatter.addPlain(reach, list[k], matrix, values);
      else if (wantsMatrix && values) {
        scatter.moveTo(items, first, size);
        scatter.add(matrix, size, values);
      }
      if (!sums) continue;
      if (!term.external) energy += work.energy;
      for (let i = 0; i < size; i++) {
        const unknown = items[first + i];
        sums[unknown] += residual[i];
        if (term.external) sums[n + unknown] -= residual[i];
        sums[2 * n + unknown] += Math.abs(residual[i]);
        if (wantsMatrix && direction)
          for (let j = 0; j < size; j++) sums[3 * n + unknown] += matrix[i * size + j] * direction[items[first + j]];
      }
    }
    return energy;
  }

  private load(t: number, item: number, u: Float64Array): number {
    const { work } = this;
    const { unknowns, historyStart } = this.plan.terms[t];
    const first = unknowns.start[item];
    const size = unknowns.start[item + 1] - first;
    for (let i = 0; i < size; i++) {
      work.u[i] = u[unknowns.items[first + i]];
      work.residual[i] = 0;
    }
    work.size = size;
    work.energy = 0;
    work.offset = historyStart[item];
    return size;
  }

  /** Sets the work up for a term, and gives bad input that only shows at a point the place of its entry. */
  private within(t: number, { time, scales }: Moment, body: () => void): void {
    const { action, place } = this.terms[t];
    const { committed, trial } = this.plan.terms[t];
    const { work } = this;
    work.committed = committed;
    work.trial = trial;
    work.time = time;
    work.scales = scales;
    work.scale = action < 0 ? 1 : scales[action];
    try {
      body();
    } catch (error) {
      throw error instanceof ModelError ? error.at(place) : error;
    }
  }

  /** Accepts the trial history of this thread's own items. */
  commit(): void {
    this.plan.terms.forEach(({ historyStart, committed, trial }, t) => {
      for (const item of committed.length > 0 ? this.shares[t].own : [])
        for (let k = historyStart[item]; k < historyStart[item + 1]; k++) committed[k] = trial[k];
    });
  }

  /** Sums a term's results at the nodes of its cells. */
  recover(request: RecoveryRequest): void {
    const { term: t, width, points, pieces, u } = request;
    const { cells, recovery } = this.terms[t].term;
    const sums = request.sums[this.member.index];
    const values = new Float64Array(MOST_POINTS * width);
    const samplings: Sampling[] = [];
    this.work.wantsMatrix = false;
    this.within(t, request, () => {
      for (const item of this.shares[t].own) {
        const type = this.mesh.type(cells[item]);
        this.load(t, item, u);
        let point = points.start[cells[item]];
        for (const rule of (samplings[type.id] ??= samplingOf(type, pieces)).rules) {
          recovery!.evaluate(item, this.work, rule, values);
          for (let a = 0; a < rule.count; a++) {
            const at = points.items[point++] * (width + 1);
            for (let k = 0; k < width; k++) sums[at + k] += values[a * width + k];
            sums[at + width]++;
          }
        }
      }
    });
  }

  /** Evaluates each item of a term, for its forces or for one of its matrices, and shows it to `visit` unsummed. */
  inspect(t: number, kind: "forces" | MatrixKind, moment: Moment, visit: (item: number, work: Work) => void): void {
    const { work } = this;
    const { term } = this.terms[t];
    const evaluate = kind === "forces" ? term.evaluate : term[kind];
    if (!evaluate) return;
    work.wantsMatrix = kind !== "forces";
    this.within(t, moment, () => {
      for (let item = 0; item < term.cells.length; item++) {
        const size = this.load(t, item, moment.u);
        if (work.wantsMatrix) work.matrix.fill(0, 0, size * size);
        evaluate.call(term, item, work);
        visit(item, work);
      }
    });
  }

  /** A term's results at given points of one item. */
  recoverAt(
    t: number,
    item: number,
    where: Rule,
    moment: Moment,
    out: Float64Array,
    recovery = this.terms[t].term.recovery!,
  ): void {
    this.work.wantsMatrix = false;
    this.within(t, moment, () => {
      this.load(t, item, moment.u);
      recovery.evaluate(item, this.work, where, out);
    });
  }
}

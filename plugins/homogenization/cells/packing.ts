import { range } from "../physics.js";
import { extentsOf } from "./body.js";
import { Separation, type Solid } from "./separation.js";

/** One move in this many is a jump to anywhere, which mixes a dilute cell at once. */
const JUMP_EVERY = 8;
const WANTED_ACCEPTANCE = 0.35;
/** Growth is judged over this many sweeps, and given up if the rest would take many times more. */
const [SWEEPS_PER_ROUND, MOST_ROUNDS_AHEAD] = [200, 20];
const [FIRST_LEAD, LAST_LEAD] = [8, 1];
const [MOST_MOVES, WORTH_TAPPING] = [1.5e6, 0.95];
const MIXING_MOVES = 60_000;

/** Hard bodies of fixed orientation in a periodic box, moved by Metropolis's rule. */
export class HardBodies {
  readonly centres: Float64Array;
  private readonly scales: Float64Array;
  private readonly extents: Float64Array;
  private readonly separation = new Separation();
  private readonly dimension: number;
  /** Bins at least as wide as any two bodies can reach, so that only neighbouring bins matter. */
  private readonly bins: number[];
  private readonly members: number[][];
  private readonly neighbours: number[][];
  private readonly trial = new Float64Array(3);
  /** What last stood in a body's way, and the offset from its image. */
  private readonly obstacle = { body: 0, x: 0, y: 0, z: 0 };
  /** The size of a move, relative to the body. */
  private step = 0.5;
  private moves = 0;

  constructor(
    private readonly solids: readonly Solid[],
    private readonly size: readonly number[],
    private readonly gap: number,
    private readonly random: () => number,
  ) {
    this.dimension = solids[0].shape === "fibre" ? 2 : 3;
    this.extents = Float64Array.from(solids.flatMap(extentsOf));
    this.scales = new Float64Array(solids.length);
    this.centres = this.extents.map((_, i) => (i % 3 < this.dimension ? random() * size[i % 3] : 0));
    const most = Math.ceil(2 * solids.length ** (1 / this.dimension));
    const bins = (this.bins = range(3).map((k) => {
      const widest = this.extents.reduce((wide, extent, i) => (i % 3 === k ? Math.max(wide, extent) : wide), 0);
      const count = k < this.dimension ? Math.min(most, Math.floor(size[k] / (2 * widest + gap))) : 1;
      return count > 3 ? count : 1;
    }));
    this.members = range(bins[0] * bins[1] * bins[2]).map(() => []);
    this.neighbours = this.members.map((_, bin) => {
      const at = [bin % bins[0], Math.floor(bin / bins[0]) % bins[1], Math.floor(bin / (bins[0] * bins[1]))];
      const [xs, ys, zs] = at.map((i, k) => (bins[k] === 1 ? [0] : [-1, 0, 1].map((d) => (i + d + bins[k]) % bins[k])));
      return zs.flatMap((z) => ys.flatMap((y) => xs.map((x) => x + bins[0] * (y + bins[1] * z))));
    });
    solids.forEach((_, i) => this.members[this.binOf(this.centres, 3 * i)].push(i));
  }

  /** Grows the bodies from points while they move. Returns the largest part of their full size that all reached. */
  grow(): number {
    let best = this.compress();
    // A jam just short of the goal is often an accident, which loosening and compressing again undoes.
    while (this.moves < MOST_MOVES && best < 1 && best > WORTH_TAPPING) {
      const loose = best * (0.99 - 0.06 * this.random());
      for (let sweep = 0; sweep < SWEEPS_PER_ROUND; sweep++) this.sweep(loose);
      best = Math.max(best, this.compress());
    }
    return best;
  }

  /** A body may get ahead of the smallest by a few moves' length, which keeps the pile soft; by less once it cages the small. */
  private compress(): number {
    const smallest = (): number => this.scales.reduce((least, scale) => Math.min(least, scale));
    let reached = smallest();
    for (let lead = FIRST_LEAD; lead >= LAST_LEAD && reached < 1;) {
      const before = reached;
      for (let sweep = 0; sweep < SWEEPS_PER_ROUND && reached < 1; sweep++) {
        this.sweep(Math.min(1, reached + lead * Math.min(0.015, this.step)));
        reached = smallest();
      }
      if (1 - reached > MOST_ROUNDS_AHEAD * (reached - before)) lead /= 2;
    }
    return reached;
  }

  /** Moves them at full size until the way they grew is forgotten. */
  mix(): void {
    const sweeps = Math.max(200, Math.min(2000, MIXING_MOVES / this.solids.length));
    for (let sweep = 0; sweep < sweeps; sweep++) this.sweep(1);
  }

  private sweep(goal: number): void {
    const { centres, scales, extents, trial, size, random, solids } = this;
    let accepted = 0;
    this.moves += solids.length;
    for (let i = 0; i < solids.length; i++) {
      const isJump = random() * JUMP_EVERY < 1;
      for (let k = 0; k < this.dimension; k++)
        trial[k] = (2 * random() - 1) * (isJump ? size[k] / 2 : this.step * extents[3 * i + k]);
      if (this.move(i)) accepted++;
      if (scales[i] > goal) scales[i] = goal;
      if (scales[i] === goal) continue;
      const larger = Math.min(goal, scales[i] + 1.5 * random() * Math.max(goal - scales[i], this.step / 8));
      if (this.fits(i, centres, 3 * i, larger)) scales[i] = larger;
      else this.pushApart(i);
    }
    this.step = Math.min(2, this.step * Math.exp(0.3 * (accepted / solids.length - WANTED_ACCEPTANCE)));
  }

  /** Moves a body by `trial`, if it fits there. */
  private move(i: number): boolean {
    const { centres, trial, size } = this;
    for (let k = 0; k < this.dimension; k++) {
      const moved = centres[3 * i + k] + trial[k];
      trial[k] = moved - size[k] * Math.floor(moved / size[k]);
    }
    if (!this.fits(i, trial, 0, this.scales[i])) return false;
    const from = this.members[this.binOf(centres, 3 * i)],
      to = this.members[this.binOf(trial, 0)];
    if (from !== to) to.push(...from.splice(from.indexOf(i), 1));
    centres.set(trial, 3 * i);
    return true;
  }

  /** A body that cannot grow, and the one in its way, each try a step back. Chance alone would take far longer. */
  private pushApart(i: number): void {
    const { trial, extents, random } = this;
    const { body, x, y, z } = this.obstacle;
    const length = Math.sqrt(
      (x / extents[3 * i]) ** 2 + (y / extents[3 * i + 1]) ** 2 + (z / (extents[3 * i + 2] || 1)) ** 2,
    );
    for (let sign = 1; sign >= -1 && body !== i; sign -= 2) {
      const part = (sign * this.step * random()) / length;
      trial[0] = part * x;
      trial[1] = part * y;
      trial[2] = part * z;
      this.move(sign > 0 ? i : body);
    }
  }

  private binOf(place: Float64Array, at: number): number {
    const { bins, size } = this;
    let bin = 0;
    for (let k = this.dimension - 1; k >= 0; k--)
      bin = bin * bins[k] + Math.min(bins[k] - 1, Math.floor((place[at + k] / size[k]) * bins[k]));
    return bin;
  }

  /** Whether a body would keep its clearance from every image of every body, its own among them. */
  private fits(i: number, place: Float64Array, at: number, scale: number): boolean {
    const { centres, scales, extents, size } = this;
    const near = this.neighbours[this.binOf(place, at)];
    if (!this.clears(i, scale, i, scale, 0, 0, 0)) return false;
    for (let n = 0; n < near.length; n++) {
      const members = this.members[near[n]];
      for (let m = 0; m < members.length; m++) {
        const j = members[m];
        let x = place[at] - centres[3 * j];
        x -= size[0] * Math.round(x / size[0]);
        if (j === i || Math.abs(x) > extents[3 * i] + extents[3 * j] + this.gap) continue;
        const y = place[at + 1] - centres[3 * j + 1],
          z = place[at + 2] - centres[3 * j + 2];
        if (!this.clears(i, scale, j, scales[j], x, y, z)) return false;
      }
    }
    return true;
  }

  private clears(i: number, scale: number, j: number, other: number, x: number, y: number, z: number): boolean {
    const { extents, size, solids } = this;
    const gap = (this.gap * (scale + other)) / 2;
    const rx = scale * extents[3 * i] + other * extents[3 * j] + gap;
    const ry = scale * extents[3 * i + 1] + other * extents[3 * j + 1] + gap;
    const rz = this.dimension === 2 ? 0 : scale * extents[3 * i + 2] + other * extents[3 * j + 2] + gap;
    for (let b = Math.ceil((-ry - y) / size[1]); y + b * size[1] <= ry; b++) {
      for (let c = Math.ceil((-rz - z) / size[2]); z + c * size[2] <= rz; c++) {
        for (let a = Math.ceil((-rx - x) / size[0]); x + a * size[0] <= rx; a++) {
          if (i === j && a === 0 && b === 0 && c === 0) continue;
          const { obstacle: o } = this;
          o.x = x + a * size[0];
          o.y = y + b * size[1];
          o.z = z + c * size[2];
          if (this.separation.holds(solids[i], scale, solids[j], other, o.x, o.y, o.z, gap)) continue;
          o.body = j;
          return false;
        }
      }
    }
    return true;
  }
}

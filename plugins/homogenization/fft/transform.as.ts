// Stockham's fast Fourier transform on bundles of lines. An element is 16 bytes: two complex numbers.
// A plan holds the length, the number of passes and their radices, and from byte 128 two tables of the roots of
// unity, forward and backward. A root w is stored as (Re w) × 4 and (−Im w, Im w) × 2.

const swapped = (a: v128): v128 => v128.shuffle<f32>(a, a, 1, 0, 3, 2);

function turned(a: v128, root: usize): v128 {
  return f32x4.add(f32x4.mul(a, v128.load(root)), f32x4.mul(swapped(a), v128.load(root, 16)));
}

// Each butterfly runs over a bundle. Its inputs are `gap` bytes apart and its outputs `step`; `root` is its first
// twiddle factor and `next` the distance to the following one.

function four(
  from: usize,
  gap: usize,
  lane: usize,
  to: usize,
  step: usize,
  toLane: usize,
  lines: i32,
  root: usize,
  next: usize,
  quarter: v128,
): void {
  const re1 = v128.load(root),
    im1 = v128.load(root, 16);
  const re2 = v128.load(root + next),
    im2 = v128.load(root + next, 16);
  const re3 = v128.load(root + 2 * next),
    im3 = v128.load(root + 2 * next, 16);
  for (; lines > 0; lines--, from += lane, to += toLane) {
    const a = v128.load(from),
      b = v128.load(from + gap),
      c = v128.load(from + 2 * gap),
      d = v128.load(from + 3 * gap);
    const even = f32x4.add(a, c),
      odd = f32x4.add(b, d);
    const real = f32x4.sub(a, c),
      imaginary = f32x4.mul(swapped(f32x4.sub(b, d)), quarter);
    const y1 = f32x4.add(real, imaginary),
      y2 = f32x4.sub(even, odd),
      y3 = f32x4.sub(real, imaginary);
    v128.store(to, f32x4.add(even, odd));
    v128.store(to + step, f32x4.add(f32x4.mul(y1, re1), f32x4.mul(swapped(y1), im1)));
    v128.store(to + 2 * step, f32x4.add(f32x4.mul(y2, re2), f32x4.mul(swapped(y2), im2)));
    v128.store(to + 3 * step, f32x4.add(f32x4.mul(y3, re3), f32x4.mul(swapped(y3), im3)));
  }
}

function three(
  from: usize,
  gap: usize,
  lane: usize,
  to: usize,
  step: usize,
  toLane: usize,
  lines: i32,
  root: usize,
  next: usize,
  third: usize,
): void {
  for (; lines > 0; lines--, from += lane, to += toLane) {
    const a = v128.load(from),
      b = v128.load(from + gap),
      c = v128.load(from + 2 * gap);
    const pair = f32x4.add(b, c);
    const real = f32x4.add(a, f32x4.mul(pair, v128.load(third)));
    const imaginary = f32x4.mul(swapped(f32x4.sub(b, c)), v128.load(third, 16));
    v128.store(to, f32x4.add(a, pair));
    v128.store(to + step, turned(f32x4.add(real, imaginary), root));
    v128.store(to + 2 * step, turned(f32x4.sub(real, imaginary), root + next));
  }
}

/** Only ever the last pass, which has no twiddle factors. */
function two(from: usize, gap: usize, lane: usize, to: usize, step: usize, toLane: usize, lines: i32): void {
  for (; lines > 0; lines--, from += lane, to += toLane) {
    const a = v128.load(from),
      b = v128.load(from + gap);
    v128.store(to, f32x4.add(a, b));
    v128.store(to + step, f32x4.sub(a, b));
  }
}

function general(
  radix: usize,
  from: usize,
  gap: usize,
  lane: usize,
  to: usize,
  step: usize,
  toLane: usize,
  lines: i32,
  roots: usize,
  next: usize,
  spacing: usize,
): void {
  const round = radix * spacing;
  for (; lines > 0; lines--, from += lane, to += toLane) {
    for (let j: usize = 0; j < radix; j++) {
      let sum = v128.load(from);
      for (let k: usize = 1, at: usize = 0; k < radix; k++) {
        at += j * spacing;
        if (at >= round) at -= round;
        sum = f32x4.add(sum, turned(v128.load(from + k * gap), roots + at));
      }
      v128.store(to + j * step, turned(sum, roots + j * next));
    }
  }
}

/** Element i of line b is at `from + i·step + b·lane`, and likewise for `to`. A plan has two passes or more, so they may coincide. */
export function transform(
  plan: usize,
  isBackward: bool,
  from: usize,
  step: usize,
  lane: usize,
  to: usize,
  toStep: usize,
  toLane: usize,
  lines: i32,
  scratch: usize,
): void {
  const n = load<usize>(plan),
    passes = load<usize>(plan, 4);
  const roots = plan + 128 + (isBackward ? 32 * n : 0);
  const quarter = v128.load(roots + 32 * (n / 4), 16);
  const row = <usize>lines * 16;
  for (let pass: usize = 0, done: usize = 1; pass < passes; pass++) {
    const radix = load<usize>(plan + 4 * pass, 8);
    const isLast = pass == passes - 1;
    const out = isLast ? to : scratch + (pass & 1) * (n * row + 64);
    const outStep = isLast ? toStep : row,
      outLane = isLast ? toLane : 16;
    const part = n / radix,
      gap = part * step,
      apart = done * outStep;
    for (let first: usize = 0; first < part; first += done) {
      const next: usize = 32 * first;
      for (let q: usize = 0; q < done; q++) {
        const source = from + (first + q) * step,
          target = out + (radix * first + q) * outStep;
        if (radix == 4) four(source, gap, lane, target, apart, outLane, lines, roots + next, next, quarter);
        else if (radix == 3)
          three(source, gap, lane, target, apart, outLane, lines, roots + next, next, roots + 32 * part);
        else if (radix == 2) two(source, gap, lane, target, apart, outLane, lines);
        else general(radix, source, gap, lane, target, apart, outLane, lines, roots, next, 32 * part);
      }
    }
    from = out;
    step = outStep;
    lane = outLane;
    done *= radix;
  }
}

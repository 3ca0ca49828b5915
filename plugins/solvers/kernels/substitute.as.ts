// Substitution with one panel of a factor: a row-major unit triangle of `width` columns, over more rows up to `height`.
// `rows` lists the unknown of each. x is one vector, or has a multiple of four, interleaved. Addresses are in bytes.
import { addProduct, indexAt, subtractLanes, warm } from "./common.as";
import { subtractScaled, subtractSums } from "./vectors.as";

/** The entries of a panel that are fetched from memory at once, and stay in the first cache. */
const CHUNK = 3072;

function subtractFrom(at: usize, low: v128, high: v128): void {
  v128.store(at, f64x2.sub(v128.load(at), low));
  v128.store(at, f64x2.sub(v128.load(at, 16), high), 16);
}

/** x[targets[i]] −= Σₖ A[i, k] x[sources[k]] for up to four i, where A has the strides `down` and `across`. */
// prettier-ignore
function subtractTile(m: i32, k: i32, a: usize, down: usize, across: usize, sources: usize, targets: usize, x: usize, stride: usize): void {
  const a1 = m > 1 ? a + down : a, a2 = m > 2 ? a1 + down : a, a3 = m > 3 ? a2 + down : a;
  for (let lane = x; lane < x + stride; lane += 32) {
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
    for (let p: usize = 0, source = sources, end = sources + 4 * k; source < end; p += across, source += 4) {
      const from = lane + <usize>load<i32>(source) * stride, y = v128.load(from), z = v128.load(from, 16);
      const x0 = v128.load64_splat(a + p), x1 = v128.load64_splat(a1 + p), x2 = v128.load64_splat(a2 + p), x3 = v128.load64_splat(a3 + p);
      s0 = addProduct<f64>(s0, x0, y); s1 = addProduct<f64>(s1, x1, y); s2 = addProduct<f64>(s2, x2, y); s3 = addProduct<f64>(s3, x3, y);
      t0 = addProduct<f64>(t0, x0, z); t1 = addProduct<f64>(t1, x1, z); t2 = addProduct<f64>(t2, x2, z); t3 = addProduct<f64>(t3, x3, z);
    }
    inline.always(subtractFrom(lane + indexAt(targets, 0) * stride, s0, t0));
    if (m > 1) inline.always(subtractFrom(lane + indexAt(targets, 1) * stride, s1, t1));
    if (m > 2) inline.always(subtractFrom(lane + indexAt(targets, 2) * stride, s2, t2));
    if (m > 3) inline.always(subtractFrom(lane + indexAt(targets, 3) * stride, s3, t3));
  }
}

/** The same for one vector, with A by rows and the sources side by side from `own` on. */
// prettier-ignore
function subtractDotTile(m: i32, k: i32, a: usize, down: usize, own: usize, targets: usize, x: usize): void {
  const a1 = m > 1 ? a + down : a, a2 = m > 2 ? a1 + down : a, a3 = m > 3 ? a2 + down : a, paired = <usize>(8 * (k & ~1));
  let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0;
  if (k & 1) {
    const y = v128.load64_zero(own + paired);
    s0 = f64x2.mul(v128.load64_zero(a + paired), y); s1 = f64x2.mul(v128.load64_zero(a1 + paired), y);
    s2 = f64x2.mul(v128.load64_zero(a2 + paired), y); s3 = f64x2.mul(v128.load64_zero(a3 + paired), y);
  }
  for (let p: usize = 0; p < paired; p += 16) {
    const y = v128.load(own + p);
    s0 = addProduct<f64>(s0, v128.load(a + p), y); s1 = addProduct<f64>(s1, v128.load(a1 + p), y);
    s2 = addProduct<f64>(s2, v128.load(a2 + p), y); s3 = addProduct<f64>(s3, v128.load(a3 + p), y);
  }
  inline.always(subtractLanes<f64>(x + 8 * indexAt(targets, 0), s0));
  if (m > 1) inline.always(subtractLanes<f64>(x + 8 * indexAt(targets, 1), s1));
  if (m > 2) inline.always(subtractLanes<f64>(x + 8 * indexAt(targets, 2), s2));
  if (m > 3) inline.always(subtractLanes<f64>(x + 8 * indexAt(targets, 3), s3));
}

/** x ← D⁻¹ L⁻¹ x */
// prettier-ignore
export function forwardPanel(width: i32, height: i32, l: usize, rows: usize, pivots: usize, lanes: i32, x: usize): void {
  const line = <usize>(8 * width), stride = <usize>(8 * lanes), own = x + indexAt(rows, 0) * stride;
  for (let i = 0, warmed = 0; i < height; ) {
    const m = min(4, (i < width ? width : height) - i), k = min(i, width), a = l + i * line;
    if (i >= warmed) warm(a, l + (warmed = min(height, i + CHUNK / width)) * line);
    if (lanes == 1) subtractDotTile(m, k, a, line, own, rows + 4 * i, x);
    else subtractTile(m, k, a, line, 8, rows, rows + 4 * i, x, stride);
    for (let r = i + 1; i < width && r < i + m; r++)
      for (let c = i; c < r; c++) subtractScaled(own + r * stride, load<f64>(l + r * line + 8 * c), own + c * stride, stride);
    i += m;
  }
  for (let i = 0, at = own; i < width; i++) {
    const inverse = 1 / load<f64>(pivots + 8 * i);
    for (const end = at + stride; at < end; at += 8) store<f64>(at, inverse * load<f64>(at));
  }
}

/** Takes the part of `count` finished rows from `from` on out of the first k unknowns of the panel. */
// prettier-ignore
function subtractRows(from: i32, count: i32, k: i32, l: usize, line: usize, rows: usize, lanes: i32, x: usize): void {
  const a = l + from * line;
  if (lanes == 1) subtractSums(count, 1, k, a, line, x, 0, rows + 4 * from, x + 8 * indexAt(rows, 0), 0);
  else for (let c = 0; c < k; c += 4) subtractTile(min(4, k - c), count, a + 8 * c, 8, line, rows + 4 * from, rows + 4 * c, x, 8 * lanes);
}

/** x ← L⁻ᵀ x */
// prettier-ignore
export function backwardPanel(width: i32, height: i32, l: usize, rows: usize, lanes: i32, x: usize): void {
  const line = <usize>(8 * width), stride = <usize>(8 * lanes), own = x + indexAt(rows, 0) * stride;
  for (let i = width, step = min(64, CHUNK / width) & ~3; i < height; i += step) {
    warm(l + i * line, l + min(height, i + step) * line);
    subtractRows(i, min(step, height - i), width, l, line, rows, lanes, x);
  }
  // The triangle goes by strips of 16 rows, and each of those by strips of 4.
  for (let top = (width - 1) & ~15; top >= 0; top -= 16) {
    const end = min(width, top + 16);
    warm(l + top * line, l + end * line);
    for (let i = (end - 1) & ~3; i >= top; i -= 4) {
      const m = min(4, end - i);
      for (let r = i + m - 1; r > i; r--)
        for (let c = i; c < r; c++) subtractScaled(own + c * stride, load<f64>(l + r * line + 8 * c), own + r * stride, stride);
      subtractRows(i - top, m, i - top, l + top * (line + 8), line, rows + 4 * top, lanes, x);
    }
    subtractRows(top, end - top, top, l, line, rows, lanes, x);
  }
}

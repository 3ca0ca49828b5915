// The kernels that make the levels of multigrid, for row-major blocks of up to 3 × 3 in double precision.
import { addProduct, indexAt } from "./common.as";
import { clear } from "./vectors.as";

/** out += factor · a, for one block. */
function addMultiple(block: i32, out: usize, factor: f64, a: usize): void {
  if (block == 3) {
    const both = f64x2.splat(factor);
    v128.store(out, addProduct<f64>(v128.load(out), both, v128.load(a)));
    v128.store(out, addProduct<f64>(v128.load(out, 16), both, v128.load(a, 16)), 16);
    v128.store(out, addProduct<f64>(v128.load(out, 32), both, v128.load(a, 32)), 32);
    v128.store(out, addProduct<f64>(v128.load(out, 48), both, v128.load(a, 48)), 48);
    store<f64>(out, load<f64>(out, 64) + factor * load<f64>(a, 64), 64);
  } else
    for (let p: usize = 0; p < <usize>(8 * block * block); p += 8)
      store<f64>(out + p, load<f64>(out + p) + factor * load<f64>(a + p));
}

/** out += a b, for one row of a 3 × 3 block. */
// prettier-ignore
function addRowProduct(out: usize, a: usize, b: usize): void {
  const a0 = v128.load64_splat(a), a1 = v128.load64_splat(a, 8), a2 = v128.load64_splat(a, 16);
  const pair = addProduct<f64>(addProduct<f64>(f64x2.mul(a0, v128.load(b)), a1, v128.load(b, 24)), a2, v128.load(b, 48));
  const last = f64x2.extract_lane(a0, 0) * load<f64>(b, 16) + f64x2.extract_lane(a1, 0) * load<f64>(b, 40) + f64x2.extract_lane(a2, 0) * load<f64>(b, 64);
  v128.store(out, f64x2.add(v128.load(out), pair));
  store<f64>(out, load<f64>(out, 16) + last, 16);
}

/** out += a b. A factor that is a single number stands for a multiple of the identity. */
function addBlock(block: i32, out: usize, a: usize, aBlock: i32, b: usize, bBlock: i32): void {
  if (aBlock == 1) inline.always(addMultiple(block, out, load<f64>(a), b));
  else if (bBlock == 1) inline.always(addMultiple(block, out, load<f64>(b), a));
  else if (block == 3) {
    inline.always(addRowProduct(out, a, b));
    inline.always(addRowProduct(out + 24, a + 24, b));
    inline.always(addRowProduct(out + 48, a + 48, b));
  } else
    for (let e: usize = 0; e < 32; e += 8) {
      const sum = load<f64>(a + (e & 16)) * load<f64>(b + (e & 8)) + load<f64>(a + (e | 8)) * load<f64>(b + (e | 16));
      store<f64>(out + e, load<f64>(out + e) + sum);
    }
}

/** The addresses of a sparse matrix, and the size of its blocks, as `Product` writes them. */
@unmanaged
class Matrix {
  start: usize;
  columns: usize;
  values: usize;
  block: i32;
}

/**
 * Finds a row of A P, and returns the number of its blocks, which lie at `sums`. `slots` says where each column is in
 * `list`, if it is, and needs no clearing.
 */
// prettier-ignore
function rowProduct(block: i32, first: usize, end: usize, a: usize, p: Matrix, slots: usize, list: usize, sums: usize): usize {
  const size = <usize>(8 * block * block), pBlock = p.block, pSize = <usize>(8 * pBlock * pBlock), start = p.start, columns = p.columns, values = p.values;
  let count: usize = 0;
  for (; first < end; first += 4, a += size) {
    for (let k = indexAt(start, load<i32>(first)), last = indexAt(start, load<i32>(first) + 1); k < last; k++) {
      const column = indexAt(columns, <i32>k);
      let slot = indexAt(slots, <i32>column);
      if (slot >= count || indexAt(list, <i32>slot) != column) {
        store<i32>(slots + 4 * column, (slot = count++));
        store<i32>(list + 4 * slot, column);
        clear(sums + size * slot, size);
      }
      inline.always(addBlock(block, sums + size * slot, a, block, values + pSize * k, pBlock));
    }
  }
  return count;
}

/** Adds a block times the row that `rowProduct` has left to a row of `out`, which has all its columns. */
// prettier-ignore
function addToRow(out: Matrix, row: i32, a: usize, aBlock: i32, count: usize, slots: usize, list: usize, sums: usize): void {
  const block = out.block, size = <usize>(8 * block * block), columns = out.columns, values = out.values;
  for (let k = indexAt(out.start, row), end = indexAt(out.start, row + 1); k < end; k++) {
    const column = indexAt(columns, <i32>k), slot = indexAt(slots, <i32>column);
    if (slot < count && indexAt(list, <i32>slot) == column) inline.always(addBlock(block, values + size * k, a, aBlock, sums + size * slot, block));
  }
}

/**
 * Adds what some rows of A give to A P or, if `projects`, to the rows from `low` up to `high` of Pᵀ A P.
 * @param factor Scratch for one block.
 */
// prettier-ignore
export function addProducts(from: i32, to: i32, start: usize, columns: usize, values: usize, p: Matrix, out: Matrix,
  projects: bool, low: i32, high: i32, slots: usize, list: usize, sums: usize, factor: usize): void {
  const block = out.block, pBlock = p.block;
  for (let row = from; row < to; row++) {
    const first = indexAt(start, row), a = values + 8 * block * block * first, end = columns + 4 * indexAt(start, row + 1);
    if (!projects) {
      store<f64>(factor, 1);
      addToRow(out, row, factor, 1, rowProduct(block, columns + 4 * first, end, a, p, slots, list, sums), slots, list, sums);
      continue;
    }
    for (let k = indexAt(p.start, row), count: usize = 0; k < indexAt(p.start, row + 1); k++) {
      const target = <i32>indexAt(p.columns, <i32>k), entries = p.values + 8 * pBlock * pBlock * k;
      if (target < low || target >= high) continue;
      if (count == 0) count = rowProduct(block, columns + 4 * first, end, a, p, slots, list, sums);
      for (let r = 0; r < pBlock; r++)
        for (let c = 0; c < pBlock; c++) store<f64>(factor + 8 * (c * pBlock + r), load<f64>(entries + 8 * (r * pBlock + c)));
      addToRow(out, target, factor, pBlock, count, slots, list, sums);
    }
  }
}

/** Stores diag(left) a diag(right) in single precision, with strides for its rows and columns, and what that loses. */
// prettier-ignore
function packBlock(block: i32, a: usize, left: usize, right: usize, high: usize, low: usize, down: usize, across: usize): void {
  for (let r: usize = 0; r < <usize>block; r++) {
    const factor = load<f64>(left + 8 * r);
    for (let c: usize = 0, at = r * down; c < <usize>block; c++, a += 8, at += across) {
      const value = load<f64>(a) * factor * load<f64>(right + 8 * c);
      store<f32>(high + at, <f32>value);
      if (low) store<f32>(low + at, <f32>(value - <f64>(<f32>value)));
    }
  }
}

/**
 * Scales some rows of a square matrix, and stores their diagonal blocks, and those that lie left of the diagonal when
 * each row is at its place. `low`, unless it is 0, gets what single precision loses.
 */
// prettier-ignore
export function packLower(from: i32, to: i32, block: i32, start: usize, columns: usize, values: usize, places: usize,
  scale: usize, outStart: usize, outColumns: usize, high: usize, low: usize, diagonals: usize): void {
  const line = <usize>(4 * block), size = line * block;
  for (let row = from; row < to; row++) {
    const i = indexAt(places, row), left = scale + 2 * line * row;
    for (let k = indexAt(start, row), end = indexAt(start, row + 1), slot = indexAt(outStart, <i32>i); k < end; k++) {
      const column = indexAt(columns, <i32>k), j = indexAt(places, <i32>column), a = values + 2 * size * k;
      if (j < i) {
        inline.always(packBlock(block, a, left, scale + 2 * line * column, high + size * slot, low ? low + size * slot : 0, line, 4));
        store<i32>(outColumns + 4 * slot++, j);
      } else if (j == i)
        for (let e = 0; e < block * block; e++)
          store<f64>(diagonals + 2 * size * i + 8 * e, load<f64>(a + 8 * e) * load<f64>(left + 8 * (e / block)) * load<f64>(left + 8 * (e % block)));
    }
  }
}

/** Stores the transposes of the blocks right of the diagonal, in the pattern that `packLower` has left. */
// prettier-ignore
export function packUpper(from: i32, to: i32, block: i32, start: usize, columns: usize, values: usize, places: usize,
  scale: usize, outStart: usize, outColumns: usize, out: usize): void {
  const line = <usize>(4 * block), size = line * block;
  for (let row = from; row < to; row++) {
    for (let k = indexAt(start, row), i = indexAt(places, row); k < indexAt(start, row + 1); k++) {
      const column = indexAt(columns, <i32>k), j = indexAt(places, <i32>column);
      if (j <= i) continue;
      let slot = <i32>indexAt(outStart, <i32>j);
      while (indexAt(outColumns, slot) != i) slot++;
      packBlock(block, values + 2 * size * k, scale + 2 * line * row, scale + 2 * line * column, out + size * slot, 0, 4, line);
    }
  }
}

/**
 * Stores some rows of diag(left) P diag(right), with its rows and columns at their places and its blocks by columns.
 * If P has single numbers, its blocks are diagonal, and only that is stored.
 */
// prettier-ignore
export function packTransfer(from: i32, to: i32, block: i32, givenBlock: i32, start: usize, columns: usize, values: usize,
  rowPlaces: usize, left: usize, columnPlaces: usize, right: usize, outStart: usize, outColumns: usize, out: usize): void {
  const line = <usize>(4 * block);
  for (let row = from; row < to; row++) {
    for (let k = indexAt(start, row), slot = indexAt(outStart, <i32>indexAt(rowPlaces, row)); k < indexAt(start, row + 1); k++, slot++) {
      const column = indexAt(columns, <i32>k), l = left + 2 * line * row, r = right + 2 * line * column, at = out + line * givenBlock * slot;
      store<i32>(outColumns + 4 * slot, indexAt(columnPlaces, <i32>column));
      if (givenBlock == block) packBlock(block, values + 2 * line * block * k, l, r, at, 0, 4, line);
      else
        for (let c: usize = 0; c < line; c += 4)
          store<f32>(at + c, <f32>(load<f64>(values + 8 * k) * load<f64>(l + 2 * c) * load<f64>(r + 2 * c)));
    }
  }
}

/** An entry of a block, or of the identity beyond it. An idle unknown, which has a zero on the diagonal, gets a 1. */
function entry(block: i32, a: usize, r: i32, c: i32): f64 {
  const value = r < block && c < block ? load<f64>(a + 8 * (r * block + c)) : 0;
  return r == c && value == 0 ? 1 : value;
}

/** Stores the inverses of some diagonal blocks, as `relax` takes them. It says whether all their minors are positive. */
// prettier-ignore
export function invertDiagonals(from: i32, to: i32, block: i32, diagonals: usize, inverses: usize): bool {
  for (let row = from; row < to; row++) {
    const m = diagonals + 8 * block * block * row, out = inverses + 48 * row;
    const a = entry(block, m, 0, 0), b = entry(block, m, 0, 1), c = entry(block, m, 0, 2);
    const d = entry(block, m, 1, 0), e = entry(block, m, 1, 1), f = entry(block, m, 1, 2);
    const g = entry(block, m, 2, 0), h = entry(block, m, 2, 1), i = entry(block, m, 2, 2);
    const minor = a * e - b * d, determinant = i * minor - h * (a * f - c * d) + g * (b * f - c * e);
    if (!(a > 0 && minor > 0 && determinant > 0)) return false;
    const used = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(block)), factor = v128.and(used, f32x4.splat(<f32>(1 / determinant)));
    v128.store(out, f32x4.mul(factor, f32x4(<f32>(e * i - f * h), <f32>(f * g - d * i), <f32>(d * h - e * g), 0)));
    v128.store(out, f32x4.mul(factor, f32x4(<f32>(c * h - b * i), <f32>(a * i - c * g), <f32>(b * g - a * h), 0)), 16);
    v128.store(out, f32x4.mul(factor, f32x4(<f32>(b * f - c * e), <f32>(c * d - a * f), <f32>minor, 0)), 32);
  }
  return true;
}

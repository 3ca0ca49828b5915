// The three sweeps of one iteration of conjugate gradients on a periodic grid. Each value is four single-precision
// numbers, one for each of four load cases. A vector runs by component, then z, y and x.
// The preconditioner is real and even, so two cases go through it as the two parts of one complex number.
import { transform } from "./transform.as";

const BUNDLE: usize = 16;

let nx: usize, ny: usize, nz: usize, width: usize;
let row: usize, plane: usize, field: usize;
/** `scalars` holds α and β, and receives four sums in double precision. `work` is A p, and then G r. */
let scalars: usize, solution: usize, residual: usize, direction: usize, work: usize, lawOfVoxel: usize, laws: usize;
/** Each axis has a plan, followed by 2 sin(θ/2)/h and cos(θ/2) for each wave number. */
let planX: usize, planY: usize, planZ: usize, rows: usize, scratch: usize;
/** 1/(4h) along each axis; and of the reference medium, 1/(μN) and (λ + μ)/(λ + 2μ). */
let kx: f32, ky: f32, kz: f32, compliance: f32, coupling: f32;

export function setGrid(
  x: usize,
  y: usize,
  z: usize,
  components: usize,
  hx: f32,
  hy: f32,
  hz: f32,
  shear: f32,
  ratio: f32,
): void {
  nx = x;
  ny = y;
  nz = z;
  width = components;
  row = 16 * nx;
  plane = row * ny;
  field = plane * nz;
  kx = 0.25 / hx;
  ky = 0.25 / hy;
  kz = 0.25 / hz;
  compliance = 1 / (shear * <f32>(nx * ny * nz));
  coupling = ratio;
}

export function setPlaces(table: usize): void {
  scalars = load<usize>(table);
  solution = load<usize>(table, 4);
  residual = load<usize>(table, 8);
  direction = load<usize>(table, 12);
  work = load<usize>(table, 16);
  lawOfVoxel = load<usize>(table, 20);
  laws = load<usize>(table, 24);
  planX = load<usize>(table, 28);
  planY = load<usize>(table, 32);
  planZ = load<usize>(table, 36);
  rows = load<usize>(table, 40);
  scratch = load<usize>(table, 44);
}

function addToSums(part: v128): void {
  const high = v128.shuffle<f32>(part, part, 2, 3, 2, 3);
  v128.store(scalars, f64x2.add(v128.load(scalars, 32), f64x2.promote_low_f32x4(part)), 32);
  v128.store(scalars, f64x2.add(v128.load(scalars, 48), f64x2.promote_low_f32x4(high)), 48);
}

/** The gradient at the centres of a row of voxels, from its four rows of corners. A voxel has 144 bytes of `out`. */
function gradient(a: usize, b: usize, c: usize, d: usize, out: usize): void {
  const fx = f32x4.splat(kx),
    fy = f32x4.splat(ky),
    fz = f32x4.splat(kz),
    end = row;
  let sum = f32x4.splat(0),
    alongY = sum,
    alongZ = sum;
  for (let x: usize = 0; x <= end; x += 16) {
    const at: usize = x == end ? 0 : x;
    const ua = v128.load(a + at),
      ub = v128.load(b + at),
      uc = v128.load(c + at),
      ud = v128.load(d + at);
    const rising = f32x4.sub(ud, ua),
      across = f32x4.sub(ub, uc);
    const s = f32x4.add(f32x4.add(ua, ud), f32x4.add(ub, uc)),
      y = f32x4.add(rising, across),
      z = f32x4.sub(rising, across);
    if (x > 0) {
      v128.store(out, f32x4.mul(f32x4.sub(s, sum), fx));
      v128.store(out, f32x4.mul(f32x4.add(y, alongY), fy), 16);
      v128.store(out, f32x4.mul(f32x4.add(z, alongZ), fz), 32);
      out += 144;
    }
    sum = s;
    alongY = y;
    alongZ = z;
  }
}

/** The transpose of `gradient`, added to the corners. */
function divergence(a: usize, b: usize, c: usize, d: usize, from: usize): void {
  const fx = f32x4.splat(kx),
    fy = f32x4.splat(ky),
    fz = f32x4.splat(kz),
    end = row;
  for (let x: usize = 0, before = from + 144 * (nx - 1); x < end; x += 16, before = from, from += 144) {
    const s = f32x4.mul(f32x4.sub(v128.load(before), v128.load(from)), fx);
    const y = f32x4.mul(f32x4.add(v128.load(before, 16), v128.load(from, 16)), fy);
    const z = f32x4.mul(f32x4.add(v128.load(before, 32), v128.load(from, 32)), fz);
    const rising = f32x4.add(y, z),
      across = f32x4.sub(y, z);
    v128.store(a + x, f32x4.add(v128.load(a + x), f32x4.sub(s, rising)));
    v128.store(b + x, f32x4.add(v128.load(b + x), f32x4.add(s, across)));
    v128.store(c + x, f32x4.add(v128.load(c + x), f32x4.sub(s, across)));
    v128.store(d + x, f32x4.add(v128.load(d + x), f32x4.add(s, rising)));
  }
}

function triple(at: usize, a: v128, b: v128, c: v128): v128 {
  const first = f32x4.add(f32x4.mul(v128.load32_splat(at), a), f32x4.mul(v128.load32_splat(at, 4), b));
  return f32x4.add(first, f32x4.mul(v128.load32_splat(at, 8), c));
}

/** Turns a row of gradients into stresses, in place, and sums their work. */
function hooke(indices: usize): void {
  let energy = f32x4.splat(0);
  for (let at = rows, end = rows + 144 * nx; at < end; at += 144, indices += 4) {
    const C = laws + 144 * load<usize>(indices);
    const xx = v128.load(at),
      yy = v128.load(at, 64),
      zz = v128.load(at, 128);
    const yz = f32x4.add(v128.load(at, 80), v128.load(at, 112));
    const xz = f32x4.add(v128.load(at, 32), v128.load(at, 96));
    const xy = f32x4.add(v128.load(at, 16), v128.load(at, 48));
    let stress = f32x4.add(inline.always(triple(C, xx, yy, zz)), inline.always(triple(C + 12, yz, xz, xy)));
    let done = f32x4.mul(stress, xx);
    v128.store(at, stress);
    stress = f32x4.add(inline.always(triple(C + 24, xx, yy, zz)), inline.always(triple(C + 36, yz, xz, xy)));
    done = f32x4.add(done, f32x4.mul(stress, yy));
    v128.store(at, stress, 64);
    stress = f32x4.add(inline.always(triple(C + 48, xx, yy, zz)), inline.always(triple(C + 60, yz, xz, xy)));
    done = f32x4.add(done, f32x4.mul(stress, zz));
    v128.store(at, stress, 128);
    stress = f32x4.add(inline.always(triple(C + 72, xx, yy, zz)), inline.always(triple(C + 84, yz, xz, xy)));
    done = f32x4.add(done, f32x4.mul(stress, yz));
    v128.store(at, stress, 80);
    v128.store(at, stress, 112);
    stress = f32x4.add(inline.always(triple(C + 96, xx, yy, zz)), inline.always(triple(C + 108, yz, xz, xy)));
    done = f32x4.add(done, f32x4.mul(stress, xz));
    v128.store(at, stress, 32);
    v128.store(at, stress, 96);
    stress = f32x4.add(inline.always(triple(C + 120, xx, yy, zz)), inline.always(triple(C + 132, yz, xz, xy)));
    energy = f32x4.add(energy, f32x4.add(done, f32x4.mul(stress, xy)));
    v128.store(at, stress, 16);
    v128.store(at, stress, 48);
  }
  addToSums(energy);
}

function fourier(indices: usize): void {
  let energy = f32x4.splat(0);
  for (let at = rows, end = rows + 144 * nx; at < end; at += 144, indices += 4) {
    const k = laws + 36 * load<usize>(indices);
    const x = v128.load(at),
      y = v128.load(at, 16),
      z = v128.load(at, 32);
    for (let i: usize = 0; i < 3; i++) {
      const flux = inline.always(triple(k + 12 * i, x, y, z));
      energy = f32x4.add(energy, f32x4.mul(flux, v128.load(at + 16 * i)));
      v128.store(at + 16 * i, flux);
    }
  }
  addToSums(energy);
}

/** work = A p, with the sums p · A p. */
export function multiply(): void {
  memory.fill(scalars + 32, 0, 32);
  for (let c: usize = 0; c < width; c++) memory.fill(work + c * field, 0, plane);
  for (let z: usize = 0; z < nz; z++) {
    const low = z * plane,
      high = ((z + 1) % nz) * plane;
    for (let c: usize = 0; high > 0 && c < width; c++) memory.fill(work + c * field + high, 0, plane);
    for (let y: usize = 0; y < ny; y++) {
      const near = y * row,
        far = ((y + 1) % ny) * row;
      for (let c: usize = 0, p = direction; c < width; c++, p += field)
        gradient(p + low + near, p + low + far, p + high + near, p + high + far, rows + 48 * c);
      if (width == 3) hooke(lawOfVoxel + (low + near) / 4);
      else fourier(lawOfVoxel + (low + near) / 4);
      for (let c: usize = 0, q = work; c < width; c++, q += field)
        divergence(q + low + near, q + low + far, q + high + near, q + high + far, rows + 48 * c);
    }
  }
}

const waves = (plan: usize): usize => plan + 128 + 64 * load<usize>(plan);

/** Applies the inverse of μ|d|² I + (λ + μ) d dᵀ to a bundle of spectra along z. Where d vanishes nothing strains. */
function green(first: usize, lines: usize, spectrum: usize, apart: usize): void {
  const alongZ = waves(planZ);
  for (let line: usize = 0; line < lines; line++) {
    const x = waves(planX) + 8 * ((first + line) % nx),
      y = waves(planY) + 8 * ((first + line) / nx);
    const ax = load<f32>(x) * load<f32>(y, 4),
      ay = load<f32>(x, 4) * load<f32>(y),
      az = load<f32>(x, 4) * load<f32>(y, 4);
    for (let z: usize = 0, at = spectrum + 16 * line; z < nz; z++, at += 16 * lines) {
      const cosine = load<f32>(alongZ + 8 * z, 4);
      const dx = ax * cosine,
        dy = ay * cosine,
        dz = az * load<f32>(alongZ + 8 * z);
      const squared = dx * dx + dy * dy + dz * dz;
      const inverse: f32 = squared > 0 ? 1 / squared : 0;
      const scale = f32x4.splat(inverse * compliance);
      if (width == 1) {
        v128.store(at, f32x4.mul(v128.load(at), scale));
        continue;
      }
      const u = v128.load(at),
        v = v128.load(at + apart),
        w = v128.load(at + 2 * apart);
      const ex = f32x4.splat(dx),
        ey = f32x4.splat(dy),
        ez = f32x4.splat(dz);
      const along = f32x4.mul(
        f32x4.add(f32x4.add(f32x4.mul(u, ex), f32x4.mul(v, ey)), f32x4.mul(w, ez)),
        f32x4.splat(coupling * inverse),
      );
      v128.store(at, f32x4.mul(f32x4.sub(u, f32x4.mul(along, ex)), scale));
      v128.store(at + apart, f32x4.mul(f32x4.sub(v, f32x4.mul(along, ey)), scale));
      v128.store(at + 2 * apart, f32x4.mul(f32x4.sub(w, f32x4.mul(along, ez)), scale));
    }
  }
}

function transformPlane(from: usize, to: usize, isBackward: bool): void {
  for (let y: usize = 0; y < ny; y += 4)
    transform(planX, isBackward, from + y * row, 16, row, to + y * row, 16, row, <i32>min<usize>(4, ny - y), scratch);
  for (let x: usize = 0; x < nx; x += 8)
    transform(planY, isBackward, to + 16 * x, row, 16, to + 16 * x, row, 16, <i32>min<usize>(8, nx - x), scratch);
}

/** y −= α x over one plane. */
function subtract(y: usize, x: usize): void {
  const alpha = v128.load(scalars);
  for (const end = y + plane; y < end; y += 16, x += 16)
    v128.store(y, f32x4.sub(v128.load(y), f32x4.mul(alpha, v128.load(x))));
}

function sumProducts(a: usize, b: usize): void {
  let sum = f32x4.splat(0);
  for (const end = a + row; a < end; a += 16, b += 16) sum = f32x4.add(sum, f32x4.mul(v128.load(a), v128.load(b)));
  addToSums(sum);
}

/** r −= α A p, and then work = G r, with the sums r · G r. Each plane is finished while it is in the cache. */
export function precondition(): void {
  memory.fill(scalars + 32, 0, 32);
  for (let at: usize = 0; at < width * field; at += plane) {
    subtract(residual + at, work + at);
    transformPlane(residual + at, work + at, false);
  }
  const apart: usize = 16 * BUNDLE * nz + 64;
  for (let first: usize = 0; first < nx * ny; first += BUNDLE) {
    const lines = min(BUNDLE, nx * ny - first),
      at = work + 16 * first;
    for (let c: usize = 0; c < width; c++)
      transform(planZ, false, at + c * field, plane, 16, rows + c * apart, 16 * lines, 16, <i32>lines, scratch);
    green(first, lines, rows, apart);
    for (let c: usize = 0; c < width; c++)
      transform(planZ, true, rows + c * apart, 16 * lines, 16, at + c * field, plane, 16, <i32>lines, scratch);
  }
  for (let at: usize = 0; at < width * field; at += plane) {
    transformPlane(work + at, work + at, true);
    for (let y: usize = 0; y < plane; y += row) sumProducts(residual + at + y, work + at + y);
  }
}

function advancePlane(x: usize, p: usize, z: usize): void {
  const alpha = v128.load(scalars),
    beta = v128.load(scalars, 16);
  for (const end = x + plane; x < end; x += 16, p += 16, z += 16) {
    const old = v128.load(p);
    v128.store(x, f32x4.add(v128.load(x), f32x4.mul(alpha, old)));
    v128.store(p, f32x4.add(v128.load(z), f32x4.mul(beta, old)));
  }
}

/** x += α p, and then p = G r + β p. */
export function advance(): void {
  for (let at: usize = 0; at < width * field; at += plane) advancePlane(solution + at, direction + at, work + at);
}

import { AnalysisError, norm } from "voigt/core";
import { range } from "../physics.js";
import { BINARY } from "./binary.generated.js";
import type { VoxelProblem } from "./voxel-problem.js";

export const LANES = 4;
/** Single precision can lower r · G r by about this much before its residual drifts from the true one. */
const REACH = 1e-9;
const MOST_BYTES = 2 ** 32 - 2 ** 20;

interface Kernels {
  setGrid(...values: number[]): void;
  setPlaces(table: number): void;
  multiply(): void;
  precondition(): void;
  advance(): void;
}

let compiled: WebAssembly.Module | undefined;

/** Fours first; a lone two goes last, where it needs no twiddle factors. Ones in front make up two passes. */
function radicesOf(length: number): number[] {
  const radices: number[] = [];
  for (; length % 4 === 0; length /= 4) radices.push(4);
  const hasTwo = length % 2 === 0;
  if (hasTwo) length /= 2;
  for (let prime = 3; length > 1; prime += 2) for (; length % prime === 0; length /= prime) radices.push(prime);
  if (hasTwo) radices.push(2);
  while (radices.length < 2) radices.unshift(1);
  return radices;
}

function writePlan(buffer: ArrayBuffer, at: number, length: number, spacing: number): void {
  const radices = radicesOf(length);
  new Uint32Array(buffer, at).set([length, radices.length, ...radices]);
  const roots = [-1, 1].flatMap((sign) =>
    range(length).flatMap((k) => {
      const [re, im] = [Math.cos((2 * Math.PI * k) / length), sign * Math.sin((2 * Math.PI * k) / length)];
      return [re, re, re, re, -im, im, -im, im];
    }),
  );
  // The cosine at the highest wave number must be exactly zero, for the hourglass modes to be known as such.
  const waves = range(length).flatMap((k) => [
    (2 * Math.sin((Math.PI * k) / length)) / spacing,
    2 * k === length ? 0 : Math.cos((Math.PI * k) / length),
  ]);
  new Float32Array(buffer, at + 128, 18 * length).set([...roots, ...waves]);
}

/** Conjugate gradients in single precision on four load cases at once, preconditioned by a uniform medium through the FFT. */
export class ConjugateGradients {
  private readonly kernels: Kernels;
  private readonly steps: Float32Array;
  private readonly sums: Float64Array;
  private readonly vectors: Float32Array[];
  /** What the kernels' matrix must be multiplied by: they work in units of the medium and of a voxel. */
  private readonly unit: number;

  constructor({ grid, physics, laws, columns }: VoxelProblem, medium: { bulk: number; shear: number }) {
    const { divisions, spacing, lawOfVoxel } = grid;
    const { size, width } = physics;
    const length = width * lawOfVoxel.length * LANES;
    const count = laws.length / (size * columns);
    const longest = Math.max(...divisions);
    const sizes = [64, ...range(4).map(() => 4 * length), 4 * lawOfVoxel.length, 4 * count * size * size];
    sizes.push(...divisions.map((n) => 128 + 72 * n), 768 * longest + 256, 512 * longest + 128);
    // An odd number of cache lines between the arrays keeps their elements from sharing a set of the cache.
    let end = 4096;
    const places = sizes.map((bytes) => (end += 64 * (Math.ceil(bytes / 64) + 17)) - 64 * (Math.ceil(bytes / 64) + 17));
    if (end > MOST_BYTES)
      throw new AnalysisError(
        "out-of-memory",
        `${divisions.join(" × ")} voxels need more than the solver's 4 GB. Use fewer divisions, or a part of the image.`,
      );
    const memory = new WebAssembly.Memory({ initial: Math.ceil(end / 65536) });
    compiled ??= new WebAssembly.Module(Buffer.from(BINARY, "base64"));
    this.kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernels;

    const { buffer } = memory;
    const side = Math.min(...spacing);
    this.unit = medium.shear / (side * side);
    this.steps = new Float32Array(buffer, places[0], 2 * LANES);
    this.sums = new Float64Array(buffer, places[0] + 32, LANES);
    this.vectors = range(4).map((k) => new Float32Array(buffer, places[1 + k], length));
    new Int32Array(buffer, places[5], lawOfVoxel.length).set(lawOfVoxel);
    const moduli = new Float32Array(buffer, places[6], count * size * size);
    for (let i = 0; i < moduli.length; i++)
      moduli[i] = laws[Math.floor(i / size) * columns + (i % size)] / medium.shear;
    divisions.forEach((n, k) => writePlan(buffer, places[7 + k], n, spacing[k] / side));
    new Uint32Array(buffer, 2048, places.length).set(places);
    this.kernels.setPlaces(2048);
    const coupling = (medium.bulk + medium.shear / 3) / (medium.bulk + (4 * medium.shear) / 3);
    this.kernels.setGrid(...divisions, width, ...spacing.map((h) => h / side), 1, coupling);
  }

  /**
   * Adds to each solution an approximation of A⁻¹ r.
   * @param goals The r · G r at which each case is solved.
   * @returns The iterations taken: none if all were solved already.
   */
  improve(
    residuals: readonly Float64Array[],
    solutions: readonly Float64Array[],
    goals: readonly number[],
    most: number,
  ): number {
    const { kernels, steps, sums, unit } = this;
    const [x, r] = this.vectors;
    for (const vector of this.vectors) vector.fill(0);
    // Two cases share each transform and its round-off, so all are brought to one size.
    const sizes = residuals.map((residual) => norm(residual) / Math.sqrt(residual.length) || 1);
    residuals.forEach((residual, lane) => {
      for (let i = 0, scale = 1 / sizes[lane]; i < residual.length; i++) r[LANES * i + lane] = scale * residual[i];
    });
    steps.fill(0);
    kernels.precondition();
    const rho = [...sums];
    const scaled = goals.map((goal, lane) => (goal * unit) / sizes[lane] ** 2);
    const limits = scaled.map((goal, lane) => Math.max(goal / 2, REACH * rho[lane]));
    let active = range(goals.length).filter((lane) => !(rho[lane] <= scaled[lane]));
    if (active.length === 0) return 0;
    kernels.advance();
    let iterations = 0;
    for (; active.length > 0 && iterations < most; iterations++) {
      kernels.multiply();
      steps.fill(0);
      for (const lane of active) steps[lane] = sums[lane] > 0 ? rho[lane] / sums[lane] : 0;
      kernels.precondition();
      active = active.filter((lane) => steps[lane] > 0 && sums[lane] > limits[lane]);
      for (const lane of active) {
        steps[LANES + lane] = sums[lane] / rho[lane];
        rho[lane] = sums[lane];
      }
      kernels.advance();
    }
    solutions.forEach((solution, lane) => {
      for (let i = 0, scale = sizes[lane] / unit; i < solution.length; i++) solution[i] += scale * x[LANES * i + lane];
    });
    return iterations;
  }
}

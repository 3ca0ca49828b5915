import { type Pattern, seededRandom } from "voigt/core";

const SAMPLES = 12;
/** In cells. */
const [NEAR, FAR] = [2, 5];
/** Walls of one or two cells show 2 to 2.7, and solids about 3. */
const FLATTEST_SOLID = 2.72;

/** The exponent with which the block rows around one grow in number with the distance. */
function dimensionAt({ start, columns }: Pattern, seed: number, marks: Uint8Array, stamp: number): number {
  const queue = [seed];
  marks[seed] = stamp;
  let near = 1;
  for (let step = 1, head = 0; step <= FAR; step++) {
    for (const end = queue.length; head < end; head++) {
      for (let k = start[queue[head]], last = start[queue[head] + 1]; k < last; k++) {
        if (marks[columns[k]] === stamp) continue;
        marks[columns[k]] = stamp;
        queue.push(columns[k]);
      }
    }
    if (step === NEAR) near = queue.length;
  }
  return Math.log(queue.length / near) / Math.log((FAR + 0.5) / (NEAR + 0.5));
}

/** Whether a mesh is only a few cells thick wherever it is sampled. */
export function isThinWalled(pattern: Pattern): boolean {
  const marks = new Uint8Array(pattern.start.length - 1);
  const random = seededRandom(1);
  for (let stamp = 1; stamp <= SAMPLES; stamp++)
    if (dimensionAt(pattern, Math.floor(marks.length * random()), marks, stamp) > FLATTEST_SOLID) return false;
  return true;
}

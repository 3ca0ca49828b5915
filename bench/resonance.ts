// A whole resonance curve, with its stability and its checks, beside five of its points integrated to steady state.
import { readFileSync } from "node:fs";
import { type CurveResult, run, type RunRecord } from "voigt";
import { packagePath } from "voigt/core";
import { parse } from "yaml";
import { target } from "./support/report.js";

/** Multiples of the lowest frequency at which a motion from rest settles on the branch's small solution. */
const RATIOS = [0.6, 0.7, 1.15, 1.4, 1.9];
const STEPS_PER_PERIOD = 40;
/** The starting transient decays as exp(−ζ ω t), and a point is steady once this share of it is left. */
const LEFT = 0.01;

const example = parse(readFileSync(packagePath("examples", "cnt-beam-resonance.yaml"), "utf8"));
const { perfect, modes, forced } = example.analyses;

async function measure(analysis: object, load: object = {}): Promise<{ record: RunRecord; seconds: number }> {
  const model = {
    ...example,
    loads: [{ ...example.loads[0], ...load }],
    analyses: { perfect, modes, forced: analysis },
  };
  const before = process.cpuUsage();
  const record = await run({ ...model, outputs: { omega: "modes.angularFrequency[1]" } }, { threads: 1 });
  const { user, system } = process.cpuUsage(before);
  return { record, seconds: (user + system) / 1e6 };
}

const valuesOf = (curve: unknown, name: string): readonly number[] =>
  (curve as CurveResult).series.find((series) => series.name === name)!.values;

const whole = await measure(forced);
const omega = whole.record.outputs.omega.value;
const points = valuesOf(whole.record.analyses.forced.results.curve, "amplitude").length;
console.log(`The whole curve, ${points} points: ${whole.seconds.toFixed(2)} s of CPU`);

let [integrating, worst] = [0, 0];
for (const ratio of RATIOS) {
  const periods = Math.ceil((ratio * Math.log(1 / LEFT)) / (2 * Math.PI * example.parameters.damping));
  const { record, seconds } = await measure(
    {
      type: "transient",
      largeDeformation: true,
      duration: (2 * Math.PI * periods) / (ratio * omega),
      steps: periods * STEPS_PER_PERIOD,
      frames: 1,
      record: { w: "at(displacement.z, [L / 2])" },
    },
    { amplitude: `cos(${ratio * omega} * t)` },
  );
  const settled = Math.max(
    ...valuesOf(record.analyses.forced.results.history, "w").slice(-STEPS_PER_PERIOD).map(Math.abs),
  );
  const point = await measure({ ...forced, type: "force-response", angularFrequency: ratio, stability: false });
  const balanced = valuesOf(point.record.analyses.forced.results.curve, "amplitude").at(-1)!;
  console.log(
    `At ${ratio} times the lowest frequency, ${periods} periods: ${seconds.toFixed(2)} s of CPU, and ${(settled / balanced).toFixed(3)} of the balanced amplitude`,
  );
  integrating += seconds;
  worst = Math.max(worst, Math.abs(settled / balanced - 1));
}
target("The curve's time over that of five points", whole.seconds / integrating, "at most", 1);
target("The largest difference in amplitude", worst, "at most", 0.05);

import { type FieldResult, ModelError, run, type RunRecord, type TableResult, VoigtError } from "voigt";
import { answerOfCalculix } from "./answers.js";

export interface Outcome {
  readonly verdict: "agrees" | "refused" | "warned" | "stopped" | "unchecked" | "differs" | "crashed";
  readonly detail: string;
}

/**
 * ccx prints seven digits. It stops Newton's method at half a percent of the mean force, finds buckling factors to the
 * accuracy that the deck names, and takes few increments through plasticity of another finite-strain theory.
 */
const TOLERANCES = { linear: 1e-4, buckling: 1e-3, nonlinear: 5e-3, plastic: 2e-2 };

function toleranceOf({ problem: { data } }: RunRecord, type: string): number {
  const some = (entries: object, test: (entry: Record<string, unknown>) => unknown): boolean =>
    Object.values(entries).some(test);
  if (some(data.materials, (material) => material.type === "plastic")) return TOLERANCES.plastic;
  if (some(data.analyses, (analysis) => analysis.largeDeformation)) return TOLERANCES.nonlinear;
  return type === "buckling" ? TOLERANCES.buckling : TOLERANCES.linear;
}

/** The largest difference at any node, relative to the largest value. */
function fieldError({ view, frames }: FieldResult, answer: Map<number, number[]>, floor: number): number {
  const values = frames.at(-1)!;
  const width = values.length / view.nodes.length;
  let [worst, largest] = [0, floor];
  view.mesh.nodeTags.forEach((tag, point) => {
    const theirs = answer.get(tag)?.slice(0, width) ?? [NaN];
    worst = Math.max(worst, Math.hypot(...theirs.map((value, k) => value - values[point * width + k])));
    largest = Math.max(largest, Math.hypot(...theirs));
  });
  return worst / largest;
}

/** The largest relative difference of any mode. A rigid mode, at zero, is measured against the highest. */
function modeError({ values }: TableResult, answer: Map<number, number[]>): number {
  return Math.max(
    ...[...answer].map(
      ([mode, [theirs]]) =>
        Math.abs(values[mode - 1] - theirs) /
        (values[mode - 1] > 1e-3 * values.at(-1)! ? Math.abs(theirs) : values.at(-1)!),
    ),
  );
}

export async function compare(file: string, deck: string): Promise<Outcome> {
  let record: RunRecord;
  try {
    record = await run(file, { threads: 1 });
  } catch (error) {
    if (!(error instanceof VoigtError)) return { verdict: "crashed", detail: String((error as Error).stack) };
    if (!(error instanceof ModelError && error.code === "unsupported-card"))
      return { verdict: "stopped", detail: error.message };
    return {
      verdict: "refused",
      detail: [...error.message.matchAll(/:\d+: (.*)/g)].map((match) => match[1]).join("; "),
    };
  }
  const { type, results } = Object.values(record.analyses).at(-1)!;
  const { nodeTags, size } = record.problem.mesh;
  const answer = answerOfCalculix(
    deck,
    type,
    nodeTags.reduce((a, b) => Math.max(a, b)),
  );
  if (answer.size === 0) return { verdict: "unchecked", detail: "ccx gives no answer" };
  const table = (results.frequency ?? results.factor) as TableResult;
  const field = (type === "heat" ? results.temperature : results.displacement) as FieldResult;
  const error =
    type === "modal" || type === "buckling" ? modeError(table, answer) : fieldError(field, answer, 1e-12 * size);
  const detail = `${type}, ${error.toExponential(1)}`;
  if (error <= toleranceOf(record, type)) return { verdict: "agrees", detail };
  const warning = record.warnings.find((text) => text.includes("CalculiX"));
  return warning ? { verdict: "warned", detail: `${detail}. ${warning}` } : { verdict: "differs", detail };
}

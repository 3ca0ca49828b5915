// The entry of a sweep's process: it reads the model and loads the plugins once, then runs the cases that it is sent.
import { Environment, open, Problem, runProblem, summaryOf, unitOf, VoigtError } from "voigt";
import type { Case } from "./cases.js";
import type { Order } from "./pool.js";
import { CASE_VERSION, fingerprintOf, Inputs, type StoredCase } from "./store.js";

function numbersOf({ scope }: Problem, set: Case["set"]): StoredCase["numbers"] {
  const numbers = Object.keys(set)
    .filter((name) => !scope.isWord(name))
    .map((name) => {
      const { value, units } = scope.lookUp(name);
      return [name, { value: value.value, unit: typeof units === "string" ? "" : unitOf(units) }];
    });
  return Object.fromEntries(numbers);
}

const failureOf = (error: unknown): StoredCase["failure"] =>
  error instanceof VoigtError
    ? { message: error.message, status: error.status }
    : { message: `This is a bug in Voigt or in a plugin. ${(error as Error)?.stack ?? error}`, status: 1 };

async function runnerOf({ file, options }: Order): Promise<(set: Case["set"]) => Promise<StoredCase>> {
  const base = await open(file, options);
  const fingerprint = fingerprintOf(base);
  const inputs = new Inputs(base.model.folder);
  return async (set) => {
    // Each case has warnings and threads of its own, and shares only the parsed formulas.
    const environment = new Environment(base.environment.modules, base.environment.options);
    let outcome: Pick<StoredCase, "numbers" | "run" | "failure"> = { numbers: {} };
    try {
      const problem = new Problem(environment, base.model, set, { parsed: base.remembered.parsed, memos: new Map() });
      outcome = { numbers: numbersOf(problem, set) };
      const record = await runProblem(problem);
      outcome = { ...outcome, run: summaryOf(record), failure: record.failure && failureOf(record.failure) };
    } catch (error) {
      outcome = { ...outcome, failure: failureOf(error) };
    } finally {
      environment.close();
    }
    return { voigtCase: CASE_VERSION, fingerprint, inputs: inputs.record(environment.inputs), set, ...outcome };
  };
}

let runner: ReturnType<typeof runnerOf> | undefined;
process.on("message", async (order: Order) => {
  const stored = await (await (runner ??= runnerOf(order)))(order.set);
  process.send!(stored, (error: Error | null) => error && process.exit());
});
process.on("disconnect", () => process.exit());

import { type Entry, ModelError } from "voigt/core";
import type { Card } from "../inp/cards.js";
import type { PlacedCard } from "../inp/instances.js";
import type { Deck } from "./deck.js";

const PROCEDURES = {
  STATIC: "static",
  DYNAMIC: "transient",
  FREQUENCY: "modal",
  BUCKLE: "buckling",
  HEATTRANSFER: "heat",
} as const;
const MOST_MODES = 10_000;
const MOST_INCREMENTS = 1_000_000;
const [FEWEST_STEPS, FRAMES] = [100, 10];

export interface Step {
  /** From 1; what comes before the steps has 0. */
  readonly index: number;
  readonly name: string;
  readonly card: Card;
  readonly procedure: Card;
  readonly type: (typeof PROCEDURES)[keyof typeof PROCEDURES];
  readonly cards: readonly PlacedCard[];
  /** The total time at its start, and its own length. */
  readonly start: number;
  readonly duration: number;
}

/** The steps, and the cards before them. */
export function splitSteps({ mesh }: Deck, file: string): { before: PlacedCard[]; steps: Step[] } {
  const before: PlacedCard[] = [];
  const steps: Step[] = [];
  let open: PlacedCard[] | undefined;
  let start = 0;
  for (const placed of mesh.cards) {
    const { keyword } = placed.card;
    if (keyword === "STEP" && open) break;
    if (keyword === "STEP") open = [];
    (open ?? before).push(placed);
    if (keyword !== "ENDSTEP" || !open) continue;
    const { card } = open[0];
    const [procedure, second] = open.map((own) => own.card).filter((own) => Object.hasOwn(PROCEDURES, own.keyword));
    if (!procedure) throw card.fail("It has no *STATIC, *DYNAMIC, *FREQUENCY, *BUCKLE or *HEAT TRANSFER.");
    if (second) throw second.fail(`The step already has ${procedure.title}.`);
    const type = PROCEDURES[procedure.keyword as keyof typeof PROCEDURES];
    const rows = procedure.rows();
    const duration = type === "modal" || type === "buckling" ? 0 : (rows.next() && rows.number(1, 1)) || 1;
    const index = steps.length + 1;
    steps.push({ index, name: `step${index}`, card, procedure, type, cards: open, start, duration });
    start += duration;
    open = undefined;
  }
  if (open) throw open[0].card.fail("It has no *END STEP. The file may be cut short.");
  if (steps.length === 0)
    throw new ModelError(
      "bad-deck",
      'It has no *STEP, so there is nothing to run. A model file can use it as its "mesh".',
    ).at(file);
  return { before, steps };
}

function modeCount({ procedure }: Step): number {
  const rows = procedure.firstRow();
  const count = rows.integer(0);
  if (count < 1 || count > MOST_MODES) throw rows.fail(`It asks for ${count} modes; ask for 1 to ${MOST_MODES}.`);
  return count;
}

/** Whether the deck fixes its increments. A dynamic step does so too if the first is already the longest allowed. */
export function hasEqualIncrements({ type, procedure, duration }: Step): boolean {
  if (procedure.has("DIRECT") || type !== "transient") return procedure.has("DIRECT");
  const rows = procedure.rows();
  return rows.next() && rows.number(0, 0) >= Math.min(duration, rows.number(3, 0) || duration);
}

/** The keys of a step's analysis that its procedure card gives. */
export function procedureKeys(step: Step, isNonlinear: boolean): Entry {
  const { type, procedure, duration } = step;
  if (type === "modal") return { count: modeCount(step), rigid: "keep" };
  if (type === "buckling") return { count: modeCount(step) };
  const rows = procedure.rows();
  const first = (rows.next() && rows.number(0, 0)) || duration;
  const increments = Math.max(1, Math.ceil(duration / first - 1e-6));
  if (increments > MOST_INCREMENTS && hasEqualIncrements(step))
    throw rows.fail(`It asks for over ${MOST_INCREMENTS} increments.`);
  if (type === "transient") {
    const longestStep = Math.min(duration / FEWEST_STEPS, (rows.count > 3 && rows.number(3, 0)) || duration);
    return {
      duration,
      method: "hht",
      ...(procedure.has("ALPHA") && { alpha: procedure.number("ALPHA", 0) }),
      ...(hasEqualIncrements(step) ? { steps: increments, softStart: true } : { longestStep }),
      frames: FRAMES,
    };
  }
  return {
    ...(isNonlinear && duration !== 1 && { duration }),
    ...(isNonlinear && procedure.has("DIRECT") && { increments }),
  };
}

/** What is reported of the last step. */
export function outputsOf(step: Step): Record<string, string> {
  const { type, name } = step;
  if (type === "static" || type === "transient") return { maxDisplacement: `max(norm(${name}.displacement))` };
  if (type === "heat") return { maxTemperature: `max(${name}.temperature)` };
  const [output, result] = type === "modal" ? ["frequency", "frequency"] : ["bucklingFactor", "factor"];
  return Object.fromEntries(
    Array.from({ length: modeCount(step) }, (_, k) => [`${output}${k + 1}`, `${name}.${result}[${k + 1}]`]),
  );
}

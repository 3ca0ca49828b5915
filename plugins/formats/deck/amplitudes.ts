import { suggest } from "voigt/core";
import type { Card } from "../inp/cards.js";
import { byName, type Deck, tableFormula } from "./deck.js";
import type { Step } from "./steps.js";

/** How much of a load or a prescribed value acts in a step: a factor that it ramps to, or else a formula of time. */
export interface Timing {
  readonly factor: number;
  readonly amplitude?: string;
}

/** The timing of one card's rows in its own step and the later ones. */
export type Schedule = (step: Step, followsTime: boolean) => Timing;

const FULL: Timing = { factor: 1 };
const RAMP: Schedule = () => FULL;

function readPoints(card: Card): number[][] {
  const [shiftX, shiftY] = [card.number("SHIFTX", 0), card.number("SHIFTY", 0)];
  const points: number[][] = [];
  const rows = card.firstRow();
  do {
    for (let field = 0; field < rows.count; field += 2) {
      const time = rows.number(field) + shiftX;
      if (time < (points.at(-1)?.[0] ?? -Infinity)) throw rows.fail("The times of an amplitude must rise.");
      points.push([time, rows.number(field + 1) + shiftY]);
    }
  } while (rows.next());
  return points;
}

function valueAt(points: readonly number[][], time: number): number {
  const next = points.findIndex(([t]) => t > time);
  if (next <= 0) return points.at(next)![1];
  const [[t0, a0], [t1, a1]] = [points[next - 1], points[next]];
  return a0 + ((a1 - a0) * (time - t0)) / (t1 - t0);
}

/** Returns the schedule of a card of loads or supports in a step, or before the steps. */
export function readAmplitudes({ mesh, refusals }: Deck): (card: Card, own?: Step) => Schedule {
  const named = byName(mesh.all("AMPLITUDE").map(({ card }) => card));
  return (card, own) => {
    if (!card.has("AMPLITUDE")) return RAMP;
    const definition = named.get(card.word("AMPLITUDE"));
    if (!definition)
      throw card.fail(
        `There is no amplitude "${card.name("AMPLITUDE")}". ${suggest(card.word("AMPLITUDE"), named.keys())}`,
      );
    if (own?.duration === 0) refusals.add(card.place, `${card.title}, AMPLITUDE in a step that has no time`);
    const delay = card.number("TIMEDELAY", 0);
    const points = readPoints(definition).map(([time, value]) => [time + delay, value]);
    const isTotal = definition.word("TIME") === "TOTALTIME";
    let last: Step | undefined = own;
    return (step, followsTime) => {
      last ??= step;
      // An amplitude in step time stays, in later steps, where its own step left it.
      if (!isTotal && step !== last) return { factor: valueAt(points, last.duration) };
      const start = isTotal ? step.start : 0;
      if (!followsTime) return { factor: valueAt(points, start + step.duration) };
      return {
        factor: 1,
        amplitude: tableFormula(
          "t",
          points.map(([time, value]) => [time - start, value]),
        ),
      };
    };
  };
}

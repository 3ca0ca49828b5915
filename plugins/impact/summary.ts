import { type Result, scalarResult, type Tracker } from "voigt/core";

export const SERIES: Tracker["series"] = [
  { name: "force", dimension: "force" },
  { name: "indentation", dimension: "length" },
  { name: "dent", dimension: "length" },
  { name: "deflection", dimension: "length" },
  { name: "speed", dimension: "speed" },
];

const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

/** When each contact begins and ends. The force fades long before the bodies part, so the indentation tells. */
function contactsOf(time: readonly number[], depth: readonly number[]): { from: number; to: number }[] {
  const contacts = depth[0] > 0 ? [{ from: 0, to: Infinity }] : [];
  for (let k = 1; k < time.length; k++) {
    if (depth[k] > 0 === depth[k - 1] > 0) continue;
    const when = time[k - 1] + ((time[k] - time[k - 1]) * depth[k - 1]) / (depth[k - 1] - depth[k]);
    if (depth[k] > 0) contacts.push({ from: when, to: Infinity });
    else contacts.at(-1)!.to = when;
  }
  return contacts;
}

/** What the run has not seen to its end is left out, with a warning. */
export function summaryOf(
  time: readonly number[],
  [force, indentation, dent, deflection, speed]: readonly (readonly number[])[],
  mass: number,
  warn: (message: string) => void,
): Record<string, Result> {
  const contacts = contactsOf(
    time,
    indentation.map((value, k) => value - dent[k]),
  );
  const [first] = contacts;
  const isApart = contacts.at(-1)?.to !== Infinity;
  if (!first) warn("never touches the structure.");
  else if (first.to === Infinity) warn("is still in its first contact at the end, so it has no duration or rebound.");
  return {
    contacts: scalarResult(contacts.length),
    peakForce: scalarResult(greatest(force), "force"),
    peakIndentation: scalarResult(greatest(indentation), "length"),
    peakDeflection: scalarResult(greatest(deflection), "length"),
    permanentIndentation: scalarResult(dent.at(-1)!, "length"),
    ...(first?.to < Infinity && {
      firstPeakForce: scalarResult(greatest(force.filter((_, k) => time[k] <= first.to)), "force"),
      contactDuration: scalarResult(first.to - first.from, "time"),
    }),
    ...(isApart && {
      reboundSpeed: scalarResult(-speed.at(-1)!, "speed"),
      absorbedEnergy: scalarResult((mass * (speed[0] ** 2 - speed.at(-1)! ** 2)) / 2, "energy"),
    }),
  };
}

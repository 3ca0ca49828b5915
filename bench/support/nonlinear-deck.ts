import { readFileSync, writeFileSync } from "node:fs";

/** Turns a deck's linear static step into one of large deformation in equal increments. */
export function makeNonlinear(deck: string, increments: number): string {
  const linear = readFileSync(deck, "latin1");
  const nonlinear = linear.replace(
    /^\*STEP.*\n\*STATIC.*$/m,
    `*STEP, NLGEOM, INC=${increments + 1}\n*STATIC, DIRECT\n${1 / increments}, 1.`,
  );
  if (nonlinear === linear) throw new Error(`${deck} has no static step.`);
  // Results at the end only, as Voigt writes its stresses.
  writeFileSync(deck, nonlinear.replace(/^\*(NODE|EL) FILE$/gm, `$&, FREQUENCY=${increments}`), "latin1");
  return deck;
}

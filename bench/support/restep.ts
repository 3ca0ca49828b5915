import { readFileSync, writeFileSync } from "node:fs";

/** Gives a deck's linear static step another procedure, of equal increments. */
export function restep(deck: string, increments: number, procedure: string, stepOptions = ""): string {
  const linear = readFileSync(deck, "latin1");
  const changed = linear.replace(/^\*STEP.*\n\*STATIC.*$/m, `*STEP${stepOptions}, INC=${increments + 1}\n${procedure}`);
  if (changed === linear) throw new Error(`${deck} has no static step.`);
  // CalculiX writes results at the end only. So does Voigt its stresses, besides frames of the displacement.
  writeFileSync(deck, changed.replace(/^\*(NODE|EL) FILE$/gm, `$&, FREQUENCY=${increments}`), "latin1");
  return deck;
}

/** Large deformation in equal increments. */
export const makeNonlinear = (deck: string, increments: number): string =>
  restep(deck, increments, `*STATIC, DIRECT\n${1 / increments}, 1.`, ", NLGEOM");

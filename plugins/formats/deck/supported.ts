import type { Card } from "../inp/cards.js";
import { deckElement } from "./elements.js";
import type { Refusals } from "./refusals.js";

/** Where a card may stand: before the first step, inside a step, or in either place. */
type Zone = "model" | "step" | "both";

const TIMED = "AMPLITUDE TIMEDELAY OP=NEW|MOD";
const THERMAL_TYPES = "TYPE=ISO(TROPIC)?|ORTHO(TROPIC)?|ANISO(TROPIC)?";

/**
 * Every card that is read, with its parameters and the values that they may have. Those that only steer another
 * program's solver, such as SOLVER and INC, are here too, since they leave the answer alone.
 */
const CARDS: Readonly<Record<string, readonly [Zone, string, labels?: RegExp]>> = {
  NODE: ["model", "NSET INPUT SYSTEM=R|C"],
  ELEMENT: ["model", "TYPE ELSET INPUT"],
  NSET: ["both", "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED"],
  ELSET: ["both", "ELSET GENERATE INSTANCE INTERNAL UNSORTED"],
  SURFACE: ["both", "NAME TYPE=ELEMENT|NODE INTERNAL"],
  PART: ["model", "NAME"],
  ASSEMBLY: ["model", "NAME"],
  INSTANCE: ["model", "NAME PART"],
  ENDPART: ["model", ""],
  ENDASSEMBLY: ["model", ""],
  ENDINSTANCE: ["model", ""],
  SYSTEM: ["model", ""],
  MATERIAL: ["model", "NAME"],
  ELASTIC: ["model", `${THERMAL_TYPES}|ENGINEERINGCONSTANTS`],
  PLASTIC: ["model", "HARDENING=ISOTROPIC"],
  HYPERELASTIC: ["model", "NEOHOOKE MOONEY-RIVLIN POLYNOMIAL REDUCEDPOLYNOMIAL N=1"],
  DENSITY: ["model", ""],
  EXPANSION: ["model", `${THERMAL_TYPES} ZERO`],
  CONDUCTIVITY: ["model", THERMAL_TYPES],
  SPECIFICHEAT: ["model", ""],
  ORIENTATION: ["model", "NAME DEFINITION=COORDINATES SYSTEM=R(ECTANGULAR)?|C(YLINDRICAL)?"],
  SOLIDSECTION: ["model", String.raw`ELSET MATERIAL ORIENTATION CONTROLS OFFSET=0\.?0*`],
  SHELLSECTION: [
    "model",
    String.raw`ELSET MATERIAL ORIENTATION COMPOSITE SYMMETRIC LAYUP CONTROLS OFFSET=[-+]?0*\.?0*(E.*)?`,
  ],
  TRANSFORM: ["model", "NSET TYPE=R|C"],
  EQUATION: ["model", "INPUT"],
  AMPLITUDE: ["both", "NAME INPUT DEFINITION=TABULAR TIME=STEPTIME|TOTALTIME VALUE=RELATIVE SHIFTX SHIFTY"],
  INITIALCONDITIONS: ["model", "TYPE=TEMPERATURE"],
  RESTART: ["both", "WRITE FREQUENCY OVERLAY NUMBERINTERVAL TIMEMARKS"],
  STEP: ["both", "NAME INC INCF PERTURBATION NLGEOM=|YES|NO AMPLITUDE=RAMP UNSYMM EXTRAPOLATION"],
  ENDSTEP: ["step", ""],
  STATIC: ["step", "SOLVER DIRECT="],
  DYNAMIC: ["step", "SOLVER DIRECT= ALPHA"],
  FREQUENCY: ["step", "SOLVER STORAGE EIGENSOLVER NORMALIZATION SIM ACOUSTICCOUPLING"],
  BUCKLE: ["step", "SOLVER EIGENSOLVER"],
  HEATTRANSFER: ["step", "STEADYSTATE SOLVER DIRECT= DELTMX"],
  BOUNDARY: ["both", `${TIMED} FIXED TYPE=DISPLACEMENT`],
  CLOAD: ["step", TIMED],
  CFLUX: ["step", TIMED],
  TEMPERATURE: ["step", TIMED],
  DLOAD: ["step", TIMED, /^(P[1-6]?|GRAV|CENTRIF|B[XYZ])$/],
  DSLOAD: ["step", TIMED, /^P$/],
  DFLUX: ["step", TIMED, /^(S[1-6]?|BF)$/],
  DSFLUX: ["step", TIMED, /^S$/],
  FILM: ["step", TIMED, /^F[1-6]?$/],
  SFILM: ["step", TIMED, /^F$/],
};

/** Titles, output requests and solver settings. */
const PASSED_OVER = new Set(
  `HEADING PREPRINT NODEPRINT ELPRINT NODEFILE ELFILE FACEPRINT SECTIONPRINT CONTACTPRINT CONTACTFILE OUTPUT NODEOUTPUT
  ELEMENTOUTPUT CONTACTOUTPUT ENERGYOUTPUT ENERGYPRINT ENERGYFILE MONITOR PRINT FILEFORMAT TIMEPOINTS CONTROLS
  SECTIONCONTROLS PHYSICALCONSTANTS END`.split(/\s+/),
);
/** No keyword of CalculiX or Abaqus, though old preprocessors write it. CalculiX skips it with a warning. */
const OBSOLETE = "MEMBRANE";

/** Lines beyond these would be passed over, and are often the data of a card that has lost its keyword. */
// prettier-ignore
const MOST_LINES: Readonly<Record<string, number>> = {
  MATERIAL: 0, ENDSTEP: 0, STEP: 1, STATIC: 1, DYNAMIC: 1, FREQUENCY: 1, BUCKLE: 1, HEATTRANSFER: 1, SOLIDSECTION: 1, TRANSFORM: 1, ORIENTATION: 2,
};

const RULES = new Map(
  Object.entries(CARDS).map(([keyword, [zone, text, labels]]) => {
    const pairs = text.split(" ").map((item) => item.split("="));
    const values = new Map(pairs.map(([name, pattern = ".*"]) => [name, new RegExp(`^(${pattern})$`)]));
    return [keyword, { zone, values, labels }];
  }),
);

/** Cards that are not what they seem unless a parameter is there. */
function lacks(card: Card): string | undefined {
  if (card.keyword === "HEATTRANSFER" && !card.has("STEADYSTATE")) return "without STEADY STATE";
  if (card.keyword === "INITIALCONDITIONS" && !card.has("TYPE")) return "without TYPE";
  return undefined;
}

/** Refuses every card, parameter, element type and load label that is not read. Returns the cards that matter. */
export function screenCards(cards: readonly Card[], refusals: Refusals, warn: (message: string) => void): Card[] {
  let zone: Zone | "between" = "model";
  return cards.filter((card) => {
    const { keyword, title, place } = card;
    if (keyword === OBSOLETE)
      warn(`${place.file}:${place.line}: ${title} is no card of CalculiX or Abaqus, and is skipped.`);
    if (keyword === OBSOLETE || PASSED_OVER.has(keyword)) return false;
    const refuse = (what: string): void => refusals.add(place, `${title}${what}`);
    const rule = RULES.get(keyword);
    if (!rule) {
      refuse("");
      return false;
    }
    const isMisplaced = rule.zone === "both" ? keyword === "BOUNDARY" && zone === "between" : rule.zone !== zone;
    if (isMisplaced) refuse(rule.zone === "model" ? " after the first *STEP" : " outside a step");
    if (keyword === "STEP" || keyword === "ENDSTEP") zone = keyword === "STEP" ? "step" : "between";
    for (const name of card.parameters.keys()) {
      const value = card.word(name);
      if (!rule.values.get(name)?.test(value))
        refuse(`, ${name}${value && rule.values.has(name) ? `=${value}` : ""}`.slice(0, 80));
    }
    for (let rows = card.rows(), left = MOST_LINES[keyword]; left !== undefined && rows.next(); left--)
      if (left === 0) refusals.add(rows.place, `${title} with more lines of data than ${MOST_LINES[keyword]}`);
    if (lacks(card)) refuse(` ${lacks(card)}`);
    if (keyword === "ELEMENT" && card.has("TYPE") && !deckElement(card.word("TYPE")))
      refuse(`, TYPE=${card.word("TYPE")}`);
    for (const rows = card.rows(); rule.labels && rows.next();)
      if (!rule.labels.test(rows.word(1)))
        refusals.add(rows.place, `${title} of the kind "${rows.word(1).slice(0, 20)}"`);
    return true;
  });
}

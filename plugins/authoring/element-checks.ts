import {
  CELL_TYPES,
  elements,
  type Entry,
  largestMagnitude,
  type Mesh,
  ModelError,
  type Problem,
  type System,
  systemOf,
} from "voigt/core";
import {
  modesFault,
  objectivityFault,
  patchFault,
  residualOf,
  someState,
  tangentFault,
  TOLERANCE,
  unitsFault,
} from "./element-faults.js";
import { type Checks, type Finding, inOtherUnits, misfit, OTHER_UNITS, percent, runChecks } from "./finding.js";
import { patchOf, renumbered } from "./patch.js";

const EXTRAS = { density: 1600, conductivity: [9, 2, 3] };
/** Tried in turn, for an element whose example names no material. */
const MATERIALS = [
  {
    type: "orthotropic",
    E1: 14e9,
    E2: 5e9,
    E3: 7e9,
    nu12: 0.3,
    nu13: 0.2,
    nu23: 0.35,
    G12: 3e9,
    G13: 4e9,
    G23: 2e9,
    orientation: { axis1: [3, 1, -2], axis2: [1, 2, 1] },
    ...EXTRAS,
  },
  { type: "isotropic", E: 14e9, nu: 0.3, ...EXTRAS },
];

/** A free patch of the element. */
type Build = (finite: boolean, mesh?: Mesh, convert?: boolean) => System;

function elementChecks(build: Build, mesh: Mesh): Checks {
  /** An element may rightly refuse large deformation, or a mesh in another order. */
  const ifOffered = (
    make: () => System,
    check: (system: System) => string | false | undefined,
  ): string | false | undefined => {
    let system: System;
    try {
      system = make();
    } catch (error) {
      if (error instanceof ModelError) return false;
      throw error;
    }
    return check(system);
  };
  return {
    "no force at rest"() {
      const system = build(false);
      return (
        largestMagnitude(residualOf(system, system.start)) >
          1e-9 * largestMagnitude(residualOf(system, someState(system, 0.01, 1))) &&
        "There is force in the undeformed state. Look for a constant in the strain."
      );
    },
    tangent: () => tangentFault(build(false)) ?? ifOffered(() => build(true), tangentFault),
    "rigid and spurious modes": () => modesFault(build(false)),
    "patch test": () => patchFault(build(false), mesh),
    objectivity: () =>
      ifOffered(
        () => build(true),
        (system) => objectivityFault(system, mesh),
      ),
    "node numbering"() {
      const system = build(false);
      const u = someState(system, 1e-3, 4);
      return ifOffered(
        () => build(false, renumbered(mesh)),
        (other) => {
          const error = misfit(residualOf(other, u), residualOf(system, u));
          return (
            error > TOLERANCE &&
            `Listing each cell's nodes from another corner changes the forces by ${percent(error)}. Look for axes taken from the first edge, or a rule that lacks the cell's symmetry.`
          );
        },
      );
    },
    units: () => unitsFault(build(false), build(false, mesh.scaled(OTHER_UNITS.length), true)),
  };
}

/** Checks an element, given as a part's entry, on a small free patch of every kind of cell that it takes. */
export function checkElement(problem: Problem, entry: Entry, cells?: readonly string[]): Finding[] {
  const subject = `element ${String(entry.element)}`;
  const findings: Finding[] = [];
  const built = runChecks(subject, {
    builds() {
      const { dimensions, physics } = problem.create(elements, entry, { problem });
      let refusal: string | undefined;
      for (const type of CELL_TYPES.filter(
        ({ dimension, name }) => dimension > 0 && dimensions.includes(dimension) && (cells?.includes(name) ?? true),
      )) {
        const attempts = [false, true].flatMap((regular) => MATERIALS.map((material) => ({ regular, material })));
        attempts.some(({ regular, material }) => {
          const patch = patchOf(problem, type, regular);
          const build: Build = (finite, mesh = patch, convert = false) => {
            const variant = problem.variant({ set: {}, data: { parts: [{ material, ...entry }] }, mesh });
            return systemOf(convert ? inOtherUnits(variant) : variant, { physics, finite });
          };
          try {
            build(false);
          } catch (error) {
            if (!(error instanceof ModelError)) throw error;
            refusal = error.message;
            return false;
          }
          return findings.push(...runChecks(`${subject} on ${type.name}`, elementChecks(build, patch)));
        });
      }
      return findings.length === 0 && `It takes no cell of a test patch. ${refusal ?? ""}`;
    },
  });
  return [...built, ...findings];
}

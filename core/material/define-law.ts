import type { z } from "zod";
import {
  type ConstitutiveLaw,
  LawPoint,
  type Material,
  materialKeys,
  materials,
  type Property,
} from "../contracts/material.js";
import { brief, ModelError } from "../errors.js";
import { Formula } from "../formula/formula.js";
import type { Definition } from "../container/plugin.js";
import { VOIGT_PAIRS } from "../symbolic/tensor.js";
import { hooke } from "./hooke.js";
import { uniformProperty, valueOf } from "./properties.js";
import { type HistoryKinds, type LawStatement, tracedLaw } from "./traced-law.js";

/** A law's stiffness in its undeformed state, which beams, plates, cells and linear analyses use. */
export function stiffnessAtRest(law: ConstitutiveLaw, uniform: boolean): Property {
  const at = new LawPoint(law);
  const places = VOIGT_PAIRS.map(([i, j]) => 3 * i + j);
  const stiffness: Property = {
    size: 36,
    uniform: false,
    at(point, out) {
      at.point.values.set(point.values);
      law.evaluate(at);
      for (let m = 0; m < 6; m++) for (let n = 0; n < 6; n++) out[6 * m + n] = at.tangent[9 * places[m] + places[n]];
    },
  };
  return uniform ? uniformProperty(valueOf(stiffness)) : stiffness;
}

/** Whether any formula among some parameters varies from point to point. */
export function varies(value: unknown): boolean {
  return value instanceof Formula
    ? value.constant === undefined
    : typeof value === "object" && value !== null && Object.values(value).some(varies);
}

function requireStressFree(law: ConstitutiveLaw): void {
  const at = new LawPoint(law);
  law.evaluate(at);
  const [stress, stiffness] = [at.stress, at.tangent].map((values) => Math.max(...values.map(Math.abs)));
  if (!Number.isFinite(stress + stiffness))
    throw new ModelError(
      "bad-law",
      "The law has no finite stress or tangent in the undeformed state. Look for the root or norm of something that is zero there.",
    );
  if (stress > 1e-9 * stiffness) {
    throw new ModelError(
      "bad-law",
      `The law has a stress of ${brief(stress)} in the undeformed state. An energy in I1 needs a term such as −μ ln J to balance it, or the isochoric invariant J^(−2/3) I1.`,
    );
  }
}

/** A material from a law. In an analysis without large deformation, a finite-strain elastic law is its stiffness at rest. */
export function materialOfLaw(law: ConstitutiveLaw, uniform: boolean): Material {
  if (uniform) requireStressFree(law);
  const stiffness = stiffnessAtRest(law, uniform);
  return {
    properties: { stiffness },
    prefersFinite: law.finite,
    law: (finite) => (law.finite && !finite && law.history.length === 0 ? hooke(stiffness, false) : law),
  };
}

/** Declares a material by its energy or stress. It gets density, expansion and orientation like any other. */
export function defineLaw<Shape extends z.ZodRawShape, const Kinds extends HistoryKinds = Record<string, never>>(
  definition: Omit<Definition<Shape, never, never>, "create"> & LawStatement<z.output<z.ZodObject<Shape>>, Kinds>,
): ReturnType<typeof materials.define> {
  return materials.define({
    ...definition,
    create(keys) {
      const own = Object.fromEntries(
        Object.entries(keys).filter(([key]) => key in definition.parameters || !(key in materialKeys)),
      ) as typeof keys;
      return materialOfLaw(tracedLaw(definition, own), !varies(own));
    },
  });
}

import { ModelError, quantity, z } from "voigt/core";

/** The constants of the generalized-alpha method (Chung and Hulbert, 1993). Newmark's has αm = αf = 0. */
export interface Scheme {
  readonly name: string;
  readonly alphaM: number;
  readonly alphaF: number;
  readonly beta: number;
  readonly gamma: number;
  readonly softStart?: boolean;
}

export const schemeKeys = {
  method: z
    .enum(["generalized-alpha", "newmark", "hht"])
    .default("generalized-alpha")
    .describe("The method of integration; hht is that of Hilber, Hughes and Taylor"),
  spectralRadius: quantity("Generalized-alpha: what a step leaves of the fastest motions; 0.9 by default", "none", {
    min: 0,
    max: 1,
  }).optional(),
  beta: quantity("Newmark's β; (γ + 1/2)²/4 by default", "none", { above: 0 }).optional(),
  gamma: quantity("Newmark's γ; 1/2 by default", "none", { min: 0.5 }).optional(),
  alpha: quantity("The α of hht; −0.05 by default", "none", { min: -1 / 3, max: 0 }).optional(),
  softStart: z
    .boolean()
    .optional()
    .describe("With hht: the first acceleration is the mean over a tenth of a step, as in CalculiX"),
};
type Keys = z.output<z.ZodObject<typeof schemeKeys>>;

const OWNERS = {
  spectralRadius: "generalized-alpha",
  beta: "newmark",
  gamma: "newmark",
  alpha: "hht",
  softStart: "hht",
} as const;

function secondOrder(name: string, alphaM: number, alphaF: number): Scheme {
  const gamma = 0.5 - alphaM + alphaF;
  return { name, alphaM, alphaF, gamma, beta: (gamma + 0.5) ** 2 / 4 };
}

export function schemeOf(keys: Keys): Scheme {
  const { method, spectralRadius: rho = 0.9, gamma = 0.5, beta = (gamma + 0.5) ** 2 / 4, alpha = -0.05 } = keys;
  for (const [key, owner] of Object.entries(OWNERS)) {
    if (keys[key as keyof Keys] !== undefined && method !== owner)
      throw new ModelError("bad-value", `"${key}" belongs to "method: ${owner}".`, [key]);
  }
  if (method === "hht") return { ...secondOrder(method, 0, -alpha), softStart: keys.softStart };
  if (method === "generalized-alpha") return secondOrder(method, (2 * rho - 1) / (rho + 1), rho / (rho + 1));
  if (beta < gamma / 2)
    throw new ModelError("out-of-range", "With β below γ/2 the fastest motions of a mesh would grow.", ["beta"]);
  return { name: method, alphaM: 0, alphaF: 0, beta, gamma };
}

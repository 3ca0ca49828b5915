import type { LocalMotion } from "./term.js";

/** How far the loading has gone. */
export interface Instant {
  /** What amplitudes and formulas see as t. */
  readonly time: number;
  /** Takes every load and prescribed value with no amplitude from where it started, at 0, to its own value, at 1. */
  readonly factor: number;
  /** Values for the drivers that constraints name. */
  readonly drivers?: Readonly<Record<string, number>>;
}

export const FULL_LOAD: Instant = { time: 1, factor: 1 };

/** Vectors over all the unknowns. The system reuses them at its next assembly. */
export interface Forces {
  /** Internal less external force. In equilibrium it is the reaction on held unknowns, and zero on the others. */
  readonly residual: Float64Array;
  readonly external: Float64Array;
  /** The sum of the sizes of all that went into each residual, which is the scale of its round-off. */
  readonly magnitude: Float64Array;
  /** The unconstrained matrix times `direction`, if one was given. */
  readonly product: Float64Array;
  readonly energy: number;
}

/** Where an analysis ended, for another to start from. */
export interface State {
  readonly physics: string;
  readonly finite: boolean;
  readonly time: number;
  readonly u: Float64Array;
  /** After a transient: the rates of u, and by their keys the motions of terms that have a tracker. */
  readonly motion?: { readonly velocity: Float64Array; readonly bodies: ReadonlyMap<string, LocalMotion> };
  /** By the keys of terms and of actions. */
  readonly history: ReadonlyMap<string, Float64Array>;
  readonly scales: Readonly<Record<string, number>>;
}

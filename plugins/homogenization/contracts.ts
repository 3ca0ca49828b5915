import type { Matrix } from "ml-matrix";
import { defineContract, type Entry, type Mesh, type Problem, type View } from "voigt/core";
import type { Body } from "./cells/body.js";
import type { Orientation } from "./orientation.js";
import type { Phase } from "./phases.js";
import type { Physics } from "./physics.js";

/** A phase in one orientation. The columns of `axes` are the material's axes; with none they are the cell's. */
export interface Grain {
  readonly phase: number;
  readonly axes?: readonly number[];
}

/** Bodies in a periodic box of grain 0. The whole is then drawn by `stretch` along each axis. */
export interface Packing {
  readonly kind: "bodies";
  /** Endless fibres leave the third side free. */
  readonly size: readonly number[];
  readonly bodies: readonly Body[];
  readonly stretch: readonly number[];
}

/** Layer k is grain k. */
export interface Layers {
  readonly kind: "layers";
  readonly normal: number;
  readonly thicknesses: readonly number[];
}

/** Voxels, with x running fastest. */
export interface Image {
  readonly kind: "image";
  readonly divisions: readonly number[];
  readonly spacing: readonly number[];
  readonly grains: Int32Array;
}

export interface MeshedCell {
  readonly kind: "mesh";
  readonly mesh: Mesh;
  /** The grain of each of the mesh's cells, or −1 where there is nothing. */
  readonly grains: Int32Array;
  /** The three vectors by which it repeats. */
  readonly lattice: readonly (readonly number[])[];
}

/** One periodic cell. */
export interface Cell {
  readonly grains: readonly Grain[];
  readonly geometry: Packing | Layers | Image | MeshedCell;
}

/** A recipe for cells. */
export interface Microstructure {
  /** The matrix, if there is one, is first. */
  readonly phases: readonly Phase[];
  readonly isRandom: boolean;
  /** The share of the volume that each phase should have, if the recipe says. */
  readonly fractions?: readonly number[];
  /** For the estimates: the spheroid that stands for each phase after the first, if all have one. */
  readonly spheroids?: readonly { readonly aspectRatio: number; readonly orientation: Orientation }[];
  realize(seed: number): Cell;
}

export const microstructures = defineContract<Microstructure, { readonly problem: Problem }>("cell");

export interface LocalFields {
  readonly view: View;
  /** The phase of each of the view's parts. */
  readonly phases: readonly number[];
  /** The stress at the view's points, and its integral over each grain divided by the cell's volume. */
  under(loading: readonly number[]): { stress: Float64Array; shares: number[][] };
}

export interface Solution {
  /** The cell's law, twice: from the mean stress, and from the work of one load case on another. */
  readonly mean: Matrix;
  readonly work: Matrix;
  readonly notes: Readonly<Record<string, string | number>>;
}

/** A cell made ready for one method. */
export interface DiscreteCell {
  /** The share of the volume that each grain really has. Voids that are not meshed make up the rest. */
  readonly fractions: readonly number[];
  readonly volume: number;
  /**
   * @param laws One for each grain, in the cell's axes.
   * @param inspect Is lent the local fields, if they are wanted.
   */
  solve(physics: Physics, laws: readonly Matrix[], inspect?: (local: LocalFields) => void): Solution;
  /** Enough of its cells to draw every grain but the matrix. */
  outline(): MeshedCell;
  /** The cell as an ordinary model of the phases' own materials, driven by its mean strain, if the method has one. */
  model?(phases: readonly Phase[]): Problem;
}

export interface Method {
  discretize(cell: Cell): DiscreteCell;
}

export const methods = defineContract<Method, { readonly problem: Problem; readonly solver?: Entry | string }>(
  "method",
);

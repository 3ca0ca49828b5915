// What a report holds: the agreement between the writer and the code in the page.
import type { RunSummary, Stored, StoredResult, Series } from "voigt/core";

/** The index of an array among those packed with a scene. */
export type ArrayId = number;

/** Faces or solid cells of one type. */
export interface Block {
  /** Nodes of each item. */
  readonly size: number;
  /** The item's surface, by its own nodes, three at a time. */
  readonly triangles: readonly number[];
  /** For a face, its outline by its own nodes, two at a time. */
  readonly edges: readonly number[];
  /** For a cell, the weight of each node at its centre. */
  readonly centre: readonly number[];
  readonly part: number;
  /** 32-bit indices of the body's points. */
  readonly nodes: ArrayId;
}

/** A mesh to draw. */
export interface Body {
  readonly points: number;
  /** Single-precision positions, as (x − centre) / size, so that a nanobeam and a dam are drawn alike. */
  readonly positions: ArrayId;
  readonly centre: readonly number[];
  readonly size: number;
  /** Half the bounding box, in the units of `positions`. */
  readonly reach: readonly number[];
  readonly dimension: number;
  /** Whether its cells are pieces of the model's, cut to show a basis of high degree. */
  readonly isSampled: boolean;
  readonly parts: readonly string[];
  readonly faces: readonly Block[];
  /** For the cutting plane. None if the model is too large. */
  readonly cells: readonly Block[];
}

export type Range = readonly [number, number];

export interface Frame {
  /** Its place among the result's frames. */
  readonly index: number;
  /** Over the whole body, for each component and then, for a vector, its magnitude. */
  readonly ranges: readonly Range[];
  /** A 16-bit fraction of its range at every point, for one component after another. */
  readonly values: ArrayId;
}

export interface SceneField {
  readonly analysis: string;
  readonly name: string;
  readonly body: number;
  readonly unit: string;
  readonly components: readonly string[];
  /** For a vector, the axis of each component. */
  readonly axes?: readonly number[];
  readonly isDisplacement: boolean;
  readonly over?: Stored<Series> & { readonly kind: "modes" | "steps" };
  readonly frames: readonly Frame[];
}

export interface ScenePart {
  readonly name: string;
  /** Its other keys, as the model gives them. */
  readonly keys: string;
  readonly cells: readonly { readonly name: string; readonly count: number }[];
  readonly measure: number;
  readonly measureUnit: string;
  readonly mass?: number;
}

export interface SceneAction {
  readonly role: "support" | "load";
  readonly type: string;
  readonly region: string;
  /** Its other keys, as the model gives them. */
  readonly keys: string;
  readonly analyses: readonly string[];
  readonly held: readonly string[];
  readonly resultant?: readonly number[];
  /** Positions, as in its body. */
  readonly places: readonly (readonly number[])[];
  /** A position and the direction of the force there. */
  readonly arrows: readonly (readonly number[])[];
}

/** A mesh with all that the run's analyses put on it. */
export interface SceneModel {
  readonly body: number;
  readonly nodes: number;
  readonly parts: readonly ScenePart[];
  readonly actions: readonly SceneAction[];
}

export interface Scene {
  readonly voigtScene: number;
  readonly usesUnits: boolean;
  readonly materials: readonly { readonly name: string; readonly keys: string }[];
  /** The formula of each output. */
  readonly formulas: Readonly<Record<string, string>>;
  /** What each parameter that is a formula comes to. */
  readonly parameters: readonly (Column & { readonly value: number })[];
  readonly bodies: readonly Body[];
  readonly models: readonly SceneModel[];
  readonly fields: readonly SceneField[];
  /** What was left out to keep the report small. */
  readonly omissions: readonly string[];
  /** The packed arrays follow one another, each deflated by itself, with the bytes of its items in planes. */
  readonly arrays: readonly { readonly bytes: number; readonly itemSize: number }[];
}

export type Curve = Extract<StoredResult, { kind: "curve" }>;
export type Table = Extract<StoredResult, { kind: "table" }>;

export interface Column {
  readonly name: string;
  readonly unit: string;
}

export interface StudyCase {
  readonly label?: string;
  /** The varied parameters as they were given, and then as numbers in SI units or as words. */
  readonly given: readonly string[];
  readonly values: readonly (number | string)[];
  readonly outputs: Readonly<Record<string, number>>;
  /** By `analysis.result`. */
  readonly curves: Readonly<Record<string, Curve>>;
  readonly warnings: readonly string[];
  readonly failure?: string;
}

/** What refining the mesh shows of one output, among cases that differ in nothing else. */
export interface Convergence {
  readonly output: string;
  /** The other varied parameters. */
  readonly group: string;
  readonly verdict: "converging" | "converged" | "oscillating" | "diverging" | "too few cases";
  readonly order?: number;
  readonly extrapolated?: number;
  /** How far the finest value is from the extrapolated one, relative to that. */
  readonly error?: number;
  /** From coarse to fine: the cell size relative to the coarsest, and the output. */
  readonly sizes: readonly number[];
  readonly values: readonly number[];
}

export interface Study {
  readonly voigtSweep: number;
  readonly title?: string;
  readonly model: string;
  readonly fixed: Readonly<Record<string, unknown>>;
  readonly varied: readonly Column[];
  readonly outputs: readonly Column[];
  readonly cases: readonly StudyCase[];
  readonly refinement?: { readonly parameter: string; readonly results: readonly Convergence[] };
}

export type PageData = { readonly run: RunSummary; readonly scene?: Scene } | { readonly study: Study };

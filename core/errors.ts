import { closest, distance } from "fastest-levenshtein";

/** Keys and list positions that lead to a value in a model. */
export type Path = readonly (string | number)[];

/** A failure that is no bug of Voigt's: the command prints its message and exits with its status. */
export abstract class VoigtError extends Error {
  abstract readonly status: number;
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** Bad input. Thrown while an entry is being built, it gains that entry's file and line. */
export class ModelError extends VoigtError {
  readonly status = 2;
  override readonly name = "ModelError";
  /** Whether the message already says where. */
  placed = false;
  /** @param key The offending key, relative to the entry being built. */
  constructor(
    code: string,
    message: string,
    readonly key: Path = [],
  ) {
    super(code, message);
  }

  /** The same error with its place in front, unless it has one. */
  at(place: string): ModelError {
    if (this.placed) return this;
    const error = new ModelError(this.code, `${place}: ${this.message}`);
    error.placed = true;
    return error;
  }
}

/** The input was valid but the analysis failed: singular, not converged, out of memory. */
export class AnalysisError extends VoigtError {
  readonly status = 3;
  override readonly name = "AnalysisError";
}

/** A solver met a vanishing pivot. The system turns `unknown` into the user's node and component. */
export class SingularMatrixError extends AnalysisError {
  constructor(readonly unknown: number) {
    super("singular", `The matrix is singular at unknown ${unknown}.`);
  }
}

const MOST_NAMES_LISTED = 24;

/** The end of a message about an unknown name: the nearest valid one, and the choices. */
export function suggest(found: string, names: Iterable<string>): string {
  const valid = [...names];
  if (valid.length === 0) return "There are none.";
  const lower = valid.map((name) => name.toLowerCase());
  const nearest = closest(found.toLowerCase(), lower);
  const name = valid[lower.indexOf(nearest)];
  const isNear = distance(found.toLowerCase(), nearest) <= Math.max(2, found.length / 2);
  const choices = valid.length <= MOST_NAMES_LISTED ? ` The choices are: ${valid.join(", ")}.` : "";
  return `${isNear ? `Did you mean "${name}"?` : `The nearest is "${name}".`}${choices}`;
}

/** A number to a few significant digits, for messages. */
export function brief(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e6 || (size > 0 && size < 1e-3) ? rounded.toExponential() : String(rounded);
}

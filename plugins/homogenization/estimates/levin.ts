import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { moduliOf } from "../physics.js";

/**
 * Levin's relation: the whole law of any composite of two phases, from its moduli alone. For each free strain there
 * is one uniform strain at which both phases, and so the composite, have the same stress.
 * @returns Nothing if the two phases are alike under some strain.
 */
export function levinLaw(moduli: Matrix, first: Matrix, second: Matrix): Matrix | undefined {
  const difference = Matrix.sub(second, first);
  const decomposition = new SingularValueDecomposition(moduliOf(difference));
  if (!(decomposition.condition < 1e10)) return undefined;
  return Matrix.add(first, Matrix.sub(moduli, moduliOf(first)).mmul(decomposition.solve(difference)));
}

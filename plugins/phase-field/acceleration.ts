import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { addScaled, inner, norm } from "voigt/core";

/** How many earlier iterates Anderson's method mixes. */
const DEPTH = 4;
const MOST_MOMENTUM = 0.85;

/**
 * Speeds up the fixed point d ← G(d). While the residual falls, Anderson's method mixes the last few iterates. While it
 * does not, a crack is running, and mixing would pull it back to an unstable state: the damage then keeps its momentum
 * instead. Storvik and others (2021) switch in the same way, to over-relaxation.
 */
export class Acceleration {
  private past: { image: Float64Array; residual: Float64Array }[] = [];
  private running = 0;

  /** The next iterate, given this one and its image under G. */
  next(damage: Float64Array, image: Float64Array): Float64Array {
    const residual = addScaled(image.slice(), -1, damage);
    const last = this.past.at(-1);
    const now = { image, residual };
    const isFalling = !last || norm(residual) < norm(last.residual);
    const step = last && addScaled(image.slice(), -1, last.image);
    if (step && inner(step, residual) > 0 && (this.running > 0 || !isFalling)) {
      this.past = [now];
      this.running++;
      return addScaled(image.slice(), Math.min(MOST_MOMENTUM, this.running / (this.running + 2)), step);
    }
    const earlier = isFalling && this.running === 0 ? this.past.slice(-DEPTH) : [];
    this.past = [...earlier, now];
    this.running = 0;
    if (earlier.length === 0) return image;
    const changes = earlier.map((other) => addScaled(residual.slice(), -1, other.residual));
    const gram = new Matrix(changes.map((a) => changes.map((b) => inner(a, b))));
    const weights = new SingularValueDecomposition(gram).solve(
      Matrix.columnVector(changes.map((change) => inner(change, residual))),
    );
    const mixed = earlier.reduce<Float64Array>(
      (sum, other, k) => addScaled(addScaled(sum, -weights.get(k, 0), image), weights.get(k, 0), other.image),
      image.slice(),
    );
    // A mixture that lies behind this iterate is making for a state that the plain iteration is leaving.
    if (inner(addScaled(mixed.slice(), -1, damage), residual) > 0) return mixed;
    this.past = [now];
    this.running = 1;
    return image;
  }
}

/** Where each number is in a contact's history: the greatest indentation, its force, and the dent that it leaves. */
export const [GREATEST, DENT] = [0, 2];
const GREATEST_FORCE = 1;

export interface Contact {
  force: number;
  tangent: number;
  /** What unloading from here would give back. */
  energy: number;
}

/** Hertz's law while the indentation is at its greatest, and Yang and Sun's (1982) curve below that, down and up again. */
export class ContactLaw {
  /** @param critical The indentation beyond which a dent stays. */
  constructor(
    private readonly exponent: number,
    private readonly critical = Infinity,
  ) {}

  /**
   * @param stiffnessAt K of F = K a^1.5, which may depend on a.
   * @param history That of the last accepted step. It becomes what accepting this indentation would make it.
   */
  evaluate(indentation: number, stiffnessAt: (a: number) => number, history: Float64Array, out: Contact): void {
    const { exponent, critical } = this;
    const isLoading = indentation > history[GREATEST];
    if (isLoading) {
      history[GREATEST] = indentation;
      history[GREATEST_FORCE] = stiffnessAt(indentation) * indentation ** 1.5;
      history[DENT] = indentation * Math.max(0, 1 - (critical / indentation) ** 0.4);
    }
    const depth = indentation - history[DENT];
    out.force = out.tangent = out.energy = 0;
    if (depth <= 0) return;
    out.force = history[GREATEST_FORCE] * (depth / (history[GREATEST] - history[DENT])) ** exponent;
    // The slow change of K is left out of the tangent.
    out.tangent = out.force * (isLoading ? 1.5 / indentation : exponent / depth);
    out.energy = (out.force * depth) / (exponent + 1);
  }
}

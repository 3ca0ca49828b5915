import { inner } from "voigt/core";
import type { MotionEquations } from "./equations.js";
import type { Motion } from "./integrator.js";
import { speedOfNoise } from "./steps.js";

/** Where the energy of a run has gone. Work is summed by the trapezoidal rule. */
export class EnergyBalance {
  static readonly NAMES = [
    "kineticEnergy",
    "strainEnergy",
    "internalWork",
    "dampingWork",
    "externalWork",
    "energyError",
  ];
  private last: Motion;
  private work = { external: 0, internal: 0, damping: 0 };
  private worst = 0;
  private scale: number;

  constructor(
    private readonly first: Motion,
    private readonly firstKinetic: number,
    private readonly equations: MotionEquations,
  ) {
    this.last = first;
    this.scale = Math.max(firstKinetic, speedOfNoise(first) ** 2 * 1e4);
  }

  /** The largest imbalance so far, against the largest of the energies. */
  get error(): number {
    return this.worst === 0 ? 0 : this.worst / this.scale;
  }

  add(motion: Motion, kineticEnergy: number): Record<string, number> {
    const { work, last, first } = this;
    const { system, mass, isConservative } = this.equations;
    for (const { residual, external, inertia, drag } of [last, motion]) {
      for (let i = 0; i < residual.length; i++) {
        const half = (motion.x[i] - last.x[i]) / 2;
        // The forces on coordinates that are not free are those of moving supports.
        work.external += half * (external[i] + (i < system.size ? 0 : residual[i] + inertia[i] + drag[i]));
        work.internal += half * (residual[i] + external[i]);
        work.damping += half * drag[i];
      }
    }
    // The skew part of an unsymmetric mass does work, though it holds no kinetic energy.
    const product = (a: Motion, b: Motion): number =>
      inner(a.velocity, mass.addProduct(b.velocity, new Float64Array(b.velocity.length)));
    if (!system.symmetric) work.internal += (product(last, motion) - product(motion, last)) / 2;
    this.last = motion;
    const strainEnergy = motion.energy - first.energy;
    const internalWork = isConservative ? strainEnergy : work.internal;
    const energyError = kineticEnergy - this.firstKinetic + internalWork + work.damping - work.external;
    this.worst = Math.max(this.worst, Math.abs(energyError));
    this.scale = Math.max(this.scale, kineticEnergy, Math.abs(internalWork), work.damping, Math.abs(work.external));
    return {
      kineticEnergy,
      strainEnergy,
      internalWork,
      dampingWork: work.damping,
      externalWork: work.external,
      energyError,
    };
  }
}

import {
  type ElementContext,
  type Field,
  type FormReader,
  gaussRule,
  linearType,
  measure,
  SectionPoint,
  stiffnessRule,
  type Term,
  type Work,
} from "voigt/core";
import type { Directors } from "./directors.js";
import { Facets, type FacetSetting, inertiaNumbers, SECTION_AMBIENTS } from "./facets.js";
import { CORNER_STATE, curvatureKernel, linearKernel, measureKernel, OUTPUTS, UNKNOWNS } from "./kinematics.js";
import { shellRecovery } from "./results.js";
import { BENDING, SECTION_WIDTH } from "./stiffness.js";
import { MEASURES, OUTER } from "./strains.js";

export interface ShellSetting extends FacetSetting {
  readonly drilling: number;
}

/** What a cell keeps for each corner under large rotations: the quaternion, and the rotation unknowns that it goes with. */
const HISTORY = 7;
const MASS_RULE = gaussRule("tri", 2);
const HATS = MASS_RULE.shapes(linearType("tri"));
const AT_REST = new Float64Array(UNKNOWNS);

/**
 * The shell's terms. Under large rotations the rotation unknowns add up the turns of the increments about the fixed
 * axes, and the rotation itself is kept as history, so there is no angle at which it becomes singular.
 */
export class Shell {
  readonly facets: Facets;
  /** The outer measures of the present triangle, and then its drilling measures. */
  readonly outputs = new Float64Array(OUTPUTS);
  private readonly unknowns = new Float64Array(UNKNOWNS);
  /** The same as linear theory takes them, with the whole rotations. */
  private readonly linear = new Float64Array(UNKNOWNS);
  /** Where each of the triangle's unknowns is among the cell's. */
  private readonly places = new Int32Array(UNKNOWNS);
  private readonly state = new Float64Array(3 * CORNER_STATE);
  private readonly slopes = new Float64Array(OUTPUTS * UNKNOWNS);
  private readonly quaternions = new Float64Array(12);
  private readonly turned = new Float64Array(9);
  private readonly forces = new Float64Array(OUTPUTS);
  private readonly column = new Float64Array(OUTPUTS);
  private readonly geometric = new Float64Array(UNKNOWNS * UNKNOWNS);
  private readonly inertia = new Float64Array(3 * MASS_RULE.count);
  /** The velocity that each rotation gives the tip of its corner's director. */
  private readonly rates = new Float64Array(27);
  private readInertia?: FormReader;
  private drillingStiffness = 0;

  constructor(
    readonly context: ElementContext,
    private readonly fields: readonly Field[],
    readonly setting: ShellSetting,
    private readonly directors: Directors,
  ) {
    this.facets = new Facets(context, fields[0], setting, directors.vectors);
  }

  term(): Term {
    const { finite, patches } = this.context;
    const overTriangles =
      (add: (work: Work) => void): Term["evaluate"] =>
      (item, work) => {
        for (let triangle = 0; triangle < this.cornersOf(item) - 2; triangle++) {
          this.moveTo(item, triangle, work);
          add(work);
        }
      };
    return {
      fields: this.fields,
      cells: patches.cells,
      linear: !finite,
      symmetric: true,
      illConditioned: true,
      section: this.setting.section,
      historySize: (item) => (finite ? HISTORY * this.cornersOf(item) : 0),
      pathIndependent: true,
      evaluate: overTriangles((work) => this.addResponse(work)),
      mass: overTriangles((work) => this.addMass(work)),
      totalMass: this.isEvenlyMassive() ? () => this.evenMass() : undefined,
      stressStiffness: overTriangles((work) => {
        if (finite) this.linearise(work);
        this.findForces(work);
        this.addGeometric(AT_REST, work);
      }),
      rotationStiffness: finite ? overTriangles((work) => this.addRotationStiffness(work)) : undefined,
      secantStiffness: overTriangles((work) => this.addSecant(work)),
      ambients: SECTION_AMBIENTS,
      recovery: shellRecovery(this),
      stressesAt: (levels) =>
        shellRecovery(
          this,
          levels.map((level, k) => ({ ...level, name: `level${k}` })),
          0,
        ),
    };
  }

  /** A warped quadrilateral has not quite the area of its halves. */
  private isEvenlyMassive(): boolean {
    const { mesh, patches } = this.context;
    return (
      this.setting.section.plies.every(({ material }) => material.properties.density?.uniform) &&
      patches.cells.every((cell) => mesh.type(cell).corners === 3)
    );
  }

  private evenMass(): number {
    const { mesh, patches } = this.context;
    const perArea = new Float64Array(1);
    this.setting.section.integral("density", [() => 1]).at(new SectionPoint(), perArea);
    return perArea[0] * measure(mesh, patches.cells, mesh.weighting ? () => MASS_RULE : stiffnessRule);
  }

  cornersOf(item: number): number {
    return this.context.mesh.type(this.context.patches.cells[item]).corners;
  }

  /** Goes to a triangle, and finds its measures. */
  moveTo(item: number, triangle: number, work: Work): void {
    const { facets, places, unknowns, state } = this;
    const { mesh, finite, patches } = this.context;
    const cell = patches.cells[item];
    facets.moveTo(cell, triangle);
    for (let i = 0; i < 3; i++) {
      const corner = facets.corners[i];
      const kept = work.offset + HISTORY * corner;
      for (let k = 0; k < 3; k++) {
        unknowns[3 * i + k] = work.u[(places[3 * i + k] = 3 * corner + k)];
        unknowns[9 + 3 * i + k] = work.u[(places[9 + 3 * i + k] = work.size / 2 + 3 * corner + k)];
        if (finite) unknowns[9 + 3 * i + k] -= work.committed[kept + 4 + k];
      }
      for (let k = 0; finite && k < 4; k++) state[CORNER_STATE * i + k] = work.committed[kept + k];
      state[CORNER_STATE * i + 4] = this.directors.smooth[mesh.connectivity[mesh.offsets[cell] + corner]];
    }
    if (finite)
      measureKernel()(
        unknowns,
        facets.stiffness.geometry,
        state,
        this.outputs,
        this.slopes,
        this.quaternions,
        this.turned,
      );
    else this.linearise(work);
  }

  /** The measures of linear theory. */
  private linearise(work: Work): void {
    const { linear, state, places, turned } = this;
    const { geometry } = this.facets.stiffness;
    for (let i = 0; i < 3; i++) for (let k = 0; k < 4; k++) state[CORNER_STATE * i + k] = 0;
    for (let k = 0; k < 9; k++) turned[k] = geometry[6 + k];
    for (let j = 0; j < UNKNOWNS; j++) linear[j] = work.u[places[j]];
    linearKernel()(linear, geometry, this.outputs, this.slopes);
  }

  /** Finds the force that does work on each output, and returns the energy. */
  private findForces(work: Work): number {
    const { facets, outputs, forces } = this;
    facets.integrate(work);
    const { H, g } = facets.stiffness;
    // The turn about the normal is tied to the membrane's own, never to the ground, so rigid motions stay free.
    let bending = 0;
    for (let p = 0, at = BENDING; p < facets.rule.count; p++, at += SECTION_WIDTH)
      bending += facets.rule.weights[p] * facets.points.share[p] * (facets.numbers[at] + facets.numbers[at + 4]);
    this.drillingStiffness = this.setting.drilling * bending;
    let energy = 0;
    for (let i = 0; i < OUTPUTS; i++) {
      let force = i < OUTER ? 0 : this.drillingStiffness * outputs[i];
      for (let j = 0; i < OUTER && j < OUTER; j++) force += H[i * MEASURES + j] * outputs[j];
      const free = i < OUTER ? g[i] : 0;
      forces[i] = force - free;
      energy += (force / 2 - free) * outputs[i];
    }
    return energy;
  }

  private addResponse(work: Work): void {
    const { slopes, forces, places } = this;
    work.energy += this.findForces(work);
    for (let j = 0; j < UNKNOWNS; j++) {
      let sum = 0;
      for (let k = 0; k < OUTPUTS; k++) sum += forces[k] * slopes[k * UNKNOWNS + j];
      work.residual[places[j]] += sum;
    }
    if (work.wantsMatrix) this.addMaterial(work);
    if (!this.context.finite) return;
    if (work.wantsMatrix) this.addGeometric(this.unknowns, work);
    for (let i = 0; i < 3; i++) {
      const kept = work.offset + HISTORY * this.facets.corners[i];
      for (let k = 0; k < 4; k++) work.trial[kept + k] = this.quaternions[4 * i + k];
      for (let k = 0; k < 3; k++) work.trial[kept + 4 + k] = work.u[places[9 + 3 * i + k]];
    }
  }

  /** Slopesᵀ H slopes. A corner's rotation changes only its own two shears and its own drilling. */
  // prettier-ignore
  private addMaterial({ matrix, size }: Work): void {
    const { slopes: S, places, column, drillingStiffness } = this;
    const { H } = this.facets.stiffness;
    const n = UNKNOWNS;
    for (let j = 0; j < n; j++) {
      const s0 = S[j], s1 = S[n + j], s2 = S[2 * n + j], s3 = S[3 * n + j], s4 = S[4 * n + j];
      const s5 = S[5 * n + j], s6 = S[6 * n + j], s7 = S[7 * n + j], s8 = S[8 * n + j];
      for (let k = 0, h = 0; k < OUTER; k++, h += MEASURES)
        column[k] = H[h] * s0 + H[h + 1] * s1 + H[h + 2] * s2 + H[h + 3] * s3 + H[h + 4] * s4 + H[h + 5] * s5 + H[h + 6] * s6 + H[h + 7] * s7 + H[h + 8] * s8;
      for (let k = OUTER; k < OUTPUTS; k++) column[k] = drillingStiffness * S[k * n + j];
      for (let i = j; i < n; i++) {
        let sum = 0;
        if (i < 9) for (let k = 0; k < OUTPUTS; k++) sum += S[k * n + i] * column[k];
        else {
          const corner = ((i - 9) / 3) | 0, shear = 3 + 2 * corner, drilling = OUTER + corner;
          sum = S[shear * n + i] * column[shear] + S[(shear + 1) * n + i] * column[shear + 1] + S[drilling * n + i] * column[drilling];
        }
        matrix[places[i] * size + places[j]] += sum;
        if (i > j) matrix[places[j] * size + places[i]] += sum;
      }
    }
  }

  private addGeometric(unknowns: Float64Array, { matrix, size }: Work): void {
    const { geometric, places } = this;
    // In buckling the tie's forces are no stress of the structure, and would give the tie modes of its own.
    if (unknowns === AT_REST) this.forces.fill(0, OUTER);
    curvatureKernel()(unknowns, this.facets.stiffness.geometry, this.state, this.forces, geometric);
    for (let i = 0; i < UNKNOWNS; i++)
      for (let j = 0; j < UNKNOWNS; j++) matrix[places[i] * size + places[j]] += geometric[i * UNKNOWNS + j];
  }

  /** The geometric stiffness of the forces that the measures have beyond those of linear theory. */
  private addRotationStiffness(work: Work): void {
    const { forces, column: whole } = this;
    this.findForces(work);
    whole.set(forces);
    this.linearise(work);
    this.findForces(work);
    for (let k = 0; k < OUTPUTS; k++) forces[k] = whole[k] - forces[k];
    this.addGeometric(this.unknowns, work);
  }

  /** The stiffness with von Kármán's stretching ½ w,α w,β made linear about `work.u`, for w along the facet's normal. */
  private addSecant(work: Work): void {
    const { slopes, unknowns, column: normal } = this;
    this.findForces(work);
    const { geometry: G } = this.facets.stiffness;
    for (let k = 0; k < 3; k++)
      normal[k] = G[(k + 1) % 3] * G[3 + ((k + 2) % 3)] - G[(k + 2) % 3] * G[3 + ((k + 1) % 3)];
    const square = normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2;
    for (let alpha = 0; alpha < 2; alpha++) {
      let rise = 0;
      for (let k = 0; k < 3; k++) rise += normal[k] * (unknowns[3 + 3 * alpha + k] - unknowns[k]);
      for (let beta = 0; beta < 2; beta++) {
        const row = (alpha === beta ? alpha : 2) * UNKNOWNS;
        for (let k = 0; k < 3; k++) {
          slopes[row + 3 + 3 * beta + k] += (rise * normal[k]) / (2 * square);
          slopes[row + k] -= (rise * normal[k]) / (2 * square);
        }
      }
    }
    this.addMaterial(work);
  }

  /** The velocity at height z is Σ hᵢ (u̇ᵢ + z θ̇ᵢ × dᵢ). The bubble has no inertia. */
  private addMass(work: Work): void {
    const { facets, inertia, rates, places, turned } = this;
    this.readInertia ??= facets.reader((at) => inertiaNumbers(at, this.context, this.setting));
    facets.read(this.readInertia, MASS_RULE, work, inertia);
    const { geometry: G } = facets.stiffness;
    const area = Math.sqrt(
      (G[1] * G[5] - G[2] * G[4]) ** 2 + (G[2] * G[3] - G[0] * G[5]) ** 2 + (G[0] * G[4] - G[1] * G[3]) ** 2,
    );
    for (let i = 0; i < 9; i += 3) {
      for (let k = 0, next = 1, last = 2; k < 3; next = last, last = k++) {
        rates[3 * (i + k) + next] = -turned[i + last];
        rates[3 * (i + k) + last] = turned[i + next];
      }
    }
    const { matrix, size } = work;
    const { share } = facets.points;
    for (let a = 0; a < 3; a++) {
      for (let b = 0; b < 3; b++) {
        // The mass that joins two corners, and its first and second moments about the mid-surface.
        let mass = 0;
        let first = 0;
        let second = 0;
        for (let p = 0; p < MASS_RULE.count; p++) {
          const weight = area * MASS_RULE.weights[p] * share[p] * HATS[12 * p + 4 * a] * HATS[12 * p + 4 * b];
          mass += weight * inertia[3 * p];
          first += weight * inertia[3 * p + 1];
          second += weight * inertia[3 * p + 2];
        }
        for (let k = 0, i = 3 * a; k < 3; k++, i++) {
          matrix[places[i] * size + places[3 * b + k]] += mass;
          for (let j = 3 * b; j < 3 * b + 3; j++) {
            matrix[places[i] * size + places[9 + j]] += first * rates[3 * j + k];
            matrix[places[9 + j] * size + places[i]] += first * rates[3 * j + k];
            matrix[places[9 + i] * size + places[9 + j]] +=
              second *
              (rates[3 * i] * rates[3 * j] + rates[3 * i + 1] * rates[3 * j + 1] + rates[3 * i + 2] * rates[3 * j + 2]);
          }
        }
      }
    }
  }
}

import {
  type AmbientField,
  CellPoints,
  type ElementContext,
  Extrapolator,
  type Field,
  gradientSlots,
  Integrator,
  type Material,
  measure,
  stiffnessRule,
  valueOf,
  type Quantity,
  requireProperty,
  type Rule,
  type Slot,
  STRAIN,
  STRESS,
  type Term,
  thermalStrain,
  type Work,
} from "voigt/core";
import type { Response } from "./response.js";
import type { SolidSettings } from "./terms.js";

export interface ContinuumSetup extends SolidSettings {
  readonly cells: Int32Array;
  /** The field that neighbours share. */
  readonly displacement: Field;
  /** The fields as the cell sees them, with its inner unknowns last. */
  readonly fields: readonly Field[];
  readonly response: Response;
  readonly illConditioned: boolean;
}

/** A total Lagrangian continuum: r = ∫ P : ∇δu dV over the reference cell. At small strain P is σ. */
export class Continuum {
  private readonly material: Material;
  private readonly points: CellPoints;
  private readonly integrator: Integrator;
  private readonly inertia: Integrator;
  private readonly extrapolator = new Extrapolator();
  /** For each slot, its place among the response's inputs. */
  private readonly place: Int32Array;
  private readonly slots: Float64Array;
  private readonly flux: Float64Array;
  private readonly gradient = new Float64Array(11);
  private readonly scratch = new Float64Array(121);
  private readonly temperature?: AmbientField;
  private temperatures?: { value: Float64Array; initial: Float64Array };
  private readonly freeStrain: ReturnType<typeof thermalStrain>;
  private readonly historySize: number;
  /** Where the law's scalar history is, which is reported. */
  private readonly reported: (Quantity & { offset: number })[] = [];

  constructor(
    context: ElementContext,
    private readonly setup: ContinuumSetup,
  ) {
    const { fields, response, displacement } = setup;
    const axes = displacement.components.length;
    // In a layer uz = z ezz, which gives the last row of the gradient.
    const isLayer = setup.formulation === "layer";
    const inner: Slot[] = isLayer
      ? [1, 2, 0].map((derivative) => ({ field: 1, component: 0, derivative }))
      : (fields[1]?.components ?? []).map((_, component) => ({ field: 1, component, derivative: 0 }));
    const slots = [...gradientSlots(0, axes, axes), ...inner];
    const place = (this.place = Int32Array.from(slots, ({ field, component, derivative }) =>
      field === 0 ? 3 * component + derivative - 1 : isLayer ? 6 + ((derivative + 2) % 3) : 9 + component,
    ));
    this.integrator = new Integrator(
      fields,
      slots,
      response.law.symmetric,
      (i, j) => place[i] * response.width + place[j],
      response.law.linear,
    );
    this.inertia = new Integrator(
      fields,
      displacement.components.map((_, component) => ({ field: 0, component, derivative: 0 })),
      true,
      (i, j) => (i === j ? 0 : -1),
      true,
    );
    this.slots = new Float64Array(slots.length);
    this.flux = new Float64Array(slots.length);
    this.material = context.material();
    this.points = new CellPoints(context.mesh);
    this.temperature = context.ambient("temperature");
    this.freeStrain = thermalStrain(this.material);
    this.historySize = response.law.history.reduce((offset, { name, size, dimension = "any" }) => {
      if (size === 1) this.reported.push({ name, dimension, offset });
      return offset + size;
    }, 0);
  }

  term(): Term {
    const { displacement, cells, response, illConditioned, thickness } = this.setup;
    return {
      fields: [displacement],
      cells,
      linear: response.law.linear,
      symmetric: response.law.symmetric,
      illConditioned,
      depth: thickness,
      historySize: (item) => this.historySize * this.rule(item).count,
      pathIndependent: response.law.history.every(({ isGuess }) => isGuess),
      evaluate: (item, work) => this.evaluate(item, work),
      mass: (item, work) => this.mass(item, work),
      stressStiffness: (item, work) => this.stressStiffness(item, work, false),
      rotationStiffness: (item, work) => this.stressStiffness(item, work, true),
      totalMass: () => this.totalMass(),
      recovery: {
        quantities: [STRAIN, STRESS, ...this.reported],
        evaluate: (item, work, where, out) => this.recover(item, work, where, out),
      },
    };
  }

  private rule(item: number): Rule {
    return this.setup.displacement.basis.rule(
      this.setup.cells[item],
      this.setup.integration === "reduced" ? "reduced" : "stiffness",
    );
  }

  private enterCell(item: number, work: Work, rule: Rule, integrator: Integrator): number {
    const points = this.points.moveTo(this.setup.cells[item], rule);
    const { point } = this.setup.response.at;
    integrator.moveTo(points);
    point.cell = points.cell;
    point.time = work.time;
    point.temperature = this.material.referenceTemperature ?? 0;
    this.temperatures = this.temperature?.sample(points, work, point.temperature);
    return points.count;
  }

  /** Returns the volume that the point stands for. */
  private enterPoint(p: number): number {
    const { response, thickness } = this.setup;
    const { point, freeStrain } = response.at;
    point.moveTo(this.points.position, p);
    if (this.temperatures) this.freeStrain(point, this.temperatures.value[p], this.temperatures.initial[p], freeStrain);
    return thickness ? this.points.weight[p] * thickness.at(point) : this.points.weight[p];
  }

  private respond(p: number, work: Work, wantsTangent: boolean): void {
    const { place, slots, historySize } = this;
    const { response } = this.setup;
    this.integrator.gather(p, work.u, slots);
    for (let i = 0; i < place.length; i++) response.input[place[i]] = slots[i];
    for (let k = 0; k < historySize; k++) response.at.committed[k] = work.committed[work.offset + p * historySize + k];
    response.evaluate(wantsTangent);
  }

  private evaluate(item: number, work: Work): void {
    const { integrator, place, flux, historySize } = this;
    const { response } = this.setup;
    const count = this.enterCell(item, work, this.rule(item), integrator);
    for (let p = 0; p < count; p++) {
      const weight = this.enterPoint(p);
      this.respond(p, work, work.wantsMatrix);
      for (let k = 0; k < historySize; k++) work.trial[work.offset + p * historySize + k] = response.at.trial[k];
      for (let i = 0; i < place.length; i++) flux[i] = response.flux[place[i]];
      work.energy += weight * response.at.energy[0];
      // A law may have finite values with the cell inside out, and Newton's method would settle there.
      if (response.law.finite && !(volumeRatio(response.input) > 0)) work.energy = NaN;
      integrator.addResidual(p, weight, flux, work.residual);
      if (work.wantsMatrix) integrator.addMatrix(p, weight, response.tangent, work.matrix, work.size);
    }
    if (work.wantsMatrix) integrator.finish(work.matrix, work.size);
  }

  private mass(item: number, work: Work): void {
    const { displacement, cells, massRule, response } = this.setup;
    const density = requireProperty(this.material, "density", "mass and weight need");
    const count = this.enterCell(
      item,
      work,
      massRule === "exact" ? displacement.basis.rule(cells[item], "mass") : this.rule(item),
      this.inertia,
    );
    for (let p = 0; p < count; p++) {
      const weight = this.enterPoint(p);
      density.at(response.at.point, this.scratch);
      this.inertia.addMatrix(p, weight * this.scratch[0], UNIT, work.matrix, work.size);
    }
    this.inertia.finish(work.matrix, work.size);
  }

  private totalMass(): number | undefined {
    const { density } = this.material.properties;
    if (!density) return undefined;
    const { cells, response, displacement, thickness } = this.setup;
    const { mesh } = this.points;
    if (density.uniform && !thickness && !mesh.weighting && displacement.basis.nodal)
      return valueOf(density)[0] * measure(mesh, cells, stiffnessRule);
    response.at.point.temperature = this.material.referenceTemperature ?? 0;
    this.temperatures = undefined;
    let total = 0;
    for (const cell of cells) {
      response.at.point.cell = cell;
      for (
        let p = 0, { count } = this.points.moveTo(cell, displacement.basis.rule(cell, "stiffness"));
        p < count;
        p++
      ) {
        const weight = this.enterPoint(p);
        density.at(response.at.point, this.scratch);
        total += weight * this.scratch[0];
      }
    }
    return total;
  }

  /** ∫ σⱼₗ uₖ,ⱼ uₖ,ₗ with σ from the law's tangent at rest, for the linear strain or for the quadratic one alone. */
  private stressStiffness(item: number, work: Work, isQuadratic: boolean): void {
    const { integrator, place, slots, scratch } = this;
    const { response } = this.setup;
    const { width, flux, tangent } = response;
    const H = this.gradient;
    const count = this.enterCell(item, work, this.rule(item), integrator);
    scratch.fill(0);
    for (let p = 0; p < count; p++) {
      const weight = this.enterPoint(p);
      response.input.fill(0);
      response.at.committed.fill(0);
      response.evaluate(true);
      integrator.gather(p, work.u, slots);
      for (let s = 0; s < place.length; s++) H[place[s]] = slots[s];
      for (let i = 0; i < 9; i++) {
        let stress = isQuadratic ? 0 : flux[i];
        for (let j = 0; j < (isQuadratic ? 9 : width); j++)
          stress += tangent[i * width + j] * (isQuadratic ? halfSquare(H, Math.floor(j / 3), j % 3) : H[j]);
        for (let k = 0; k < 3; k++) scratch[(3 * k + Math.floor(i / 3)) * width + 3 * k + (i % 3)] = stress;
      }
      integrator.addMatrix(p, weight, scratch, work.matrix, work.size);
    }
    integrator.finish(work.matrix, work.size);
  }

  /** Small strain and stress; at finite strain, Green's strain and Cauchy's stress. */
  private recover(item: number, work: Work, where: Rule, out: Float64Array): void {
    const { response } = this.setup;
    const { input: H, flux: P } = response;
    const { reported } = this;
    const width = 12 + reported.length;
    const count = this.enterCell(item, work, this.rule(item), this.integrator);
    const values = this.extrapolator.reserve(count, width);
    const finite = response.law.finite ? 1 : 0;
    for (let p = 0; p < count; p++) {
      this.enterPoint(p);
      this.respond(p, work, false);
      const scale = finite ? 1 / volumeRatio(H) : 1;
      for (let k = 0; k < 6; k++) {
        const i = FIRST[k],
          j = SECOND[k];
        values[p * width + k] =
          0.5 * (H[3 * i + j] + H[3 * j + i] + finite * (H[i] * H[j] + H[3 + i] * H[3 + j] + H[6 + i] * H[6 + j]));
        values[p * width + 6 + k] =
          scale *
          (P[3 * i + j] + finite * (P[3 * i] * H[3 * j] + P[3 * i + 1] * H[3 * j + 1] + P[3 * i + 2] * H[3 * j + 2]));
      }
      for (let k = 0; k < reported.length; k++) values[p * width + 12 + k] = response.at.trial[reported[k].offset];
    }
    this.extrapolator.extend(this.points.mesh.type(this.points.cell), this.points.rule, where, out);
  }
}

const UNIT = Float64Array.of(1);

/** The indices of the six components in Voigt's order. */
const FIRST = [0, 1, 2, 1, 0, 0];
const SECOND = [0, 1, 2, 2, 2, 1];

/** (½ HᵀH)ᵢⱼ */
const halfSquare = (H: Float64Array, i: number, j: number): number =>
  0.5 * (H[i] * H[j] + H[3 + i] * H[3 + j] + H[6 + i] * H[6 + j]);

/** det(I + H) */
function volumeRatio(H: Float64Array): number {
  const a = 1 + H[0],
    e = 1 + H[4],
    i = 1 + H[8];
  return a * (e * i - H[5] * H[7]) - H[1] * (H[3] * i - H[5] * H[6]) + H[2] * (H[3] * H[7] - e * H[6]);
}

import {
  brief,
  CellPoints,
  type ElementContext,
  type Field,
  type Formula,
  type FormPoint,
  FormReader,
  gaussRule,
  linearType,
  ModelError,
  mul,
  Point,
  readSection,
  type Real,
  Rule,
  type Section,
  sub,
  type Work,
} from "voigt/core";
import { isIsotropic, SECTION_WIDTH, TriangleStiffness } from "./stiffness.js";
import { LEAST_SINE } from "./strains.js";

/** The corners of the two halves of a quadrilateral, for each of its diagonals. A triangle is the first. */
const TRIANGLES = [
  [0, 1, 2],
  [0, 2, 3],
  [1, 2, 3],
  [1, 3, 0],
];
/** Diagonals that are nearer than this differ only by the digits that a file's nodes have. */
const SHORTER = 0.997;
export const CENTRE = gaussRule("tri", 1);
export const SECTION_AMBIENTS = ["temperatureDifference", "voltage"];
const POWERS = [0, 1, 2].map((n) => (z: number) => z ** n);

export interface FacetSetting {
  readonly section: Section;
  readonly shearFactor: number;
  readonly points: 3 | 7;
  readonly direction: readonly Formula[];
}

/** The numbers that `TriangleStiffness` takes. */
export function sectionNumbers(at: FormPoint, context: ElementContext, { section, shearFactor }: FacetSetting): Real[] {
  const read = (...what: Parameters<Section["integral"]>): Real[] =>
    readSection(at, section, section.integral(...what), true);
  return [
    ...read("stiffness", POWERS),
    ...read("shear", POWERS.slice(0, 1)).map((value) => mul(shearFactor, value)),
    ...read("freeStress", POWERS.slice(0, 2)).map((value, k) => (k < 2 ? sub(value, section.tension) : value)),
  ];
}

export const inertiaNumbers = (at: FormPoint, context: ElementContext, { section }: FacetSetting): Real[] =>
  readSection(at, section, section.integral("density", POWERS), true);

/** Steps through the triangles of a part's cells, and gives each one's geometry, section and stiffness. */
export class Facets {
  readonly stiffness = new TriangleStiffness();
  readonly points: CellPoints;
  readonly rule: Rule;
  /** The section's numbers at each point of the rule. */
  readonly numbers: Float64Array;
  /** The cell's corners that the present triangle has. */
  corners = TRIANGLES[0];
  private cell = 0;
  private triangle = 0;
  private readonly readNumbers: FormReader;
  private readonly point = new Point();
  private readonly inQuad = new Map<Rule, Rule[]>();

  /** @param directors One for each entry of the mesh's connectivity; along z if left out. */
  constructor(
    private readonly context: ElementContext,
    private readonly field: Field,
    private readonly setting: FacetSetting,
    private readonly directors?: Float64Array,
  ) {
    this.points = new CellPoints(context.mesh);
    this.rule = gaussRule("tri", setting.points === 3 ? 2 : 5);
    this.numbers = new Float64Array(this.rule.count * SECTION_WIDTH);
    this.readNumbers = this.reader((at) => sectionNumbers(at, context, setting));
  }

  reader(values: (at: FormPoint) => readonly Real[]): FormReader {
    const { referenceTemperature } = this.setting.section;
    return FormReader.of(values, { fields: [this.field], context: this.context, referenceTemperature });
  }

  moveTo(cell: number, triangle: number): void {
    const { coordinates: x, connectivity, offsets } = this.context.mesh;
    const { geometry } = this.stiffness;
    this.cell = cell;
    // The shorter diagonal is taken, or else the one from the first corner, so the numbers of the nodes do not matter.
    const first = offsets[cell];
    const isOdd = offsets[cell + 1] - first === 4 && this.diagonal(first + 1) < SHORTER * this.diagonal(first);
    this.triangle = triangle + (isOdd ? 2 : 0);
    this.corners = TRIANGLES[this.triangle];
    for (let i = 0; i < 3; i++) {
      const at = first + this.corners[i];
      for (let k = 0; k < 3; k++) {
        if (i > 0)
          geometry[3 * i - 3 + k] = x[3 * connectivity[at] + k] - x[3 * connectivity[first + this.corners[0]] + k];
        geometry[6 + 3 * i + k] = this.directors ? this.directors[3 * at + k] : Number(k === 2);
      }
    }
  }

  /** The square of a quadrilateral's diagonal from a place in the connectivity. */
  private diagonal(at: number): number {
    const { coordinates: x, connectivity } = this.context.mesh;
    let square = 0;
    for (let k = 0; k < 3; k++) square += (x[3 * connectivity[at + 2] + k] - x[3 * connectivity[at] + k]) ** 2;
    return square;
  }

  /** Reads values at the points of a rule on the present triangle. */
  read(reader: FormReader, rule: Rule, work: Work, out: Float64Array): void {
    const isQuad = this.context.mesh.type(this.cell).corners === 4;
    if (isQuad && !this.inQuad.has(rule)) this.inQuad.set(rule, halvesOf(rule));
    reader.read(this.points.moveTo(this.cell, isQuad ? this.inQuad.get(rule)![this.triangle] : rule), work, out);
  }

  /** Goes to a point of the rule last read, and returns its weight. */
  enter(rule: Rule, p: number): number {
    const { stiffness, points, point } = this;
    point.moveTo(points.position, p);
    for (let k = 0; k < 3; k++) stiffness.place[2 + k] = this.setting.direction[k].at(point);
    stiffness.moveTo(rule.points[3 * p], rule.points[3 * p + 1]);
    return rule.weights[p] * points.share[p];
  }

  /** Integrates and condenses the present triangle. `alter` may change the strains at each point first. */
  integrate(work: Work, alter?: (B: Float64Array) => void): void {
    const { stiffness, rule, numbers } = this;
    this.read(this.readNumbers, rule, work, numbers);
    stiffness.clear();
    for (let p = 0; p < rule.count; p++) {
      const weight = this.enter(rule, p);
      if (!(stiffness.extras[1] > LEAST_SINE) && !isIsotropic(numbers, p * SECTION_WIDTH)) throw this.noAxes();
      alter?.(stiffness.B);
      stiffness.add(weight, numbers, p * SECTION_WIDTH);
    }
    stiffness.condense();
  }

  private noAxes(): ModelError {
    const direction = Array.from(this.stiffness.place.subarray(2), (value) => brief(value)).join(", ");
    return new ModelError(
      "bad-direction",
      `The plies' angles are measured from the "direction" (${direction}), which is normal to cell ${this.context.mesh.cellTags[this.cell]}. Give a direction that lies along the surface there; it may be a formula of position.`,
    );
  }
}

/** A triangle's rule on each half of the reference square. */
function halvesOf({ points, weights }: Rule): Rule[] {
  const { local } = linearType("quad");
  return TRIANGLES.map(([a, b, c]) => {
    const mapped = points.map((_, i) => {
      const k = i % 3;
      const [r, s] = points.subarray(i - k);
      return (1 - r - s) * local[3 * a + k] + r * local[3 * b + k] + s * local[3 * c + k];
    });
    return new Rule(mapped, weights);
  });
}

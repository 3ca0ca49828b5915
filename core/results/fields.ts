import { addScaled } from "../algebra/vectors.js";
import { recoverTask } from "../assembly/tasks.js";
import { functionalAt } from "../basis/functional.js";
import { Shapes } from "../contracts/basis.js";
import type { Field, Quantity } from "../contracts/term.js";
import { CellPoints } from "../mesh/cell-points.js";
import type { Location } from "../mesh/locate.js";
import type { Instant } from "../contracts/state.js";
import type { System } from "../run/system.js";
import { together } from "../run/together.js";
import { shared } from "../threads/shared.js";
import type { FieldResult } from "./kinds.js";
import { View } from "./view.js";

type Fields = Record<string, FieldResult>;

const widthOf = ({ components }: Pick<Quantity, "components">): number => components?.length ?? 1;
const namesOf = ({ name, components }: Field): readonly string[] | undefined =>
  components.length > 1 || name === "displacement" ? components : undefined;

/** Turns a system's vectors into field results. */
export class FieldSampler {
  readonly view: View;
  private readonly fields: readonly Field[];

  constructor(private readonly system: System) {
    const { problem, parts } = system.structure;
    const own = new Set(parts.flatMap(({ terms }) => terms.flatMap(({ fields }) => fields.map(({ name }) => name))));
    this.fields = system.layout.fields.filter(({ name }) => own.has(name));
    this.view = new View(problem.mesh, parts, Math.min(...this.fields.map(({ basis }) => basis.resolution ?? 1)));
  }

  /** The unknown fields themselves, with a frame for each vector. */
  unknowns(vectors: readonly Float64Array[], over?: FieldResult["over"]): Fields {
    const results = this.fields.map((field): [string, FieldResult] => {
      const kept = field.basis.nodal ? [] : vectors.map((u) => u.slice());
      const frames = field.basis.nodal ? vectors.map((u) => this.sample(field, u)) : this.sampledLater(field, kept);
      const probe: FieldResult["probe"] = (position, frame) => {
        const [location] = this.view.locate(position);
        return field.basis.nodal
          ? this.view.interpolate(frames[frame], location)
          : this.valueAt(field, kept[frame], location);
      };
      const coefficients = (frame: number): Float64Array => this.coefficientsOf(field, frames[frame], kept[frame]);
      return [
        field.name,
        {
          kind: "field",
          dimension: field.dimension,
          view: this.view,
          components: namesOf(field),
          frames,
          over,
          probe,
          coefficients,
        },
      ];
    });
    return Object.fromEntries(results);
  }

  /** Frames that are sampled when first read. A probe of a field that is not nodal reads none. */
  private sampledLater(field: Field, vectors: readonly Float64Array[]): Float64Array[] {
    const frames: Float64Array[] = [];
    vectors.forEach((u, frame) => {
      let values: Float64Array | undefined;
      Object.defineProperty(frames, frame, { enumerable: true, get: () => (values ??= this.sample(field, u)) });
    });
    return frames;
  }

  /** A nodal field's coefficients are its values at the points, so that u need not be kept. */
  private coefficientsOf(field: Field, values: Float64Array, u?: Float64Array): Float64Array {
    const width = field.components.length;
    const out = new Float64Array(field.basis.size * width);
    if (u)
      this.system.layout.first(field).forEach((at, i) => at >= 0 && out.set(u.subarray(at, at + width), i * width));
    else
      this.view.nodes.forEach((node, point) =>
        out.set(values.subarray(point * width, (point + 1) * width), node * width),
      );
    return out;
  }

  /** A field of u at one location. */
  valueAt(field: Field, u: Float64Array, location: Location): Float64Array {
    const { functions, weights } = functionalAt(field.basis, location);
    const first = this.system.layout.first(field);
    return Float64Array.from(field.components, (_, c) =>
      Array.from(functions).reduce((sum, f, a) => sum + (first[f] < 0 ? 0 : weights[a] * u[first[f] + c]), 0),
    );
  }

  private sample(field: Field, u: Float64Array): Float64Array {
    const { view } = this;
    const { basis } = field;
    const first = this.system.layout.first(field);
    const width = field.components.length;
    const out = new Float64Array(view.nodes.length * width);
    if (basis.nodal) {
      const { nodes } = view;
      for (let point = 0; point < nodes.length; point++)
        for (let c = 0, at = first[nodes[point]]; at >= 0 && c < width; c++) out[point * width + c] = u[at + c];
      return out;
    }
    const [points, shapes, functions] = [new CellPoints(view.source), new Shapes(), new Int32Array(basis.widest)];
    for (const cell of view.body) {
      const count = basis.functions(cell, functions);
      let point = view.points.start[cell];
      for (const rule of view.sampling(cell).rules) {
        basis.evaluate(points.moveTo(cell, rule), 0, shapes);
        for (let p = 0; p < points.count; p++) {
          const at = view.points.items[point++] * width;
          out.fill(0, at, at + width);
          for (let a = 0; a < count; a++) {
            for (let c = 0; first[functions[a]] >= 0 && c < width; c++)
              out[at + c] += shapes.values[(p * count + a) * shapes.stride] * u[first[functions[a]] + c];
          }
        }
      }
    }
    return out;
  }

  /** What the constraints exert at each node: `reaction` for the first field, and `rotationReaction` and so on for others. */
  reactions(residual: Float64Array): Fields {
    const { view, system } = this;
    const { free, masters } = system.plan.elimination;
    const isMaster = new Uint8Array(system.size);
    for (const master of masters) isMaster[master] = 1;
    const forces = new Float64Array(residual.length);
    for (let i = 0; i < forces.length; i++) if (free[i] < 0 || isMaster[free[i]]) forces[i] = residual[i];
    const results = this.fields.flatMap((field, f): [string, FieldResult][] => {
      if (!field.basis.nodal) return [];
      const values = this.sample(field, forces);
      const width = field.components.length;
      // A node with several points has its force at the first only, so that sums come out right.
      const seen = new Uint8Array(view.source.nodeCount);
      for (let point = 0; point < view.nodes.length; point++)
        if (seen[view.nodes[point]]) values.fill(0, point * width, (point + 1) * width);
        else seen[view.nodes[point]] = 1;
      return [
        [
          f === 0 ? "reaction" : `${field.name}Reaction`,
          this.field({ dimension: field.reaction ?? "any", components: namesOf(field) }, values),
        ],
      ];
    });
    return Object.fromEntries(results);
  }

  private field(
    { dimension, components }: Pick<Quantity, "dimension" | "components">,
    values: Float64Array,
    probe?: FieldResult["probe"],
  ): FieldResult {
    const { view } = this;
    return {
      kind: "field",
      dimension,
      view,
      components,
      frames: [values],
      probe: probe ?? ((position) => view.interpolate(values, view.locate(position)[0])),
    };
  }

  /** What the elements compute from u, such as stress, averaged at the nodes within each material. */
  quantities(u: Float64Array, instant: Instant): Fields {
    const { system, view } = this;
    const count = view.nodes.length;
    const totals = new Map<
      string,
      {
        quantity: Quantity;
        values: Float64Array;
        weights: Float64Array;
        sources: { term: number; offset: number; width: number }[];
      }
    >();
    system.structure.terms.forEach(({ term: { recovery }, action }, term) => {
      if (!recovery || action >= 0) return;
      const width = recovery.quantities.reduce((sum, quantity) => sum + widthOf(quantity), 0);
      const sums: Float64Array[] = Array.from({ length: system.team.size }, () =>
        shared(Float64Array, count * (width + 1)),
      );
      const request = { ...system.moment(u, instant), term, width, points: view.points, pieces: view.pieces, sums };
      together(system.ranks, () => system.team.run(recoverTask, { key: system.key, request }));
      const all = sums.reduce((total, other) => addScaled(total, 1, other));
      system.ranks?.sum(all);
      let offset = 0;
      for (const quantity of recovery.quantities) {
        const n = widthOf(quantity);
        if (!totals.has(quantity.name))
          totals.set(quantity.name, {
            quantity,
            values: new Float64Array(count * n),
            weights: new Float64Array(count),
            sources: [],
          });
        const { values, weights, sources } = totals.get(quantity.name)!;
        if (values.length !== count * n)
          throw new TypeError(`Two elements give the result "${quantity.name}" with different components.`);
        addColumns(values, n, all, width + 1, offset);
        addColumns(weights, 1, all, width + 1, width);
        if (recovery.pointwise) sources.push({ term, offset, width });
        offset += n;
      }
    });

    const results: Fields = {};
    const kept = [...totals.values()].some(({ sources }) => sources.length > 0) ? u.slice() : u;
    for (const { quantity, values, weights, sources } of totals.values()) {
      const n = widthOf(quantity);
      divideRows(values, n, weights);
      const probe = (position: readonly number[]): Float64Array => {
        const [location] = view.locate(position);
        for (const { term, offset, width } of sources) {
          const item = system.structure.terms[term].term.cells.indexOf(location.cell);
          if (item < 0) continue;
          const row = new Float64Array(width);
          system.assembler.recoverAt(term, item, location.rule, system.moment(kept, instant), row);
          return row.slice(offset, offset + n);
        }
        return view.interpolate(values, location);
      };
      results[quantity.name] = this.field(quantity, values, probe);
      for (const derived of quantity.derived ?? []) {
        const of = (source: Float64Array): Float64Array => mapRows(source, n, widthOf(derived), derived.compute);
        results[derived.name] = this.field(derived, of(values), (position) => of(probe(position)));
      }
    }
    return results;
  }
}

/** Adds some consecutive columns of a wider table to a table. */
function addColumns(values: Float64Array, width: number, source: Float64Array, stride: number, offset: number): void {
  for (let to = 0, from = offset; to < values.length; to += width, from += stride)
    for (let k = 0; k < width; k++) values[to + k] += source[from + k];
}

function divideRows(values: Float64Array, width: number, divisors: Float64Array): void {
  for (let row = 0, at = 0; row < divisors.length; row++)
    for (let k = 0, scale = 1 / (divisors[row] || 1); k < width; k++) values[at++] *= scale;
}

/** Applies a function to each row of a table. */
export function mapRows(
  values: Float64Array,
  width: number,
  newWidth: number,
  compute: (row: Float64Array, out: Float64Array) => void,
): Float64Array {
  const [row, out] = [new Float64Array(width), new Float64Array(newWidth)];
  const result = new Float64Array((values.length / width) * newWidth);
  for (let i = 0; i < values.length / width; i++) {
    for (let k = 0; k < width; k++) row[k] = values[i * width + k];
    compute(row, out);
    for (let k = 0; k < newWidth; k++) result[i * newWidth + k] = out[k];
  }
  return result;
}

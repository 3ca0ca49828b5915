import { type FieldResult, MeshBuilder, type Quantity, STRESS, View } from "voigt/core";
import type { Cell, MeshedCell } from "../contracts.js";
import { range } from "../physics.js";

export function fieldOn(
  view: View,
  { dimension, components }: Pick<Quantity, "dimension" | "components">,
  frames: readonly Float64Array[],
  over?: FieldResult["over"],
): FieldResult {
  return {
    kind: "field",
    dimension,
    components,
    view,
    frames,
    over,
    probe: (position, frame) => view.interpolate(frames[frame], view.locate(position)[0]),
  };
}

/** Stress, and its von Mises value. */
export function stressFields(
  view: View,
  frames: readonly Float64Array[],
  over?: FieldResult["over"],
): Record<"stress" | "vonMises", FieldResult> {
  const [mises] = STRESS.derived!;
  const [row, out] = [new Float64Array(6), new Float64Array(1)];
  const reduced = frames.map((frame) =>
    new Float64Array(frame.length / 6).map((_, point) => {
      for (let s = 0; s < 6; s++) row[s] = frame[6 * point + s];
      mises.compute(row, out);
      return out[0];
    }),
  );
  return { stress: fieldOn(view, STRESS, frames, over), vonMises: fieldOn(view, mises, reduced, over) };
}

/** The number of the phase, from 1, on the fillers alone, within the twelve edges of the box. */
export function pictureOf(
  { grains: kinds, geometry }: Cell,
  { mesh, grains, lattice }: MeshedCell,
  names: readonly string[],
): FieldResult {
  const builder = new MeshBuilder(mesh.source);
  const nodeOf = new Int32Array(mesh.nodeCount).fill(-1);
  const cellsOf = new Map<number, number[]>([[0, []]]);
  grains.forEach((grain, cell) => {
    if (grain < (geometry.kind === "layers" || kinds.length === 1 ? 0 : 1)) return;
    const nodes = mesh
      .nodesOf(cell)
      .map((node) =>
        nodeOf[node] < 0
          ? (nodeOf[node] = builder.addNode(...(mesh.position(node) as [number, number, number])))
          : nodeOf[node],
      );
    const { phase } = kinds[grain];
    if (!cellsOf.has(phase)) cellsOf.set(phase, []);
    cellsOf.get(phase)!.push(builder.addCell(mesh.type(cell), nodes));
  });
  const origin = mesh.low.map((low, k) => lattice.reduce((corner, vector) => corner - Math.min(0, vector[k]), low));
  const corners = range(8).map((bits) => {
    const [x, y, z] = origin.map((value, k) =>
      lattice.reduce((at, vector, i) => at + ((bits >> i) & 1) * vector[k], value),
    );
    return builder.addNode(x, y, z);
  });
  const edges = range(8).flatMap((bits) =>
    [1, 2, 4].flatMap((bit) => (bits & bit ? [] : builder.addCell("line2", [corners[bits], corners[bits | bit]]))),
  );
  cellsOf.get(0)!.push(...edges);
  const phases = [...cellsOf.keys()];
  const view = new View(
    builder.build(),
    phases.map((phase) => ({
      name: names[phase],
      element: "picture",
      cells: Int32Array.from(cellsOf.get(phase)!),
    })),
  );
  const values = new Float64Array(view.nodes.length);
  view.partOfCell.forEach((part, cell) =>
    view.mesh.nodesOf(cell).forEach((point) => (values[point] = phases[part] + 1)),
  );
  return fieldOn(view, { dimension: "none" }, [values]);
}

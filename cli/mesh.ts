import { extname } from "node:path";
import { brief, measure, type Mesh, meshSources, orientCells, type Problem } from "voigt/core";
import { type ModelFlags, setOf, withProblem } from "./options.js";
import { aligned, print } from "./terminal.js";

const MEASURES = ["count", "length", "area", "volume"];
const counted = (count: number, what: string): string => `${count.toLocaleString("en")} ${what}`;

function countCells(mesh: Mesh, cells: Iterable<number>): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const cell of cells) counts[mesh.type(cell).name] = (counts[mesh.type(cell).name] ?? 0) + 1;
  return counts;
}

function report(mesh: Mesh, { environment, scope }: Problem, asJson = false): void {
  const { mirrored, tangled } = orientCells(mesh);
  const facts = {
    nodes: mesh.nodeCount,
    cells: countCells(mesh, mesh.cells()),
    measure: measure(mesh),
    groups: [...mesh.groups.keys()],
    low: mesh.low,
    high: mesh.high,
    mirrored: mirrored.length,
    tangled: tangled.map((cell) => mesh.cellTags[cell]),
    warnings: environment.warnings,
  };
  if (asJson) return print(JSON.stringify(facts));
  const listed = (counts: Record<string, number>): string[] =>
    Object.entries(counts).map(([name, n]) => counted(n, name));
  const unit = scope.usesUnits ? " m" : "";
  const rows = [
    ["nodes", counted(facts.nodes, "")],
    ["cells", listed(facts.cells).join(", ")],
    [MEASURES[mesh.dimension], `${brief(facts.measure, 7)}${unit && unit + ["", "", "²", "³"][mesh.dimension]}`],
    ...[0, 1, 2].map((k) => ["xyz"[k], `${brief(mesh.low[k], 6)} to ${brief(mesh.high[k], 6)}${unit}`]),
  ];
  if (mirrored.length > 0) rows.push(["mirrored", `${counted(mirrored.length, "cells")}, which a run reorients`]);
  if (tangled.length > 0)
    rows.push(["tangled", `${counted(tangled.length, "cells")}, among them ${facts.tangled.slice(0, 10).join(", ")}`]);
  const groups = [...mesh.groups].map(([name, { nodes, cells = [], sides }]) => [
    name,
    [
      ...listed(countCells(mesh, cells)),
      ...(sides ? [counted(sides.length / 2, "sides")] : []),
      ...(nodes ? [counted(nodes.length, "nodes")] : []),
    ].join(", ") || "empty",
  ]);
  print([mesh.source, ...aligned(rows), ...(groups.length > 0 ? ["Groups", ...aligned(groups)] : [])].join("\n"));
}

/** Describes a mesh file, or the mesh of a model. It shows tangled cells, which a run would refuse. */
export function meshCommand(file: string, flags: ModelFlags): Promise<void> {
  const isModel = [".yaml", ".yml", ".json"].includes(extname(file).toLowerCase());
  const model = isModel ? file : ({ voigt: 1, analyses: {} } as const);
  return withProblem(model, isModel ? flags : { ...flags, set: [] }, (problem) => {
    const { mesh: entry } = problem.data;
    const context = { problem };
    // A bare file goes straight to the provider, so that its errors name no model.
    const mesh = !isModel
      ? problem.environment.registry.find(meshSources).create({ file, parameters: setOf(flags) } as never, context)
      : typeof entry === "object"
        ? problem.create(meshSources, entry, context)
        : problem.mesh;
    report(mesh, problem, flags.json);
  });
}

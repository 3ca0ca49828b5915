import { basename } from "node:path";
import { eachSystem, type Entry, indicesWhere, modelWriters, type Problem, type System } from "voigt/core";
import { listIn } from "../deck/ledger.js";
import { dataLines, nodeCard } from "./cards.js";
import { partCards, short, unwritable } from "./deck-parts.js";

/** Every load and support is written as what it does to the nodes, so those of any plugin can be. */
class NodalCards {
  readonly equations: string[] = [];
  readonly forces: string[] = [];
  /** The nodes held at zero, by the range of their degrees of freedom, and the rows of those that are moved. */
  readonly fixed = new Map<string, number[]>();
  readonly moved: string[] = [];

  constructor(system: System, time: number, factor: number) {
    const { layout, plan, structure } = system;
    const { nodeTags } = structure.problem.mesh;
    const { free, start, masters, weights } = plan.elimination;
    const [field] = layout.fields;
    const width = field.components.length;
    const names = new Array<string>(layout.size);
    const unknownOfFree = new Int32Array(system.size);
    layout.forEach((_, node, first) => {
      for (let c = 0; c < width; c++) {
        names[first + c] = `${nodeTags[node]}, ${c + 1}`;
        if (free[first + c] >= 0) unknownOfFree[free[first + c]] = first + c;
      }
    });
    const u = system.expand(new Float64Array(system.size), { time, factor });
    const { external } = system.assemble(u, { time, factor });
    layout.forEach((_, node, first) => {
      const zero: number[] = [];
      for (let c = 0, i = first; c < width; c++, i++) {
        if (external[i] !== 0) this.forces.push(`${names[i]}, ${short(external[i])}`);
        if (free[i] >= 0) continue;
        if (start[i] === start[i + 1]) {
          if (u[i] === 0) zero.push(c + 1);
          else this.moved.push(`${names[i]}, ${c + 1}, ${short(u[i])}`);
          continue;
        }
        if (u[i] !== 0) throw unwritable("an equation or a skew support with a value other than zero");
        const terms = [`${names[i]}, 1`];
        for (let k = start[i]; k < start[i + 1]; k++)
          terms.push(`${names[unknownOfFree[masters[k]]]}, ${short(-weights[k])}`);
        this.equations.push(`${terms.length}`, dataLines(terms, 3));
      }
      for (const range of zero.length === width ? [`1, ${width}`] : zero.map((dof) => `${dof}, ${dof}`))
        listIn(this.fixed, range).push(nodeTags[node]);
    });
  }
}

function procedureCards(type: string, { count }: Entry, system: System): string[] {
  const { actions, terms, finite } = system.structure;
  if (!system.linear || finite) throw unwritable("a nonlinear analysis");
  const passive = actions.find(
    ({ action }, k) => action.ambient || terms.some((placed) => placed.action === k && !placed.term.external),
  );
  if (passive) throw unwritable(`the load or support "${passive.type}"`);
  if (type === "static") return ["*STATIC"];
  // CalculiX's own tolerance of 0.01 would leave a buckling factor with two digits.
  return type === "modal" ? ["*FREQUENCY", `${count}`] : ["*BUCKLE", `${count}, 1e-8`];
}

function deckOf(problem: Problem): string {
  const { mesh, data } = problem;
  const sets = new Map<string, string>();
  const steps: string[] = [];
  let model: string[] | undefined;
  let equations: string | undefined;
  eachSystem(problem, ({ name, type, from, keys }, system) => {
    if (!system || !["static", "modal", "buckling"].includes(type)) throw unwritable(`the analysis "${type}"`);
    if (from) throw unwritable("an analysis that starts from another");
    const { parts } = system.structure;
    const isUsed = new Uint8Array(mesh.nodeCount);
    for (const { cells } of parts) for (const cell of cells) for (const node of mesh.nodesOf(cell)) isUsed[node] = 1;
    model ??= [
      nodeCard(
        mesh,
        indicesWhere(mesh.nodeCount, (node) => isUsed[node]),
        short,
      ),
      ...partCards(problem, parts),
    ];
    const procedure = procedureCards(type, keys, system);
    const { duration = 1, factors = [1] } = keys as { duration?: number; factors?: number[] };
    const nodal = new NodalCards(system, duration, type === "modal" ? 0 : factors.at(-1)!);
    if ((equations ??= nodal.equations.join("\n")) !== nodal.equations.join("\n"))
      throw unwritable("equations that differ between analyses");
    const fixed = [...nodal.fixed].map(([range, nodes]) => {
      const lines = dataLines(nodes);
      if (!sets.has(lines)) sets.set(lines, `HELD${sets.size + 1}`);
      return `${sets.get(lines)}, ${range}`;
    });
    const loads = type === "modal" ? [] : ["*CLOAD, OP=NEW", ...nodal.forces];
    const requests = ["*NODE FILE", "U", ...(type === "static" ? ["*EL FILE", "S"] : [])];
    const comment = `** ${name.replace(/\s+/g, " ")}`;
    steps.push(
      [
        comment,
        "*STEP",
        ...procedure,
        "*BOUNDARY, OP=NEW",
        ...fixed,
        ...nodal.moved,
        ...loads,
        ...requests,
        "*END STEP",
      ].join("\n"),
    );
  });
  return [
    "*HEADING",
    (data.title ?? "")
      .replace(/[\s*]+/g, " ")
      .trim()
      .slice(0, 80) || "Written by Voigt",
    ...(problem.scope.usesUnits ? ["** Units: m, kg, s, N, Pa"] : []),
    ...model!,
    ...[...sets].flatMap(([lines, name]) => [`*NSET, NSET=${name}`, lines]),
    ...(equations ? ["*EQUATION", equations] : []),
    ...steps,
    "",
  ].join("\n");
}

export const deckWriter = modelWriters.define({
  name: "deck",
  summary: "A linear model of solids as a deck for CalculiX or Abaqus: static, modal and buckling",
  parameters: {},
  create: () => ({
    extensions: [".inp"],
    write: (problem, file) => new Map([[basename(file), deckOf(problem)]]),
  }),
});

import type { z } from "zod";
import type { PlacedTerm } from "../assembly/assembler.js";
import { distinctFields } from "../assembly/layout.js";
import { type Action, type ActionContext, type actionKeys, loads, type Part, supports } from "../contracts/action.js";
import { elements, type partKeys } from "../contracts/element.js";
import type { AmbientField, TermContext } from "../contracts/term.js";
import { ModelError, suggest } from "../errors.js";
import type { Formula } from "../formula/formula.js";
import type { Material } from "../contracts/material.js";
import { indicesWhere } from "../mesh/mesh.js";
import type { Region } from "../mesh/region.js";
import type { Entry } from "../model/schema.js";
import { combineAmbients } from "./ambient.js";
import type { Problem } from "./problem.js";

export interface StructureOptions {
  /** The analysis that it is for, which picks the loads and supports. */
  readonly analysis: string;
  readonly physics: string;
  /** Whether kinematics are geometrically nonlinear. */
  readonly finite: boolean;
  /** How much of each load and support acted at the start, by its `key`. */
  readonly carried: Readonly<Record<string, number>>;
}

/** A load or support that takes part in an analysis. */
export interface PlacedAction {
  readonly key: string;
  readonly type: string;
  readonly entry: Entry | string;
  readonly action: Action;
  readonly region: Region;
  readonly amplitude?: Formula;
  /** False for a load of the earlier analysis that this one takes off. */
  readonly active: boolean;
}

const DEFAULT_PHYSICS = "mechanics";
const CELL_KINDS = ["points", "lines", "surface cells", "solid cells"];

/** The parts, loads and supports of one analysis, bound to the mesh as terms. Every thread builds the same one. */
export class Structure implements TermContext {
  readonly finite: boolean;
  readonly parts: Part[] = [];
  readonly actions: PlacedAction[];
  readonly terms: (PlacedTerm & { readonly key: string })[] = [];
  private readonly ambients = new Map<string, AmbientField>();
  private readonly body: Int32Array;

  constructor(
    readonly problem: Problem,
    readonly options: StructureOptions,
  ) {
    const { places, data, mesh } = problem;
    this.finite = options.finite;
    this.actions = [...this.actionsOf("supports"), ...this.actionsOf("loads")];
    const ambients = this.actions.flatMap(({ action, region, entry }, index) =>
      action.ambient
        ? [places.within(entry, () => action.ambient!(region, options.analysis))]
            .flat()
            .map((ambient) => ({ ambient, action: index }))
        : [],
    );
    for (const quantity of new Set(ambients.map(({ ambient }) => ambient.quantity))) {
      this.ambients.set(
        quantity,
        combineAmbients(
          mesh,
          ambients.filter(({ ambient }) => ambient.quantity === quantity),
        ),
      );
    }

    const owners = new Int32Array(mesh.cellCount).fill(-1);
    data.parts.forEach((entry, index) => places.within(entry, () => this.addPart(entry, index, owners)));
    if (this.parts.length === 0)
      throw new ModelError(
        "no-parts",
        `The analysis needs a part with an element for ${options.physics}, and "parts" has none.`,
      );
    this.body = indicesWhere(mesh.cellCount, (cell) => owners[cell] >= 0);
    const spare = mesh.cells().filter((cell) => owners[cell] < 0);
    if (spare.length > 0)
      problem.environment.warn(
        `${spare.length} cells of the mesh, such as cell ${mesh.cellTags[spare[0]]}, are in no part for ${options.physics}, and are left out.`,
      );

    this.actions.forEach((placed, index) => {
      const terms = places.within(placed.entry, () => placed.action.terms?.(this.contextOf(placed)) ?? []);
      this.terms.push(
        ...terms.map((term, k) => ({ term, place: places.of(placed.entry), action: index, key: `${placed.key} ${k}` })),
      );
    });
  }

  ambient = (quantity: string): AmbientField | undefined => this.ambients.get(quantity);

  private get analysisType(): string {
    const analysis = this.problem.data.analyses[this.options.analysis];
    return typeof analysis === "object" ? String(analysis.type) : analysis;
  }

  private actionsOf(section: "loads" | "supports"): PlacedAction[] {
    const { problem, options } = this;
    return problem.data[section].flatMap((entry, index) => {
      const { product: action, keys, type } = problem.build(section === "loads" ? loads : supports, entry, { problem });
      const { on, in: names, amplitude } = keys as z.output<z.ZodObject<typeof actionKeys>>;
      const known = Object.keys(problem.data.analyses);
      const stranger = names?.find((name) => !known.includes(name));
      if (stranger)
        throw new ModelError("unknown-analysis", `There is no analysis "${stranger}". ${suggest(stranger, known)}`).at(
          problem.places.of(entry, ["in"]),
        );
      const key = `${section} ${index}`;
      const active = names?.includes(options.analysis) ?? true;
      const isReleased = section === "loads" && Boolean(options.carried[key]);
      if (![action.physics ?? DEFAULT_PHYSICS].flat().includes(options.physics) || !(active || isReleased)) return [];
      if (action.analysisTypes && !action.analysisTypes.includes(this.analysisType)) return [];
      return {
        key,
        type,
        entry,
        action,
        amplitude,
        active,
        region: problem.places.within(entry, () => problem.region(on), ["on"]),
      };
    });
  }

  private addPart(entry: Entry | string, index: number, owners: Int32Array): void {
    const { problem, finite, ambient } = this;
    const { mesh, places } = problem;
    const { product: element, keys, type } = problem.build(elements, entry, { problem });
    if ((element.physics ?? DEFAULT_PHYSICS) !== this.options.physics) return;
    const { on, material: source, basis } = keys as z.output<z.ZodObject<typeof partKeys>>;
    const region = places.within(entry, () => problem.region(on), ["on"]);
    const dimension = [3, 2, 1, 0].find((d) => d <= mesh.dimension && region.cells(d).length > 0);
    if (dimension === undefined || !element.dimensions.includes(dimension)) {
      const wanted = element.dimensions.map((d) => CELL_KINDS[d]).join(" or ");
      throw new ModelError(
        "wrong-cells",
        `The element "${type}" takes ${wanted}, but ${region.name} has ${dimension === undefined ? "no whole cell" : CELL_KINDS[dimension]}.`,
        ["on"],
      );
    }
    const cells = region.cells(dimension);
    for (const cell of cells) {
      if (owners[cell] >= 0)
        throw new ModelError(
          "overlapping-parts",
          `Cell ${mesh.cellTags[cell]} is already in part ${owners[cell] + 1}, and would count twice.`,
          ["on"],
        );
      owners[cell] = index;
    }
    const material =
      source === undefined ? undefined : places.within(entry, () => problem.material(source), ["material"]);
    const required = (): Material => {
      if (!material)
        throw new ModelError("missing-property", `"material" is missing. The element "${type}" needs one.`);
      return material;
    };
    const terms = [
      element.bind({
        problem,
        mesh,
        finite,
        ambient,
        analysisType: this.analysisType,
        patches: { dimension, cells },
        material: required,
        basis: (continuity) => problem.basis(basis, continuity),
      }),
    ].flat();
    if (finite && terms.every(({ linear }) => linear)) {
      problem.environment.warn(
        `The element "${type}" is linear, so it takes no account of large deformation or preload.`,
      );
    }
    this.parts.push({
      name: `${type} on ${region.name}`,
      element: type,
      entry,
      cells,
      material,
      materialName: typeof source === "string" ? source : undefined,
      terms,
    });
    this.terms.push(
      ...terms.map((term, k) => ({ term, place: places.of(entry), action: -1, key: `parts ${index} ${k}` })),
    );
  }

  contextOf({ region }: PlacedAction): ActionContext {
    const { problem, finite, ambient, parts, body } = this;
    const fields = distinctFields(parts.flatMap(({ terms }) => terms));
    const field: ActionContext["field"] = (name) => {
      const found = fields.find((candidate) => candidate.name === name);
      if (!found)
        throw new ModelError(
          "unknown-field",
          `No part has the field "${name}". ${suggest(
            name,
            fields.map((other) => other.name),
          )}`,
        );
      return found;
    };
    return { problem, mesh: problem.mesh, finite, ambient, region, parts, body, fields, field };
  }
}

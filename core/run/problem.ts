import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { z } from "zod";
import { bases, type Basis } from "../contracts/basis.js";
import { meshSources } from "../contracts/files.js";
import { type Material, materialKeys, materials } from "../contracts/material.js";
import { ModelError, suggest } from "../errors.js";
import type { Scope } from "../formula/scope.js";
import type { Syntax } from "../formula/syntax.js";
import { completeMaterial } from "../material/complete.js";
import type { Mesh } from "../mesh/mesh.js";
import { orientCells, tangledError } from "../mesh/quality.js";
import type { Region } from "../mesh/region.js";
import { type Model, type ModelData, modelSchema } from "../model/model.js";
import { applyParameters } from "../model/parameters.js";
import { keepKnownKeys, Places } from "../model/places.js";
import { type RegionSpec, resolveRegion } from "../model/regions.js";
import { respell } from "../model/respell.js";
import { type Entry, withScope } from "../model/schema.js";
import { type Contract, schemaOf } from "../container/plugin.js";
import type { Result } from "../results/kinds.js";
import type { Environment } from "./environment.js";

/** About what assembling a solid costs for each node of each cell, in floating-point operations. */
const OPERATIONS_PER_CELL_NODE = 2000;

/** What a problem has worked out and can hand to its copy in a worker. */
export interface Remembered {
  readonly parsed: Map<string, Syntax>;
  readonly memos: Map<string, unknown>;
}

/** A model with its parameters applied: the source of its mesh, materials and regions, and of any entry's product. */
export class Problem {
  readonly data: ModelData;
  readonly scope: Scope;
  readonly places: Places;
  /** The results of the analyses that have run, by name. */
  readonly results = new Map<string, Readonly<Record<string, Result>>>();
  private readonly made = new Map<unknown, unknown>();
  private readonly root: unknown;

  /** @param set Values for parameters, in place of the model's. */
  constructor(
    readonly environment: Environment,
    readonly model: Model,
    readonly set: Readonly<Record<string, unknown>> = {},
    readonly remembered: Remembered = { parsed: new Map(), memos: new Map() },
    preparedMesh?: Mesh,
  ) {
    this.places = new Places(model);
    const types = environment.registry.plugins.flatMap(({ provides = [] }) => provides.map(({ name }) => name));
    ({ data: this.root, scope: this.scope } = applyParameters(model.data, set, this.places, remembered.parsed, types));
    this.data = this.parse(modelSchema, this.root);
    for (const name of Object.keys(this.data.parameters)) {
      if (!this.scope.isWord(name)) this.places.within(this.root, () => this.scope.lookUp(name), ["parameters", name]);
    }
    if (preparedMesh) this.made.set("mesh", preparedMesh);
  }

  /** The same model with other parameter values, other top-level entries, or another mesh. */
  variant({ set, data, mesh }: { set?: Entry; data?: Entry; mesh?: Mesh }): Problem {
    const model = {
      ...this.model,
      data: { ...(this.model.data as Entry), ...data },
      mesh: mesh ?? (data?.mesh ? undefined : this.model.mesh),
    };
    return new Problem(
      this.environment,
      model,
      { ...this.set, ...set },
      { parsed: this.remembered.parsed, memos: set ? new Map() : this.remembered.memos },
    );
  }

  /** Checks a value against a schema, and reads its quantities and formulas. */
  parse<Schema extends z.ZodType>(schema: Schema, value: unknown, origin: unknown = value): z.output<Schema> {
    const outcome = withScope(this.scope, () => schema.safeParse(value, { error: keepKnownKeys }));
    if (outcome.success) return outcome.data;
    if (respell(value, outcome.error.issues)) return this.parse(schema, value, origin);
    throw this.places.explain(origin, outcome.error.issues);
  }

  /** Builds an entry with the provider that it names. Also returns the entry's keys as read, the common ones among them. */
  build<Product, Context>(
    contract: Contract<Product, Context>,
    entry: Entry | string,
    context: Context,
  ): { product: Product; keys: Entry; type: string } {
    return this.places.within(entry, () => {
      const { [contract.key]: name, ...rest } = typeof entry === "string" ? { [contract.key]: entry } : entry;
      const provider = this.environment.registry.find(contract, name);
      const keys =
        typeof entry === "string"
          ? this.parseBare(schemaOf(provider), entry)
          : this.parse(schemaOf(provider), rest, entry);
      return { product: provider.create(keys as never, context), keys, type: provider.name };
    });
  }

  /** A bare name has no place of its own; the entry round it supplies one. */
  private parseBare(schema: z.ZodObject, name: string): Entry {
    const outcome = withScope(this.scope, () => schema.safeParse({}));
    if (outcome.success) return outcome.data;
    throw new ModelError(
      "missing-key",
      `"${name}" needs more than its name: ${outcome.error.issues.map(({ path }) => path.join(".")).join(", ")}.`,
    );
  }

  create<Product, Context>(contract: Contract<Product, Context>, entry: Entry | string, context: Context): Product {
    return this.build(contract, entry, context).product;
  }

  /** A costly value, computed once and sent to the workers. It must be plain data. */
  memo<T>(key: string, compute: () => T): T {
    const { memos } = this.remembered;
    if (!memos.has(key)) memos.set(key, compute());
    return memos.get(key) as T;
  }

  private once<T>(key: unknown, make: () => T): T {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  /** A path in the model, made absolute. Every file that a model names must come through here. */
  path(file: string): string {
    const spellings = [file, file.normalize("NFD")].map((name) => resolve(this.model.folder, name));
    const path = this.environment.trust.file(spellings.find(existsSync) ?? spellings[0]);
    this.environment.inputs.add(path);
    return path;
  }

  get mesh(): Mesh {
    return this.once("mesh", () => {
      const { environment, model, data } = this;
      if (!model.mesh && data.mesh === undefined)
        throw new ModelError("missing-key", 'The model has no "mesh".').at(this.places.of(this.root));
      const entry = typeof data.mesh === "string" ? this.places.mark({ file: data.mesh }, ["mesh"]) : data.mesh;
      const mesh =
        model.mesh ?? environment.timed("Meshing", () => this.create(meshSources, entry!, { problem: this }));
      // Workers that a mesh of this size will need can load while it is checked and numbered.
      if (environment.portable) environment.threads.for(OPERATIONS_PER_CELL_NODE * mesh.connectivity.length);
      const { mirrored, tangled } = environment.timed("Checking cells", () => orientCells(mesh));
      if (tangled.length > 0) throw tangledError(mesh, tangled).at(this.places.of(this.root, ["mesh"]));
      if (mirrored.length > 0)
        environment.log.info(`${mesh.source}: ${mirrored.length} mirrored cells were reoriented.`);
      return mesh;
    });
  }

  region(spec: RegionSpec): Region {
    return resolveRegion(spec, this.mesh, this.scope);
  }

  /** A material by its name in the model, or from an entry of its own. */
  material(source: Entry | string): Material {
    const { materials: all } = this.data;
    if (typeof source === "string" && !Object.hasOwn(all, source)) {
      throw new ModelError(
        "unknown-material",
        `There is no material "${source}". ${suggest(source, Object.keys(all))}`,
      );
    }
    const entry = typeof source === "string" ? all[source] : source;
    if (this.made.get(entry) === null)
      throw new ModelError("circular-materials", `The material "${String(source)}" is made of itself.`);
    return this.once(entry, () => {
      this.made.set(entry, null);
      const { product, keys } = this.build(materials, entry, { problem: this });
      return this.places.within(entry, () =>
        completeMaterial(product, keys as z.output<z.ZodObject<typeof materialKeys>>),
      );
    });
  }

  /** Parts that ask for the same basis get the same one, and so are joined. */
  basis(entry: Entry | string = {}, continuity = 0): Basis {
    const { type = this.environment.registry.find(bases).name, ...rest } =
      typeof entry === "string" ? { type: entry } : entry;
    const basis = this.once(JSON.stringify(["basis", type, rest, continuity]), () =>
      this.create(bases, entry, { problem: this, continuity }),
    );
    if (basis.continuity >= continuity) return basis;
    const smooth = this.environment.registry.all(bases).filter(({ name }) => this.isSmooth(name, continuity));
    throw new ModelError(
      "rough-basis",
      `The element needs ${continuity} continuous derivative(s), and the basis (${basis.name}) has ${basis.continuity}. ` +
        (smooth.length > 0
          ? `On this mesh these would do: ${smooth.map(({ name }) => name).join(", ")}.`
          : "No basis is that smooth on this mesh. Use a grid of rectangles, or a lower theory."),
      ["basis"],
    );
  }

  /** Whether a basis with its defaults takes this mesh, and has this continuity on it. */
  private isSmooth(name: string, continuity: number): boolean {
    try {
      return this.create(bases, name, { problem: this, continuity }).continuity >= continuity;
    } catch (error) {
      if (error instanceof ModelError) return false;
      throw error;
    }
  }
}

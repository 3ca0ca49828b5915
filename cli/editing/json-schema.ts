import {
  analyses,
  elements,
  loads,
  materials,
  meshSources,
  modelSchema,
  type Plugin,
  type Provider,
  schemaOf,
  supports,
} from "voigt/core";
import { type Annotated, byContract, inputSchema, limitsOf, meaningOf, type Schema } from "./providers.js";

export const SCHEMA_FILE = "voigt.schema.json";

const SECTIONS = { mesh: meshSources, materials, parts: elements, supports, loads, analyses };

const reference = (name: string): Schema => ({ $ref: `#/definitions/${encodeURIComponent(name)}` });
const NAME: Schema = { type: "string", pattern: "^[^\\s\\d.+\\-*/^()][^\\s.+\\-*/^()]*$" };
const IS_CHOICE: Schema = { type: "object", required: ["choose"] };

const choiceOf = (cases: Schema): Schema => ({
  type: "object",
  properties: {
    choose: { type: "string", description: "The parameter whose word picks one of the cases" },
    cases: { type: "object", additionalProperties: cases },
    otherwise: cases,
  },
  required: ["choose", "cases"],
  additionalProperties: false,
});

/** One definition for each contract, which checks an entry against the provider that it names. */
class Definitions {
  readonly all: Record<string, Schema> = { "a stand-in": { anyOf: [NAME, choiceOf({})] } };

  constructor(private readonly contracts: ReadonlyMap<string, readonly Provider[]>) {}

  entry(contract: string): Schema {
    const providers = this.contracts.get(contract);
    if (!providers) return {};
    const self = reference(contract);
    if (Object.hasOwn(this.all, contract)) return self;
    this.all[contract] = {};
    const { key } = providers[0].contract;
    const names = providers.map(({ name, summary }): Schema => ({ const: name, description: summary }));
    const branches = providers.map((provider): Schema => {
      const { properties, ...own } = this.translated(inputSchema(schemaOf(provider)), `${contract} ${provider.name}`);
      return {
        if: { properties: { [key]: { const: provider.name } }, required: provider.isDefault ? [] : [key] },
        then: { ...own, description: provider.summary, properties: { [key]: {}, ...properties } },
      };
    });
    const whole: Schema = {
      type: "object",
      properties: { [key]: { description: `The kind of ${contract}`, anyOf: [...names, reference("a stand-in")] } },
      required: providers.some(({ isDefault }) => isDefault) ? [] : [key],
      allOf: branches,
    };
    this.all[contract] = {
      if: IS_CHOICE,
      then: choiceOf({ if: { type: "array" }, then: { items: self }, else: { if: { type: "null" }, else: self } }),
      else: { if: { type: "string" }, then: { anyOf: [...names, { type: "string" }] }, else: whole },
    };
    return self;
  }

  /** Any value may also be a parameter's name or a choice. An entry is of the contract that its key names, if any. */
  private value(schema: Annotated, owner: string, key = ""): Schema {
    const { unit, range } = limitsOf(schema);
    const limits = [unit, range].filter(Boolean).join("; ");
    const description = `${meaningOf(schema)}${limits && ` (${limits})`}` || undefined;
    const { default: preset, description: meaning, ...own } = this.translated(schema, owner);

    if (schema.isEntry) return { description, default: preset, allOf: [this.entry(key)] };
    return { description, default: preset, anyOf: [own, schema.isOpen ? {} : reference("a stand-in")] };
  }

  /** @param owner Keeps apart the definitions that zod makes for schemas that contain themselves. */
  translated(schema: Annotated, owner: string): Schema {
    const { unit, range, isEntry, isOpen, definitions, ...out } = schema;
    const inner = (child: unknown, key?: string): Schema => this.value(child as Annotated, owner, key);
    for (const [name, body] of Object.entries(definitions ?? {}))
      this.all[`${owner} ${name}`] = this.translated(body as Annotated, owner);
    if (out.$ref) out.$ref = reference(`${owner} ${out.$ref.split("/").at(-1)}`).$ref;
    if (out.properties)
      out.properties = Object.fromEntries(
        Object.entries(out.properties).map(([key, child]) => [key, inner(child, key)]),
      );
    if (out.items) out.items = Array.isArray(out.items) ? out.items.map((item) => inner(item)) : inner(out.items);
    if (typeof out.additionalProperties === "object") out.additionalProperties = inner(out.additionalProperties);
    for (const list of ["anyOf", "oneOf", "allOf"] as const)
      if (out[list]) out[list] = out[list].map((branch) => this.translated(branch, owner));
    // A name in place of the key that tells the branches apart fits them all.
    const { oneOf, ...rest } = out;
    return oneOf ? { ...rest, anyOf: oneOf } : rest;
  }
}

/** The JSON Schema of a model file for some plugins. It never rejects what Voigt accepts; `voigt check` finds more. */
export function modelJsonSchema(plugins: readonly Plugin[]): Schema {
  const definitions = new Definitions(byContract(plugins));
  const given = inputSchema(modelSchema);
  const model = definitions.translated(given, "model");
  const properties = model.properties as Record<string, Schema>;
  for (const [key, { name }] of Object.entries(SECTIONS)) {
    const { type, description } = given.properties![key] as Schema;
    const entry = definitions.entry(name);
    const whole: Schema =
      type === "array" ? { type, items: entry } : type ? { type, additionalProperties: entry } : entry;
    const isStandIn: Schema = { anyOf: [IS_CHOICE, NAME, { type: "null" }] };
    properties[key] = type ? { description, if: isStandIn, else: whole } : { description, allOf: [whole] };
  }
  for (const key of ["plugins", "parameters", "outputs", "title"]) properties[key].anyOf!.push({ type: "null" });
  properties.title.anyOf!.push({ type: "number" });
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Voigt model",
    ...model,
    definitions: definitions.all,
  };
}

// Writes the TypeScript type of a model from the standard plugins' schemas, so that the two cannot drift apart.
import { writeFileSync } from "node:fs";
import { schemaOf, z } from "../dist/core.js";
import plugins from "../dist/plugins.js";

function typeOf(schema) {
  if (typeof schema !== "object") return "unknown";
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return `(${alternatives.map(typeOf).join(" | ")})`;
  if (schema.enum ?? "const" in schema)
    return `(${(schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(" | ")})`;
  if (Array.isArray(schema.type)) return `(${schema.type.map((type) => typeOf({ ...schema, type })).join(" | ")})`;
  if (schema.prefixItems) return `(readonly [${schema.prefixItems.map(typeOf).join(", ")}])`;
  if (schema.type === "array") return `(readonly ${typeOf(schema.items)}[])`;
  if (schema.type !== "object") return schema.type === "integer" ? "number" : (schema.type ?? "unknown");
  if (!schema.properties) return `Readonly<Record<string, ${typeOf(schema.additionalProperties)}>>`;
  const members = Object.entries(schema.properties).map(([key, value]) => {
    const comment = value.description
      ? `/** ${value.description.replaceAll("*/", "* /")}${value.unit ? ` (${value.unit})` : ""} */ `
      : "";
    return `${comment}readonly ${JSON.stringify(key)}${schema.required?.includes(key) ? "" : "?"}: ${typeOf(value)};`;
  });
  return `{\n${members.join("\n")}\n}`;
}

function entriesOf(contractName) {
  const providers = plugins
    .flatMap(({ provides }) => provides)
    .filter(({ contract, internal }) => contract.name === contractName && !internal);
  const types = providers.map((provider) => {
    const name = z.literal(provider.name).describe(provider.summary);
    const schema = schemaOf(provider).extend({ [provider.contract.key]: provider.isDefault ? name.optional() : name });
    return typeOf(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }));
  });
  return types.join(" | ");
}

const names = {
  Mesh: "mesh",
  Material: "material",
  Part: "element",
  Support: "support",
  Load: "load",
  Analysis: "analysis",
};
const declarations = Object.entries(names).map(
  ([type, contract]) => `export type ${type}Entry = ${entriesOf(contract)};\n`,
);
writeFileSync(new URL("../api/entries.generated.ts", import.meta.url), declarations.join(""));

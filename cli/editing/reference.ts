import { type Plugin, type Provider, z } from "voigt/core";
import { stringify } from "yaml";
import { type Annotated, byContract, inputSchema, limitsOf, meaningOf } from "./providers.js";

const cell = (text: string): string => text.replace(/[|<*\\]/g, "\\$&").replace(/\s+/g, " ");
const code = (value: unknown): string =>
  `\`${typeof value === "string" ? value : JSON.stringify(value)}\``.replaceAll("|", "\\|");

function formOf(schema: Annotated): string {
  if (schema.isEntry) return "a name or an entry";
  if (schema.unit !== undefined) return "a number";
  if (schema.enum || "const" in schema) return (schema.enum ?? [schema.const]).map(code).join(", ");
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches)
    return [...new Set(branches.flatMap((branch) => formOf(branch).split(" or ")))].filter(Boolean).join(" or ");
  const forms: Record<string, string> = { array: "a list", object: "a map", string: "text", boolean: "true or false" };
  return [schema.type ?? []]
    .flat()
    .map((type) => forms[type] ?? "a number")
    .join(" or ");
}

/** A row for each key, and below it for each key of its maps. */
function rowsOf(schema: Annotated, prefix = ""): string[] {
  const branches = [schema.items as Annotated | undefined, ...(schema.anyOf ?? schema.oneOf ?? [])];
  const own = Object.entries((schema.properties ?? {}) as Record<string, Annotated>).flatMap(([key, value]) => {
    const { unit, range } = limitsOf(value);
    const preset = "default" in value ? code(value.default) : schema.required?.includes(key) ? "required" : "";
    const form = [formOf(value), cell(range)].filter(Boolean).join(" ");
    return [
      `| ${[code(prefix + key), cell(meaningOf(value)), form, unit, preset].join(" | ")} |`,
      ...rowsOf(value, `${prefix}${key}.`),
    ];
  });
  return [...new Set([...own, ...branches.flatMap((branch) => (branch ? rowsOf(branch, prefix) : []))])];
}

function tableOf(shape: z.ZodRawShape): string[] {
  const rows = rowsOf(inputSchema(z.object(shape)));
  return rows.length > 0
    ? [["| Key | Meaning | Form | Unit | Default |", "|---|---|---|---|---|", ...rows].join("\n")]
    : [];
}

function providerSection({ name, summary, isDefault, parameters, example, contract }: Provider): string[] {
  const sample =
    example && stringify({ [contract.key]: name, ...example }, { collectionStyle: "flow", lineWidth: 110 });
  return [
    `### \`${name}\`${isDefault ? " (the default)" : ""}`,
    `${cell(summary)}.`,
    ...tableOf(parameters),
    ...(sample ? [`\`\`\`yaml\n${sample}\`\`\``] : []),
  ];
}

/** Every key of every provider, as Markdown. */
export function referencePage(plugins: readonly Plugin[]): string {
  const sections = [...byContract(plugins)].flatMap(([name, providers]) => {
    const { key, common } = providers[0].contract;
    const shared = tableOf(common);
    return [
      `## ${name[0].toUpperCase()}${name.slice(1)}`,
      `Its kind is named by \`${key}\`.${shared.length > 0 ? " Every kind has these keys:" : ""}`,
      ...shared,
      ...providers.flatMap(providerSection),
    ];
  });
  const preface =
    "Made from the plugins' schemas by `voigt schema --markdown`. A number may be a quantity with a unit or a " +
    "formula; the unit shown is that of a bare number in a model that uses units.";
  return ["# Reference", preface, ...sections].join("\n\n");
}

import { type Plugin, type Provider, z } from "voigt/core";

export type Schema = z.core.JSONSchema.JSONSchema;

/** What the core's schemas add to JSON Schema's own keys. */
export interface Annotated extends Schema {
  readonly unit?: string;
  readonly range?: Readonly<Record<"min" | "max" | "above" | "below", number | undefined>>;
  readonly isEntry?: boolean;
  /** Whether it is rewritten before it is checked, so that it also takes forms that its schema does not show. */
  readonly isOpen?: boolean;
}

/** The providers of each contract, by the contract's name. */
export function byContract(plugins: readonly Plugin[]): Map<string, Provider[]> {
  const groups = new Map<string, Provider[]>();
  for (const provider of plugins.flatMap(({ provides }) => provides).filter(({ internal }) => !internal))
    groups.set(provider.contract.name, [...(groups.get(provider.contract.name) ?? []), provider]);
  return groups;
}

/** What a user may write for a zod schema. */
export function inputSchema(schema: z.ZodType): Annotated {
  const { $schema, ...rest } = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const { def } = zodSchema._zod;
      if (def.type === "pipe" && def.in._zod.def.type === "transform") jsonSchema.isOpen = true;
    },
  });
  return rest;
}

/** A schema, and then whatever it is a list of or a choice between. */
function withParts(schema: Annotated): Annotated[] {
  const parts = [schema.items ?? [], schema.anyOf ?? schema.oneOf ?? []].flat() as Annotated[];
  return [schema, ...parts.flatMap(withParts)];
}

/** The unit and range of a number, or of the numbers in a list, in words. */
export function limitsOf(schema: Annotated): { unit: string; range: string } {
  const { unit = "", range = {} } = withParts(schema).find((part) => part.unit !== undefined) ?? {};
  const signs: Record<string, string> = { min: "≥", above: ">", max: "≤", below: "<" };
  const bounds = Object.entries(range).flatMap(([key, bound]) =>
    signs[key] && bound !== undefined ? `${signs[key]} ${bound}` : [],
  );
  return { unit, range: bounds.join(", ") };
}

export const meaningOf = (schema: Annotated): string =>
  withParts(schema).find(({ description }) => description)?.description ?? "";

import { z } from "zod";
import type { Task } from "../threads/task.js";

/** A kind of thing that plugins provide. Its token is the container's key; a plugin may declare contracts of its own. */
export interface Contract<Product, Context> {
  readonly name: string;
  readonly token: symbol;
  /** The key by which an entry names its provider. */
  readonly key: string;
  /** Keys that every entry may have, whatever its provider. The caller reads them. */
  readonly common: z.ZodRawShape;
  /** Declares a provider of this contract. */
  define<Shape extends z.ZodRawShape>(
    definition: Definition<Shape, Product, Context>,
  ): Provider<Product, Context, z.input<z.ZodObject<Shape>>>;
}

export interface Definition<Shape extends z.ZodRawShape, Product, Context> {
  /** What a model calls it. */
  readonly name: string;
  /** One line for `voigt plugin list` and the reference. */
  readonly summary: string;
  /** Validation, messages, editor completion and the reference all follow from these. */
  readonly parameters: Shape;
  /** Whether an entry that names no provider means this one. */
  readonly isDefault?: boolean;
  /** Whether only its own plugin builds it, so that lists and the reference leave it out. */
  readonly internal?: boolean;
  /** Parameters that make a sensible instance, as a model would give them: the checks use these. */
  readonly example?: Readonly<Record<string, unknown>>;
  create(parameters: z.output<z.ZodObject<Shape>>, context: Context): Product;
}

export interface Provider<Product = unknown, Context = never, Input = unknown> extends Omit<
  Definition<z.ZodRawShape, Product, Context>,
  "create"
> {
  readonly contract: Pick<Contract<Product, Context>, "name" | "token" | "key" | "common">;
  /** Never set: it carries the type of the parameters as a model gives them. */
  readonly input?: Input;
  create(parameters: never, context: Context): Product;
}

export function defineContract<Product, Context>(
  name: string,
  key = "type",
  common: z.ZodRawShape = {},
): Contract<Product, Context> {
  const contract: Contract<Product, Context> = {
    name,
    token: Symbol.for(`voigt:${name}`),
    key,
    common,
    define: (definition) => ({ ...definition, contract }),
  };
  return contract;
}

/** A plain value: nothing happens until it is passed to a run. */
export interface Plugin {
  readonly name: string;
  readonly provides: readonly Provider[];
  readonly tasks?: readonly Task[];
}

/** A bundle is an array. */
export type Plugins = Plugin | readonly Plugins[];

export const definePlugin = (plugin: Plugin): Plugin => plugin;
export const flatten = (plugins: Plugins): Plugin[] =>
  Array.isArray(plugins) ? plugins.flatMap(flatten) : [plugins as Plugin];

/** The schema of a whole entry of a provider, apart from the key that names it. */
export const schemaOf = (provider: Provider): z.ZodObject =>
  z.strictObject({ ...provider.contract.common, ...provider.parameters });

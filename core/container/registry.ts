import "reflect-metadata";
import { container as root, type DependencyContainer } from "tsyringe";
import { ModelError, suggest } from "../errors.js";
import type { Contract, Plugin, Provider } from "./plugin.js";

/** The providers of one run, wired in a child container of its own. */
export class Registry {
  readonly plugins: readonly Plugin[];
  private readonly container: DependencyContainer = root.createChildContainer();

  constructor(plugins: readonly Plugin[]) {
    this.plugins = [...new Set(plugins)];
    const owners = new Map<string, string>();
    for (const plugin of this.plugins) {
      for (const provider of plugin.provides) {
        const label = `${provider.contract.name} "${provider.name}"`;
        if (owners.has(label)) {
          throw new ModelError(
            "plugin-conflict",
            `The plugins "${owners.get(label)}" and "${plugin.name}" both provide the ${label}. Rename one.`,
          );
        }
        owners.set(label, plugin.name);
        this.container.register(provider.contract.token, { useValue: provider });
      }
    }
  }

  all<Product, Context>({ token }: Contract<Product, Context>): Provider<Product, Context>[] {
    return this.container.isRegistered(token) ? this.container.resolveAll<Provider<Product, Context>>(token) : [];
  }

  /** The provider of that name, or with no name the default one. */
  find<Product, Context>(contract: Contract<Product, Context>, name?: unknown): Provider<Product, Context> {
    const providers = this.all(contract);
    const found = providers.find((provider) => (name === undefined ? provider.isDefault : provider.name === name));
    if (found) return found;
    const names = providers.map((provider) => provider.name);
    if (name === undefined)
      throw new ModelError(
        "missing-key",
        `"${contract.key}" is missing. It names the ${contract.name}: ${names.join(", ")}.`,
      );
    throw new ModelError(
      "unknown-type",
      `There is no ${contract.name} "${String(name)}". ${suggest(String(name), names)}`,
      [contract.key],
    );
  }
}

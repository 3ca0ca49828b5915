import { existsSync, statSync } from "node:fs";
import type { PluginModule } from "../container/load.js";
import { Registry } from "../container/registry.js";
import type { Ranks } from "../contracts/ranks.js";
import { Threads } from "../threads/threads.js";
import { Trust } from "./trust.js";

/** The part of pino's logger that Voigt uses. */
export interface Log {
  debug(message: string): void;
  info(message: string): void;
  warn(message: string): void;
}

export interface EnvironmentOptions {
  /** The most threads to use; all the cores by default. */
  readonly threads?: number;
  /** The other processes, if this is one of several that share the model. */
  readonly ranks?: Ranks;
  /** The linear solver for every analysis, whatever the model says. */
  readonly solver?: string;
  /** The only folder that the model may read from; it may then run no code. */
  readonly confinedTo?: string;
  readonly log?: Log;
  /** Told what is being done and, if that is known, what fraction of it is done. */
  readonly progress?: (activity: string, fraction?: number) => void;
}

/** Assembling a mesh takes about so many floating-point operations for each byte of its file. */
const OPERATIONS_PER_BYTE = 150;

const SILENT: Log = { debug() {}, info() {}, warn() {} };

/** What one run has that is not in its model: plugins, threads, and somewhere to report to. */
export class Environment {
  readonly registry: Registry;
  readonly threads: Threads;
  readonly log: Log;
  readonly trust: Trust;
  readonly warnings: string[] = [];
  /** The files that the model has named, as absolute paths. */
  readonly inputs = new Set<string>();
  /** Whether workers can load every plugin. One passed as a bare value keeps assembly on the calling thread. */
  readonly portable: boolean;

  constructor(
    readonly modules: readonly PluginModule[],
    readonly options: EnvironmentOptions = {},
  ) {
    this.registry = new Registry(modules.flatMap(({ plugins }) => plugins));
    this.portable = modules.every(({ url }) => url !== undefined);
    this.threads = new Threads(
      this.registry.plugins,
      modules.flatMap(({ url }) => url ?? []),
      options.threads,
    );
    this.trust = new Trust(options.confinedTo);
    this.log = options.log ?? SILENT;
  }

  /** Starts the workers if a mesh file is so large that they will be needed, so that they load while it is read. */
  expectMesh(file: string): void {
    if (this.portable && existsSync(file)) this.threads.for(OPERATIONS_PER_BYTE * statSync(file).size);
  }

  /** Tells the user, once, and keeps the warning with the results. */
  warn(message: string): void {
    if (this.warnings.includes(message)) return;
    this.warnings.push(message);
    this.log.warn(message);
  }

  progress(activity: string, fraction?: number): void {
    this.options.progress?.(activity, fraction);
  }

  /** Runs a stage, and logs how long it took. */
  timed<T>(activity: string, body: () => T): T {
    const start = performance.now();
    this.progress(activity);
    const result = body();
    this.log.debug(`${activity}: ${((performance.now() - start) / 1000).toFixed(3)} s`);
    return result;
  }

  close(): void {
    this.threads.close();
  }
}

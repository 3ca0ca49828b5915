import { realpathSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { ModelError } from "../errors.js";

/** Where a path really leads. One that does not exist is taken as written, and fails later as unreadable. */
function real(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

/** What a model may reach. With no folder it may reach anything. */
export class Trust {
  private isSuspended = false;

  constructor(private readonly folder?: string) {}

  /** Returns the path, if the model may read it. Links are followed first. */
  file(path: string): string {
    if (this.folder === undefined || this.isSuspended) return path;
    const route = relative(real(this.folder), real(path));
    if (route.split(sep)[0] !== ".." && !isAbsolute(route)) return path;
    throw new ModelError(
      "unsafe",
      `"${path}" is outside the model's folder, which --safe does not allow. Copy it in beside the model.`,
    );
  }

  /** @param what The code, to start a sentence. */
  code(what: string): void {
    if (this.folder === undefined || this.isSuspended) return;
    throw new ModelError(
      "unsafe",
      `${what} can run any command, which --safe does not allow. Read it, and if you trust it run without --safe.`,
    );
  }

  /** For files that Voigt has written itself. */
  ownFiles<T>(body: () => T): T {
    const before = this.isSuspended;
    this.isSuspended = true;
    try {
      return body();
    } finally {
      this.isSuspended = before;
    }
  }
}

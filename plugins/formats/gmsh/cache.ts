import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const MOST_BYTES = 2 ** 30;

function folder(): string {
  const { VOIGT_CACHE, XDG_CACHE_HOME } = process.env;
  return join(VOIGT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "voigt"), "meshes-1");
}

/** A cache that cannot be read or written only costs time. */
function ifPossible<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}

export const cachedMesh = (key: string): Buffer | undefined =>
  ifPossible(() => readFileSync(join(folder(), `${key}.msh`)));

/** Keeps a copy of a mesh file, and drops the oldest ones once they fill the cache. */
export function keepMesh(key: string, file: string): void {
  ifPossible(() => {
    const cache = folder();
    mkdirSync(cache, { recursive: true });
    // Another run may be reading: it must see the whole file or none.
    const aside = join(cache, `${key}.${process.pid}.part`);
    copyFileSync(file, aside);
    renameSync(aside, join(cache, `${key}.msh`));
    const entries = readdirSync(cache).map((name) => ({ name, stats: statSync(join(cache, name)) }));
    let total = 0;
    for (const { name, stats } of entries.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs))
      if ((total += stats.size) > MOST_BYTES && !name.startsWith(key)) rmSync(join(cache, name), { force: true });
  });
}

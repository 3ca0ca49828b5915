import { ModelError } from "voigt/core";
import type { Petsc } from "./library.js";
import type { Handle } from "./native.js";

/** PETSc's options by their names, without the dash. A flag has the value "". */
export type Options = Readonly<Record<string, string>>;

const LONGEST_VALUE = 4096;
/** Options that are read only when PETSc ends, or by a factorization that may never be needed. */
const READ_LATER = /^(log_|options_|memory_|malloc|objects_|mpi|citations|skip_petscrc|direct_)/;

/** Reads options as PETSc does: a dash and a letter begin a name, and the next word, if it is no name, is its value. */
export function parseOptions(text: string): Options {
  const pairs: [string, string][] = [];
  for (const word of text.match(/\S+/g) ?? []) {
    const last = pairs.at(-1);
    if (/^-[a-z]/i.test(word)) pairs.push([word.slice(1).toLowerCase(), ""]);
    else if (last && !last[1]) last[1] = word;
    else
      throw new ModelError("bad-value", `"${word}" belongs to no option. Write them as in "-pc_type gamg".`, [
        "options",
      ]);
  }
  return Object.fromEntries(pairs);
}

/** The value that PETSc holds for an option, as from PETSC_OPTIONS. */
export function optionOf(petsc: Petsc, name: string): string | undefined {
  const value = Buffer.alloc(LONGEST_VALUE);
  const isSet = petsc.integer("PetscOptionsGetString", null, null, `-${name}`, value, value.length);
  return isSet ? value.toString("utf8", 0, value.indexOf(0)) : undefined;
}

/** The options that nothing has read so far. */
export function unreadOptions(petsc: Petsc): string[] {
  const [count, names, values] = [new Int32Array(2), new BigUint64Array(1), new BigUint64Array(1)];
  petsc.call("PetscOptionsLeftGet", null, count, names, values);
  const addresses = count[0] > 0 ? petsc.koffi.decode<Handle[]>(names[0], "void *", count[0]) : [];
  const unread = Array.from(addresses, (address) => petsc.text(address));
  petsc.call("PetscOptionsLeftRestore", null, count, names, values);
  return unread.filter((name) => !READ_LATER.test(name));
}

/** Runs `body` with some options added to PETSc's own, which overrule them. It is told which were added. */
export function withOptions<T>(petsc: Petsc, options: Options, body: (added: readonly string[]) => T): T {
  const added = Object.keys(options).filter((name) => optionOf(petsc, name) === undefined);
  for (const name of added) petsc.call("PetscOptionsSetValue", null, `-${name}`, options[name] || null);
  try {
    return body(added);
  } finally {
    for (const name of added) petsc.call("PetscOptionsClearValue", null, `-${name}`);
  }
}

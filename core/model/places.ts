import type { z } from "zod";
import { ModelError, type Path, suggest } from "../errors.js";
import { lineKey, type Model } from "./model.js";

type Issue = z.core.$ZodIssue;

/** Knows where in the user's file each map and list of a model stands, through choices and copies. */
export class Places {
  private readonly paths = new WeakMap<object, Path>();

  constructor(private readonly model: Pick<Model, "file" | "lines">) {}

  mark<T extends object>(value: T, path: Path): T {
    this.paths.set(value, path);
    return value;
  }

  /** `file:line: path` of a value below an entry. */
  of(entry: unknown, below: Path = []): string {
    let path: Path = this.paths.get(entry as object) ?? [];
    let value = entry;
    for (const key of below) {
      value = (value as Record<string, unknown> | undefined)?.[key];
      path = this.paths.get(value as object) ?? [...path, key];
    }
    const { file = "model", lines } = this.model;
    let known = path;
    while (known.length > 0 && !lines?.has(lineKey(known))) known = known.slice(0, -1);
    const line = lines?.get(lineKey(known));
    const label = path
      .map((key) => (typeof key === "number" ? `[${key + 1}]` : `.${key}`))
      .join("")
      .replace(/^\./, "");
    return `${file}${line ? `:${line}` : ""}${label ? `: ${label}` : ""}`;
  }

  /** Runs something that reads an entry, and gives any `ModelError` from it the entry's place. */
  within<T>(entry: unknown, body: () => T, below: Path = []): T {
    try {
      return body();
    } catch (error) {
      throw error instanceof ModelError ? error.at(this.of(entry, [...below, ...error.key])) : error;
    }
  }

  /** All that is wrong with an entry, a line each. */
  explain(entry: unknown, issues: readonly Issue[]): ModelError {
    const faults = issues.flatMap((issue) => describe(issue, [], entry));
    // A misspelt key also leaves the right one missing, which need not be said twice.
    const shown = faults.some(({ code }) => code === "unknown-key")
      ? faults.filter(({ code }) => code !== "missing-key")
      : faults;
    const error = new ModelError(
      shown[0].code,
      shown.map(({ key, message }) => `${this.of(entry, key)}: ${message}`).join("\n"),
    );
    error.placed = true;
    return error;
  }
}

/** zod's list of unknown keys does not say which are known, so the parse keeps them in the message. */
export function keepKnownKeys(issue: z.core.$ZodRawIssue): string | undefined {
  return issue.code === "unrecognized_keys"
    ? JSON.stringify(Object.keys((issue.inst as z.ZodObject).shape ?? {}))
    : undefined;
}

function describe(issue: Issue, above: Path, entry: unknown): { code: string; key: Path; message: string }[] {
  const key = [...above, ...(issue.path as Path)];
  const found = key.reduce((value, step) => (value as Record<string, unknown> | undefined)?.[step], entry);
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.startsWith("[") ? (JSON.parse(issue.message) as string[]) : [];
    return issue.keys.map((name) => ({
      code: "unknown-key",
      key: [...key, name],
      message: `There is no key "${name}" here. ${suggest(name, known)}`,
    }));
  }
  if (issue.code === "custom")
    return [{ code: (issue.params?.code as string) ?? "bad-value", key, message: issue.message }];
  const isStock = issue.message.startsWith("Invalid");
  if (found === undefined && isStock)
    return [{ code: "missing-key", key: key.slice(0, -1), message: `"${key.at(-1)}" is missing.` }];
  if (issue.code === "invalid_union") {
    // The branch that got past the value's type is the one that the user meant.
    const isWrongType = (inner: Issue): boolean =>
      inner.path.length === 0 &&
      (inner.code === "invalid_type" ||
        (inner.code === "invalid_union" && inner.errors.every((list) => list.some(isWrongType))));
    const meant = issue.errors.filter((branch) => !branch.some(isWrongType));
    if (meant.length > 0) return meant[meant.length - 1].flatMap((inner) => describe(inner, key, entry));
  }
  const shown = JSON.stringify(found)?.slice(0, 80);
  if (issue.code === "invalid_value" && isStock)
    return [
      {
        code: "bad-value",
        key,
        message: `${shown} is not allowed here. ${suggest(String(found), issue.values.map(String))}`,
      },
    ];
  if (issue.code === "invalid_type" && isStock) {
    const wanted = {
      array: "a list",
      object: "a map of keys",
      record: "a map of keys",
      string: "text",
      boolean: "true or false",
    }[issue.expected as string];
    return [{ code: "bad-value", key, message: `Expected ${wanted ?? issue.expected}, found ${shown}.` }];
  }
  return [
    { code: "bad-value", key, message: isStock ? `${shown} is not of a form that this key takes.` : issue.message },
  ];
}

import type { z } from "zod";

/** Puts right, in place, each word that differs from one of its choices only in letter case. Returns whether any did. */
export function respell(entry: unknown, issues: readonly z.core.$ZodIssue[]): boolean {
  let isChanged = false;
  for (const issue of issues) {
    if (issue.code !== "invalid_value" || issue.path.length === 0) continue;
    type Table = Record<PropertyKey, unknown> | undefined;
    const holder = issue.path.slice(0, -1).reduce<Table>((value, key) => value?.[key] as Table, entry as Table);
    const key = issue.path.at(-1)!;
    const found = holder?.[key];
    // In a unit the case is the meaning.
    if (typeof found !== "string" || key === "unit") continue;
    const alike = issue.values.filter((word) => typeof word === "string" && word.toLowerCase() === found.toLowerCase());
    if (alike.length !== 1 || alike[0] === found) continue;
    holder![key] = alike[0];
    isChanged = true;
  }
  return isChanged;
}

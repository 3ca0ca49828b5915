import { describe, expect, test } from "vitest";
import { analyses, elements, open } from "voigt";
import { CHANGES, expectInvariant, modelOf } from "./changes.js";
import { MODELS } from "./models.js";

test("the table has every element and every analysis", async () => {
  const { registry } = (await open({ voigt: 1 })).environment;
  const models = MODELS.map((entry) => modelOf(entry));
  const used = models.flatMap(({ parts = [], analyses }) => [
    ...parts.map(({ element }) => element),
    ...Object.values(analyses).map((analysis) => analysis.type ?? analysis),
  ]);
  const names = [elements, analyses].flatMap((contract) => registry.all(contract).map(({ name }) => name));
  expect(names.filter((name) => !used.includes(name))).toEqual([]);
});

describe.each(MODELS.map((entry) => [entry.name, entry]))("%s", (_, entry) => {
  test.each(Object.entries(CHANGES))("%s", (_, change) => expectInvariant(entry, change));
});

import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { checkPlugin, run } from "voigt";
import plugin from "./index.js";

test("the element passes every check", async () => {
  expect((await checkPlugin(plugin)).filter(({ fault }) => fault)).toEqual([]);
});

test("a stretched wire sounds at √(T/ρA)/2L", async () => {
  const { outputs } = await run(fileURLToPath(new URL("example.yaml", import.meta.url)));
  expect(outputs.tension.value).toBeCloseTo(210, 6);
  expect(outputs.pitch.value).toBeCloseTo(Math.sqrt(210 / 7850e-6) / 2, 3);
});

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath, run } from "voigt";

/** The outputs of a model, as plain numbers. */
export async function outputsOf(model, options = {}) {
  const { outputs } = await run(typeof model === "string" ? packagePath(model) : { voigt: 1, ...model }, options);
  return Object.fromEntries(Object.entries(outputs).map(([name, { value }]) => [name, value]));
}

/** Compares a number, list or map with the expected one, each entry relative to itself or to `scale`. */
export function expectClose(found, expected, tolerance, scale = 0) {
  const pairs =
    typeof expected === "number"
      ? [["value", found, expected]]
      : Object.entries(expected).map(([key, value]) => [key, found[key], value]);
  for (const [key, actual, wanted] of pairs) {
    expect(Math.abs(actual - wanted), `${key} is ${actual}, expected ${wanted}`).toBeLessThanOrEqual(
      tolerance * (scale || Math.abs(wanted)),
    );
  }
}

/** A folder that lasts until the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "voigt-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built command. */
export function voigt(args, options = {}) {
  return spawnSync(process.execPath, [packagePath("dist", "cli.js"), ...args], { encoding: "utf8", ...options });
}

/** `test`, but skipped with its reason where a program is missing. In CI nothing is skipped. */
export function testWith(program, isPresent) {
  if (isPresent || process.env.CI) return test;
  return (name) => test(name, (context) => context.skip(`${program} is not installed`));
}

export const hasCommand = (command) => !spawnSync(command, ["--version"]).error;

// The examples that no reference case or other test runs.
import { expect, test, vi } from "vitest";
import { packagePath, run } from "voigt";
import { expectClose } from "../support.js";

test.each(["laminated-shell", "two-scale", "whisker-design"])(
  "the example %s runs, and passes its own checks",
  async (name) => {
    const { outputs, warnings } = await run(packagePath("examples", `${name}.yaml`));
    expect(Object.keys(outputs).length).toBeGreaterThan(0);
    expect(warnings).toEqual([]);
  },
);

test("the script's cantilever ends within 1 % of beam theory", async ({ onTestFinished }) => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  await import("../../examples/script.js");
  expectClose(log.mock.lastCall[1], (4 * 1e3) / (210e9 * 0.05 * 0.1 ** 3), 0.01);
});

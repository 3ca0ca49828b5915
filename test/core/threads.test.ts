import { expect, test } from "vitest";
import { defineTask, Environment, FULL_LOAD, largestMagnitude, open, systemOf } from "voigt";
import { expectClose } from "../support.js";

const model = (E) => ({
  voigt: 1,
  mesh: { type: "box", cell: "hex20", divisions: [8, 4, 4] },
  parts: [{ element: "solid", material: { type: "plastic", E, nu: 0.3, yield: 1e-3 } }],
  supports: [
    { on: "xmin", fix: "all" },
    { on: "xmax", type: "together", components: "ux" },
  ],
  loads: [{ on: "zmax", type: "pressure", value: "y" }],
});

async function assembled(threads, E = "1 + x*y") {
  const problem = await open(model(E), { threads });
  try {
    const system = systemOf(problem);
    const matrix = system.newMatrix();
    const { residual, energy } = system.assemble(
      system.start.map((_, i) => 1e-3 * Math.sin(i)),
      FULL_LOAD,
      { matrix },
    );
    return { size: system.team.size, values: matrix.values, residual, energy, history: system.plan.terms[0].trial };
  } finally {
    problem.environment.close();
  }
}

test("three threads assemble the matrix, forces and history of one, to round-off", async () => {
  const [one, three] = [await assembled(1), await assembled(3)];
  expect(three.size).toBe(3);
  expect(largestMagnitude(three.values.map((value, i) => value - one.values[i]))).toBeLessThan(
    1e-14 * largestMagnitude(one.values),
  );
  expect(three.history.every((value, i) => value === one.history[i])).toBe(true);
  expect(largestMagnitude(three.residual.map((value, i) => value - one.residual[i]))).toBeLessThan(
    1e-14 * largestMagnitude(one.residual),
  );
  expectClose(three.energy, one.energy, 1e-13);
});

test("bad input that only a worker meets is still an input error with its place", async () => {
  await expect(assembled(2, "0.9 - x")).rejects.toMatchObject({
    status: 2,
    message: expect.stringMatching(/parts\[1\].*"0.9 - x" gives -.* at x = /),
  });
});

test("a task that workers do not know fails, and does not hang", () => {
  const environment = new Environment([], { threads: 2 });
  const task = defineTask("stranger", (_, member) => member.barrier());
  expect(() => environment.threads.for(Infinity).run(task, undefined)).toThrow(/"stranger" is not among the "tasks"/);
  environment.close();
});

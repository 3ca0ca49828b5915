import { expect, test } from "vitest";
import { expectClose, hasCommand, outputsOf, testWith } from "../support.js";

testWith("gmsh", hasCommand("gmsh"))(
  "a plate with a hole vibrates alike on particles and on finite elements",
  async () => {
    const [particles, cells] = await Promise.all(
      [{}, { basis: "fem", theory: "first-order" }].map((set) =>
        outputsOf("examples/plate-with-hole.yaml", { set, threads: 1 }),
      ),
    );
    for (const name of ["deflection", "frequency1", "frequency2"]) expectClose(particles[name], cells[name], 0.01);
  },
);

test("under shear a split lets one crack grow, towards the side in tension", async () => {
  const { damageBelow, damageAbove } = await outputsOf("examples/phase-field-shear.yaml");
  expect(damageBelow).toBeGreaterThan(0.95);
  expect(damageAbove).toBeLessThan(0.5);
});

test("acceleration reaches the same broken state in under half the passes", async () => {
  const [fast, plain] = await Promise.all(
    [true, false].map((accelerate) =>
      outputsOf("examples/phase-field-notch.yaml", { set: { lengthScale: 0.2, accelerate }, threads: 1 }),
    ),
  );
  expectClose(fast.peakLoad, plain.peakLoad, 1e-3);
  expect(fast.passes).toBeLessThan(plain.passes / 2);
});

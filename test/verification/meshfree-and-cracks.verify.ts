import { expect, test } from "vitest";
import { expectClose, hasCommand, outputsOf, testWith } from "../support.js";

testWith("gmsh", hasCommand("gmsh"))("a plate with a hole vibrates alike on particles and on finite elements", async () => {
  const [particles, cells] = await Promise.all(
    [{}, { basis: "fem", theory: "first-order" }].map((set) => outputsOf("examples/plate-with-hole.yaml", { set, threads: 1 })),
  );
  expectClose(particles, cells, 0.01);
});

test("under shear a split lets one crack grow, towards the side in tension", async () => {
  const { damageBelow, damageAbove } = await outputsOf("examples/phase-field-shear.yaml");
  expect(damageBelow).toBeGreaterThan(0.95);
  expect(damageAbove).toBeLessThan(0.5);
});

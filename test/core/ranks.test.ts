import { expect, test } from "vitest";
import { addScaled, FULL_LOAD, largestMagnitude, open, run, systemOf } from "voigt";

const model = {
  voigt: 1,
  mesh: { type: "box", cell: "tet10", divisions: [3, 2, 2] },
  parts: [{ element: "solid", material: { type: "plastic", E: "1 + x*y", nu: 0.3, yield: 1e-3, density: 1 } }],
  supports: [
    { on: "xmin", fix: "all" },
    { on: "xmax", type: "together", components: "ux" },
  ],
  loads: [{ on: "zmax", type: "pressure", value: "y" }],
};

/** Ranks that add nothing up, so that each one's share can be seen. */
const silent = (index, count) => ({ index, count, sum() {} });

async function shareOfRank(ranks) {
  const system = systemOf(await open(model, { threads: 1, ranks }));
  const matrix = system.newMatrix();
  const wave = (_, i) => 1e-3 * Math.sin(i);
  const { residual, energy } = system.assemble(system.start.map(wave), FULL_LOAD, { matrix });
  system.commit();
  return {
    entries: Float64Array.of(matrix.values.length),
    energy: Float64Array.of(energy),
    residual,
    diagonal: matrix.diagonal(),
    product: matrix.multiply(new Float64Array(system.size).map(wave)),
    history: system.plan.terms[0].committed,
  };
}

test("the shares of three ranks add up to the whole system, and none has half of the matrix", async () => {
  const whole = await shareOfRank();
  const shares = await Promise.all([0, 1, 2].map((index) => shareOfRank(silent(index, 3))));
  for (const [name, expected] of Object.entries(whole)) {
    const rest = shares.reduce((left, share) => addScaled(left, -1, share[name]), expected.slice());
    expect(largestMagnitude(rest), name).toBeLessThan(1e-13 * largestMagnitude(expected));
  }
  for (const { entries } of shares) expect(entries[0]).toBeLessThan(whole.entries[0] / 2);
});

test("an analysis or a solver that needs the whole matrix is refused by name", async () => {
  const options = { ranks: silent(0, 2), threads: 1 };
  await expect(run({ ...model, analyses: { tones: "modal" } }, options)).rejects.toThrow(/"tones" \(modal\) cannot be/);
  await expect(run({ ...model, analyses: { pull: { type: "static", solver: "direct" } } }, options)).rejects.toThrow(
    /needs the whole matrix/,
  );
});

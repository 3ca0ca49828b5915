import { expect, test } from "vitest";
import { expectClose, outputsOf } from "../../support.js";

const moduli = { lambda: 29, mu: 7, eta: 60, tau: 10, kappa: 10, nu: 8, sigma: 5, tau7: 0.8 };
const column = (material, more = {}) => ({
  mesh: { type: "box", cell: "hex27", size: [0.1, 0.1, 1], divisions: [1, 1, 40] },
  parts: [{ element: "micromorphic", micro: "diagonal", material: { type: "micromorphic", ...moduli, ...material } }],
  supports: [
    { on: "all", fix: ["ux", "uy", "phi11", "phi22"] },
    { on: ["zmin", "zmax"], fix: "uz" },
  ],
  analyses: { modes: { type: "modal", count: 1 } },
  outputs: { omega: "modes.angularFrequency[1]" },
  ...more,
});

test.each([0, 0.02])("a standing wave obeys the dispersion relation, with a micro-inertia of %f", async (j) => {
  const { lambda, mu, eta, tau, kappa, nu, sigma, tau7 } = moduli;
  const [density, k2] = [3, Math.PI ** 2];
  // The energy is a u′²/2 + c u′Φ + b Φ²/2 + τ₇ Φ′²/2, so (a k² − s)(b + τ₇ k² − j s) = c² k², with s = ρ ω².
  const a = lambda + 2 * mu + eta + tau + kappa + nu + 2 * sigma;
  const b = eta - tau + kappa + nu - 2 * sigma;
  const c = b + tau + 2 * sigma;
  const [linear, constant] = [b + tau7 * k2 + j * a * k2, a * k2 * (b + tau7 * k2) - c * c * k2];
  const s = (2 * constant) / (linear + Math.sqrt(linear ** 2 - 4 * j * constant));
  expectClose(await outputsOf(column({ density, microInertia: j })), { omega: Math.sqrt(s / density) }, 1e-4);
});

test("a missing density and a thermal strain are refused by name", async () => {
  await expect(outputsOf(column({}))).rejects.toThrow(/density/);
  const heated = { loads: [{ type: "temperature", value: 10 }] };
  await expect(outputsOf(column({ density: 1, expansion: 1e-5 }, heated))).rejects.toThrow(/no thermal strain/);
});

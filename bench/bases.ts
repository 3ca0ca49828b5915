// Error against unknowns and time for every basis, on one simply supported first-order plate with a/h = 20.
// Navier's series holds the modes exactly, so the deflection under a uniform load is compared too.
import { type Entry, run } from "voigt";

const [E, nu, h] = [1, 0.3, 0.05];
const [D, S] = [(E * h ** 3) / (12 * (1 - nu ** 2)), ((5 / 6) * E * h) / (2 * (1 + nu))];

/** The deflection at the centre, and the frequency of the mode (2, 2) without rotary inertia. */
function exact(): { deflection: number; frequency: number } {
  const flexibility = (m: number, n: number): number => {
    const k2 = Math.PI ** 2 * (m * m + n * n);
    return 1 / (D * k2 * k2) + 1 / (S * k2);
  };
  let deflection = 0;
  for (let m = 1; m < 2000; m += 2)
    for (let n = 1; n < 2000; n += 2)
      deflection += ((-1) ** ((m + n) / 2 - 1) * 16 * flexibility(m, n)) / (Math.PI ** 2 * m * n);
  return { deflection, frequency: 1 / Math.sqrt(h * flexibility(2, 2)) };
}

type Level = (n: number) => { divisions: number | number[]; basis: Entry | string; cell?: "quad4" | "tri6" };

const METHODS: [name: string, levels: number[], at: Level][] = [
  ["fem, quad4", [8, 16, 32], (n) => ({ divisions: n, basis: "fem", cell: "quad4" })],
  ["fem, quad9", [4, 8, 16], (n) => ({ divisions: n, basis: "fem" })],
  ["fem, tri6", [4, 8, 16], (n) => ({ divisions: n, basis: "fem", cell: "tri6" })],
  ["spline, Hermite", [3, 6, 12], (n) => ({ divisions: n, basis: { type: "spline", continuity: 1 } })],
  ["spline, quartic C3", [4, 8, 16], (n) => ({ divisions: n, basis: { type: "spline", degree: 4, continuity: 3 } })],
  ["kp-ritz", [6, 12, 24], (n) => ({ divisions: n, basis: { type: "kp-ritz", degree: 3 } })],
  ["dq", [7, 10, 13], (n) => ({ divisions: 1, basis: { type: "dq", points: n } })],
  ["fourier", [4, 8, 12], (n) => ({ divisions: 1, basis: { type: "fourier", terms: n } })],
  ["navier", [3, 7, 15], (n) => ({ divisions: 1, basis: { type: "navier", harmonics: { to: n }, independent: true } })],
  [
    "strip",
    [3, 7, 15],
    (n) => ({ divisions: [1, n + 1], basis: { type: "strip", harmonics: { to: n }, independent: true } }),
  ],
];

async function solve({ basis, ...grid }: ReturnType<Level>): Promise<(string | number)[]> {
  const began = performance.now();
  const material = { type: "isotropic", E, nu, density: 1 };
  const { outputs, analyses } = await run(
    {
      voigt: 1,
      mesh: { type: "rectangle", ...grid },
      parts: [{ element: "plate", material, thickness: h, stretching: false, inertia: "transverse", basis }],
      supports: [{ type: "letters", edges: "SSSS" }],
      loads: [{ type: "traction", value: [0, 0, 1] }],
      analyses: { bending: { type: "static" }, modes: { type: "modal", count: 4 } },
      outputs: { deflection: "at(bending.displacement.z, [0.5, 0.5])", frequency: "modes.angularFrequency[4]" },
    },
    { threads: 1 },
  );
  const errors = Object.entries(expected).map(([name, value]) =>
    Math.abs(outputs[name].value / value - 1).toExponential(1),
  );
  return [analyses.modes.notes.unknowns, ...errors, ((performance.now() - began) / 1000).toFixed(2)];
}

const expected = exact();
const row = (name: string, cells: readonly (string | number)[]): void =>
  console.log(name.padEnd(20) + cells.map((cell) => String(cell).padStart(18)).join(""));

// The first run pays for loading and compiling.
await solve(METHODS[0][2](4));
row("Basis", ["Unknowns", "Deflection error", "Frequency error", "Seconds"]);
for (const [name, levels, at] of METHODS) for (const n of levels) row(name, await solve(at(n)));

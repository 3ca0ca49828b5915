// The time to set up and assemble a plane body on kernel particles, held on its edges, as the particles grow to 40,000.
import { brief, FULL_LOAD, open, systemOf } from "voigt";
import { target } from "./support/report.js";

/** Processor time in microseconds for each particle. */
async function timePerParticle(side: number, scatter: number): Promise<number> {
  const moved = (axis: string, phase: string): string =>
    `${axis} + ${scatter / side} * sin(${phase}) * min(1, 1e4 * ${axis} * (1 - ${axis}))`;
  const problem = await open(
    {
      voigt: 1,
      mesh: {
        type: "rectangle",
        cell: "quad4",
        divisions: side - 1,
        map: [moved("x", "9131*x*y + 3710*y*y + 577*x"), moved("y", "7133*x*y + 5711*x*x + 977*y")],
      },
      parts: [{ element: "plane-stress", material: { type: "isotropic", E: 1, nu: 0.3 }, basis: "kp-ritz" }],
      supports: [{ on: ["xmin", "xmax", "ymin", "ymax"], fix: "all" }],
      analyses: {},
    },
    { threads: 1 },
  );
  const start = process.cpuUsage();
  const system = systemOf(problem);
  system.matrix("tangent", system.start, FULL_LOAD);
  const { user, system: kernel } = process.cpuUsage(start);
  system.dispose();
  problem.environment.close();
  return (user + kernel) / side ** 2;
}

for (const [name, scatter] of [
  ["lattice", 0],
  ["scattered", 0.2],
] as const) {
  // The first run only warms the compiler up.
  await timePerParticle(20, scatter);
  const times: number[] = [];
  for (const side of [50, 100, 200]) {
    times.push(await timePerParticle(side, scatter));
    console.log(`${name}, ${side ** 2} particles: ${brief(times.at(-1)!, 3)} µs each`);
  }
  target(`Time per particle, 40,000 over 2,500 (${name})`, times[2] / times[0], "at most", 1.25);
}

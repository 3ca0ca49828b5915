import { describeBasis, grid } from "./properties.js";

const graded = (type) => (divisions) => ({ type, divisions, grading: 2 });
const whole = (type) => () => ({ type, divisions: 1 });

describeBasis("Hermite cells on a graded rectangle", {
  basis: "fem",
  continuity: 1,
  mesh: graded("rectangle"),
  reproduces: 3,
  rate: 3.3,
  divisions: 3,
});
describeBasis("quintic Hermite cells on a graded line", {
  basis: "fem",
  continuity: 2,
  mesh: graded("line"),
  reproduces: 5,
  rate: 5.3,
});
describeBasis("quadratic splines in a box", {
  basis: { type: "spline", degree: 2, continuity: 1 },
  mesh: grid("box", "hex8"),
  reproduces: 2,
  divisions: 2,
});

// A global basis is refined by its own keys, and its rate is that from the one entry to the other.
for (const [type, points, finer] of [
  ["line", 6, 12],
  ["rectangle", 5, 8],
  ["box", 3, 5],
])
  describeBasis(`dq on a ${type}`, {
    basis: { type: "dq", points },
    refine: { type: "dq", points: finer },
    mesh: whole(type),
    reproduces: points - 1,
    rate: 5,
  });
describeBasis("dq over several cells", {
  basis: { type: "dq", points: 6 },
  refine: { type: "dq", points: 9 },
  mesh: graded("line"),
  reproduces: 5,
});
describeBasis("fourier on a line", {
  basis: { type: "fourier", terms: 8 },
  refine: { type: "fourier", terms: 16 },
  mesh: whole("line"),
  reproduces: 2,
  rate: 3,
});
describeBasis("fourier for bending", {
  basis: { type: "fourier", terms: 4 },
  refine: { type: "fourier", terms: 8 },
  continuity: 1,
  mesh: whole("line"),
  reproduces: 4,
  rate: 3.5,
});

// Until supports choose between them a series has both sines and cosines; those of even harmonics are independent.
const even = (to) => ({ to, step: 2 });
const periodic = (x) => 1 / (2 + Math.sin(2 * Math.PI * x));
describeBasis("navier", {
  basis: { type: "navier", harmonics: even(2) },
  refine: { type: "navier", harmonics: even(6) },
  mesh: whole("rectangle"),
  reproduces: 0,
  rate: 3,
  smooth: ([x, y]) => periodic(x) * periodic(y),
});
describeBasis("strip", {
  basis: { type: "strip", harmonics: even(2) },
  mesh: (n) => ({ type: "rectangle", divisions: [1, n] }),
  continuity: 1,
  reproduces: 0,
  rate: 3.3,
  smooth: ([x, y]) => Math.cos(2 * Math.PI * x + 1) * Math.exp(2 * y),
});

/** Without Poisson's effect, a strip of any element is the bar or beam of the textbooks. */
export const elastic = (E, more = {}) => ({ type: "isotropic", E, nu: 0, ...more });

/** Layers across x, a quarter of them stiff: along x they act in series. */
export const LAYERED = {
  material: {
    type: "homogenized",
    cell: {
      type: "laminate",
      normal: "x",
      layers: [
        { material: elastic(60e9, { density: 2600, conductivity: 4, expansion: 1e-5 }), thickness: 1 },
        { material: elastic(4e9, { density: 1200, conductivity: 0.5, expansion: 6e-5 }), thickness: 3 },
      ],
    },
  },
  E: 1 / (0.25 / 60e9 + 0.75 / 4e9),
  density: 0.25 * 2600 + 0.75 * 1200,
  conductivity: 1 / (0.25 / 4 + 0.75 / 0.5),
  expansion: 0.25 * 1e-5 + 0.75 * 6e-5,
};

/** The root of a rising function. */
export function bisect(f, low, high) {
  const middle = (low + high) / 2;
  if (high - low < 1e-13 * Math.abs(high)) return middle;
  return f(middle) > 0 ? bisect(f, low, middle) : bisect(f, middle, high);
}

export function integral(f, from, to, count = 2000) {
  const step = (to - from) / count;
  return Array.from({ length: count }, (_, k) => f(from + (k + 0.5) * step)).reduce((a, b) => a + b) * step;
}

/** The exact frequency of q″ + q + ε q³ = 0 at a unit amplitude. */
export const duffingRatio = (epsilon) =>
  Math.PI / 2 / integral((t) => (1 + (epsilon * (1 + Math.sin(t) ** 2)) / 2) ** -0.5, 0, Math.PI / 2);

export const typed = (equations, analysis, more = {}) => ({
  voigt: 1,
  mesh: { type: "point" },
  parts: [{ element: "equations", equations }],
  analyses: { a: analysis },
  ...more,
});
export const forced = (equation, force, analysis) =>
  typed({ q: equation }, { probe: "q", ...analysis }, { loads: [{ type: "generalized-force", values: { q: force } }] });
export const seriesOf = ({ series }) => Object.fromEntries(series.map(({ name, values }) => [name, values]));

/** The frequency of q″ + q + ε q³ = 0 at unit amplitude, from the complete elliptic integral. */
export function duffingFrequency(epsilon) {
  let [a, b] = [1, Math.sqrt(1 - epsilon / (2 + 2 * epsilon))];
  for (let k = 0; k < 8; k++) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return Math.sqrt(1 + epsilon) * a;
}

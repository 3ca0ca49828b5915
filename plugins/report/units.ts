const PREFIXES = ["a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
const PLAIN = PREFIXES.indexOf("");
/** The least and greatest power of a thousand that engineers use with each unit. */
const CUSTOMARY = new Map<string, readonly [number, number]>(
  Object.entries({
    m: [-4, 0],
    s: [-5, 0],
    Pa: [0, 4],
    N: [-4, 3],
    "N m": [-1, 2],
    "N/m": [0, 3],
    Hz: [0, 4],
    J: [-6, 3],
    W: [-3, 3],
    "W/m²": [0, 2],
    V: [-2, 1],
  } as const),
);

export interface Scale {
  readonly unit: string;
  /** The size of that unit in SI. */
  readonly factor: number;
}

/** The multiple of an SI unit that suits the largest of some values. */
export function scaleFor(unit: string, values: Iterable<number>): Scale {
  let largest = 0;
  for (const value of values) if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  const customary = CUSTOMARY.get(unit);
  if (!customary || largest === 0) return { unit, factor: 1 };
  // As engineers write them: 0.2 mm and not 200 µm, 2400 Hz and not 2.4 kHz.
  const bias = unit === "m" && largest >= 1e-4 && largest < 1e-3 ? 10 : unit === "Hz" && largest < 1e5 ? 0.01 : 1;
  const wanted = Math.floor(Math.log10(largest * bias) / 3 + 1e-9);
  if (wanted < customary[0] && customary[0] < -2) return { unit, factor: 1 };
  const power = Math.max(customary[0], Math.min(customary[1], wanted));
  return { unit: PREFIXES[PLAIN + power] + unit, factor: Number(`1e${3 * power}`) };
}

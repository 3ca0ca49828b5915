/** 2²⁷ + 1, which splits a double into halves whose products are exact (Dekker 1971). */
const SPLITTER = 134217729;
/** Well above the error of the arithmetic below, and far below a double's spacing. */
const DOUBT = 2 ** -90;

/** a · b less its rounded value, exactly. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * (leading · shift + trailing) / divisor, correctly rounded, for exact whole numbers whose numerator is too long for one
 * double. NaN if it is so near halfway between two doubles that this cannot tell.
 */
export function longQuotient(leading: number, shift: number, trailing: number, divisor: number): number {
  const high = leading * shift;
  const low = productError(leading, shift) + trailing;
  const first = high / divisor;
  const rest = (high - first * divisor - productError(first, divisor) + low) / divisor;
  const below = first + (rest - DOUBT * first);
  return below === first + (rest + DOUBT * first) ? below : NaN;
}

/** Those that a double holds exactly, so that one product or quotient is correctly rounded (Clinger 1990). */
export const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** Splits a double into two halves of 26 bits. */
const SPLITTER = 2 ** 27 + 1;

/** a × b less its rounded value, exactly (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * (`head` × 10^`tailDigits` + `tail`) / 10^`places`, correctly rounded, for a head under 2⁵³, up to 7 digits of tail and
 * up to 22 places. NaN where it lies too near the middle of two doubles to tell. Files with 17 digits need this.
 */
export function longDecimal(head: number, tail: number, tailDigits: number, places: number): number {
  const scale = POWERS_OF_TEN[tailDigits];
  const divisor = POWERS_OF_TEN[places];
  const high = head * scale;
  const low = productError(head, scale) + tail;
  const quotient = high / divisor;
  const rest = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const doubt = 1e-24 * quotient;
  return quotient + (rest + doubt) === quotient + (rest - doubt) ? quotient + rest : Number.NaN;
}

/** The ways in which common tools round a coordinate: GDAL and Python, most JavaScript, and C's `round`. */
export type Rounding = 'printf' | 'up' | 'away';

export function round(x: number, decimals: number, rounding: Rounding): number {
  if (rounding === 'printf') return roundLikePrintf(x, decimals);
  const scale = 10 ** decimals;
  const scaled = rounding === 'up' ? Math.round(x * scale) : Math.sign(x) * Math.round(Math.abs(x) * scale);
  return Number.isFinite(scaled) ? scaled / scale : x;
}

/** By the double's exact value, and exact ties to even, where `toFixed` alone would go away from zero. */
function roundLikePrintf(x: number, decimals: number): number {
  const isExactTie = Math.abs(x * 2 ** (decimals + 1)) % 2 === 1;
  if (isExactTie) {
    const towardZero = x.toFixed(decimals + 1).replace(/\.?5$/, '');
    if (Number(towardZero.at(-1)) % 2 === 0) return Number(towardZero);
  }
  return Number(x.toFixed(decimals));
}

import fc from 'fast-check';

// Seeded, so that a failure repeats. FINGERPRINT_SEED and FINGERPRINT_RUNS turn the same tests into a long fuzz.
const seed = Number(process.env.FINGERPRINT_SEED ?? 20);
const runs = Number(process.env.FINGERPRINT_RUNS ?? 0);

export function forAll(property, numRuns = 200) {
  return fc.assert(property, { seed, numRuns: runs || numRuns });
}

/** Cuts bytes at the given offsets, each taken modulo the length. */
export function splitAt(bytes, cuts) {
  const offsets = [0, ...cuts.map((cut) => cut % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return offsets.slice(1).map((end, i) => bytes.subarray(offsets[i], end));
}

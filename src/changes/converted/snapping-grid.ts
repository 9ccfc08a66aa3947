// Of the gaps between ordinates, how many are looked at, and how many of the shortest are tried as a whole number of steps.
const MOST_GAPS = 60;
const GAPS_TRIED = 4;
const MOST_STEPS_IN_GAP = 50_000;
// Snapping moves an ordinate by up to half a step, but a few may all have moved far less.
const LONGEST_STEP_IN_MOVES = 200;
// The share of the gaps that must be whole steps. The others may end at an edited vertex.
const MOST = 0.5;
const NO_COINCIDENCE = 1e-3;
const NOISE_OF_DOUBLES = 1e-15;

/**
 * The step of an even grid that most ordinates of one axis lie on, wherever it starts. `usualMove` is how far they are
 * from their originals, and `lastDigit` what they are rounded to, if anything.
 */
export function gridStepIn(ordinates: number[], usualMove: number, lastDigit: number): number | undefined {
  const sorted = ordinates.toSorted((a, b) => a - b);
  const all = sorted
    .slice(1)
    .map((ordinate, i) => ordinate - sorted[i])
    .filter((gap) => gap > usualMove);
  const stride = Math.ceil(all.length / MOST_GAPS);
  const gaps = all.filter((_, i) => i % stride === 0).sort((a, b) => a - b);
  const exact = 4 * NOISE_OF_DOUBLES * Math.max(-sorted[0], sorted.at(-1)!);

  for (const noise of lastDigit > 0 ? [exact, lastDigit] : [exact]) {
    const found = gaps.slice(0, GAPS_TRIED).flatMap((gap, i) => {
      const fewest = Math.max(1, Math.floor(gap / (LONGEST_STEP_IN_MOVES * usualMove)));
      const most = Math.min(gap / (2 * usualMove) + 1e-6, fewest + MOST_STEPS_IN_GAP);
      for (let steps = fewest; steps <= most; steps++) {
        const grid = gridThrough(gaps.toSpliced(i, 1), { length: gap, steps }, noise, lastDigit);
        if (grid && grid.chance * (steps - fewest + 1) < NO_COINCIDENCE) return [grid];
      }
      return [];
    });
    if (found.length > 0) return found.reduce((a, b) => (b.chance < a.chance ? b : a)).step;
  }
  return undefined;
}

/** Measures gaps, the shortest first, by a step that each makes more exact. Nothing unless most are whole steps. */
function gridThrough(
  gaps: number[],
  ruler: { length: number; steps: number },
  noise: number,
  lastDigit: number,
): { step: number; chance: number } | undefined {
  let chance = 1;
  let misses = 0;
  for (const gap of gaps) {
    const step = ruler.length / ruler.steps;
    const steps = Math.round(gap / step);
    const leeway = noise * (1 + gap / ruler.length);
    if (steps > 0 && Math.abs(gap - steps * step) <= leeway) {
      chance *= Math.min(1, Math.max(2 * leeway, lastDigit) / step);
      if (gap > ruler.length) ruler = { length: gap, steps };
    } else if (++misses > (1 - MOST) * gaps.length) return undefined;
    // Any of the gaps might have been the one to miss.
    else chance *= (gaps.length - misses + 1) / misses;
  }
  return { step: ruler.length / ruler.steps, chance };
}

/** How likely it is that so many tries or more succeed, if each has the same chance. */
export function chanceOfAtLeast(successes: number, tries: number, chance: number): number {
  if (chance >= 1 || successes <= 0) return 1;
  let sum = 0;
  // In logarithms, as the first terms of a thousand tries are too small for a double.
  let term = tries * Math.log1p(-chance);
  for (let count = 1; count <= tries; count++) {
    term += Math.log(((tries - count + 1) / count) * (chance / (1 - chance)));
    if (count >= successes) sum += Math.exp(term);
  }
  return sum;
}

/** Every choice of some of the items, the fewest first. */
export function subsets<T>(items: T[]): T[][] {
  const all = items.reduce<T[][]>((some, item) => [...some, ...some.map((subset) => [...subset, item])], [[]]);
  return all.sort((a, b) => a.length - b.length);
}

/** Every way to turn some of the switches away from their defaults, the fewest first. */
export function switchings(changes: Record<string, boolean>): Record<string, boolean>[] {
  return subsets(Object.entries(changes)).map((some) => Object.fromEntries(some));
}

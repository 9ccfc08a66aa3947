/** Every way to take one option or none from each list, but for none at all: the fewest options first. */
export function combinations<Options extends object>(...choices: Options[][]): Options[] {
  let all = [{} as Options];
  for (const choice of choices) all = [...all, ...choice.flatMap((one) => all.map((some) => ({ ...some, ...one })))];
  return all.slice(1).sort((a, b) => Object.keys(a).length - Object.keys(b).length);
}

/** Every way to turn one or more of the switches away from their defaults, the fewest first. */
export function switchings(changes: Record<string, boolean>): Record<string, boolean>[] {
  return combinations(...Object.entries(changes).map(([name, value]) => [{ [name]: value }]));
}

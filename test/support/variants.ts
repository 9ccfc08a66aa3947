/** Whether this is `npm test -- all`. */
export const runsAll = process.env.FINGERPRINT_TEST_ALL === '1';

/**
 * The variants of one slow test that this run takes: every one with `all`, and otherwise those that `isUsual` keeps.
 * Keep one of each kind of behaviour.
 */
export function variants<T>(every: T[], isUsual: (variant: T, index: number) => boolean): T[] {
  const usual = every.filter(isUsual);
  if (usual.length === 0) throw new Error('None of these variants would run in `npm test`.');
  return runsAll ? every : usual;
}

import type * as vscode from 'vscode';
import type { Check } from '../checks/check';

/** Runs some work on a check once that has not been scheduled again for a while, as in a pause in typing. */
export function whenSettled(
  delayMs: number,
  work: (check: Check) => unknown,
): vscode.Disposable & { schedule: (check: Check) => void } {
  const timers = new Map<Check, NodeJS.Timeout>();
  return {
    schedule(check) {
      clearTimeout(timers.get(check));
      const run = (): void => {
        timers.delete(check);
        work(check);
      };
      timers.set(check, setTimeout(run, delayMs));
    },
    dispose: () => timers.forEach((timer) => clearTimeout(timer)),
  };
}

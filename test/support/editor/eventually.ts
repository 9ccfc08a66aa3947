import { setTimeout as pause } from 'node:timers/promises';

/** Long enough for a loaded machine, and short enough to fail with a reason before mocha gives up on the test. */
export const PATIENCE_MS = 30_000;

/** Tries `assertion` until it stops throwing and returns its result. Out of time, it throws the last failure. */
export async function eventually<T>(assertion: () => T | PromiseLike<T>, timeout = PATIENCE_MS): Promise<T> {
  const deadline = Date.now() + timeout;
  for (;;) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(50);
    }
  }
}

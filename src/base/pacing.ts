// Long work shares a thread with the editor, so it gives way to it now and then.
import { setImmediate } from 'node:timers/promises';

// Short enough that typing and other extensions never wait noticeably.
const SLICE_MS = 8;
/** For loops whose turns are too quick to be worth a `yield` each. */
export const INDEXES_IN_STEP = 2048;

/** For an asynchronous loop: `if (pacer.isDue) await pacer.pause()`. */
export class Pacer {
  private resumedAt = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  get isDue(): boolean {
    return performance.now() - this.resumedAt > SLICE_MS;
  }

  /** Throws if the work has been cancelled. */
  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.resumedAt = performance.now();
  }
}

/** For work that yields wherever it may be paused. */
export async function inSlices<Result>(work: Generator<unknown, Result>, signal?: AbortSignal): Promise<Result> {
  for (const pacer = new Pacer(signal); ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (pacer.isDue) await pacer.pause();
  }
}

/** The same work, for a caller that cannot wait. */
export function atOnce<Result>(work: Generator<unknown, Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Visits each index from 0 up, as work that may be paused. */
export function* eachIndex(count: number, visit: (index: number) => unknown): Generator<void> {
  for (let from = 0; from < count; from += INDEXES_IN_STEP) {
    yield visitRange(from, Math.min(from + INDEXES_IN_STEP, count), visit);
  }
}

/** Apart from the generator, in which a hot loop is compiled late. */
function visitRange(from: number, to: number, visit: (index: number) => unknown): void {
  for (let index = from; index < to; index++) visit(index);
}

/** Runs work a while after it was asked for, once however often that was. Each key has its own wait. */
export class Debouncer<Key = void> {
  private readonly timers = new Map<Key, NodeJS.Timeout>();

  constructor(
    private readonly delayMs: number,
    private readonly work: (key: Key) => unknown,
  ) {}

  /** Starts the wait anew, so that the work comes in a pause. */
  readonly schedule = (key: Key): void => {
    clearTimeout(this.timers.get(key));
    this.timers.delete(key);
    this.scheduleOnce(key);
  };

  /** Leaves a wait that has begun as it is, so that the work comes even with no pause. */
  readonly scheduleOnce = (key: Key): void => {
    if (this.timers.has(key)) return;
    const run = (): void => {
      this.timers.delete(key);
      this.work(key);
    };
    this.timers.set(key, setTimeout(run, this.delayMs));
  };

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
    this.timers.clear();
  }
}

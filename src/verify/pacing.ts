// Long work shares a thread with the editor, so it gives way to it now and then.
import { setImmediate } from 'node:timers/promises';
import type { Input } from '../formats/input';

// Short enough that typing and other extensions never wait noticeably.
const SLICE_MS = 8;
const SLICE_BYTES = 256 * 1024;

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

/** An input whose chunks are each a slice's worth of reading at most, with pauses between them. */
export function paced(input: Omit<Input, 'chunks'> & { chunks: Input['chunks'] | Iterable<Buffer> }): Input {
  async function* chunks(): AsyncGenerator<Buffer> {
    const pacer = new Pacer();
    for await (const chunk of input.chunks) {
      for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
        if (pacer.isDue) await pacer.pause();
        yield chunk.subarray(start, start + SLICE_BYTES);
      }
    }
  }
  return { ...input, chunks: chunks() };
}

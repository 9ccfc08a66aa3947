import { join } from 'node:path';
import { Debouncer, Pacer } from '../../base/pacing';
import { type OnProgress, Thread } from '../../base/thread';
import { cleans } from '../../schemes/cleaning';
import { hasLiterals } from '../../schemes/literal/syntax';
import { type Excerpt, type ExcerptHash, type HashRequest, hashExcerpt } from './excerpt';
import { type LocateRequest, type Located, locate } from './locate';
import type { Tasks } from './worker';

export interface Watch {
  signal?: AbortSignal;
  onProgress?: OnProgress;
}

// Lengths that take a few milliseconds: by our own reader, and by the slowest of the other recipes.
const QUICK_TO_READ = 64 * 1024;
const QUICK_BY_ANY_RECIPE = 1024;
// Starting a thread takes longer than most tasks, so one is kept for the next hover.
const IDLE_MS = 30_000;

/** Runs work on values where it holds up nothing else, and can be stopped even inside another's library. */
export class ValueThreads {
  private readonly running = new Set<Thread>();
  private idle: Thread | undefined;
  private readonly idleEnd = new Debouncer(IDLE_MS, () => this.idle?.stop());
  /** Times the quick tasks of this turn of the event loop. */
  private pacer: Pacer | undefined;

  constructor(private readonly script = join(__dirname, 'values-worker.js')) {}

  async locate(request: LocateRequest, watch?: Watch): Promise<Located | undefined> {
    return isWithin(request, QUICK_TO_READ)
      ? this.here(() => locate(request), watch)
      : this.run('locate', request, watch);
  }

  async hash(request: HashRequest, watch?: Watch): Promise<ExcerptHash> {
    const { scheme, cleaning, algorithm } = request.recipe;
    const isPlain = scheme === 'canonical' && algorithm === 'sha256' && !cleans(cleaning);
    const isQuick = isWithin(request.excerpt, isPlain ? QUICK_TO_READ : QUICK_BY_ANY_RECIPE);
    return isQuick ? this.here(() => hashExcerpt(request), watch) : this.run('hashExcerpt', request, watch);
  }

  /** Throws what the task throws, or the signal's reason. */
  async run<Task extends keyof Tasks>(
    task: Task,
    request: Parameters<Tasks[Task]>[0],
    { signal, onProgress }: Watch = {},
  ): Promise<Awaited<ReturnType<Tasks[Task]>>> {
    signal?.throwIfAborted();
    const thread = this.idle?.isAlive ? this.idle : new Thread(this.script);
    const stop = (): void => thread.stop(signal?.reason);
    this.idle = undefined;
    this.running.add(thread);
    signal?.addEventListener('abort', stop);
    try {
      return await thread.call<Awaited<ReturnType<Tasks[Task]>>>({ task, request }, onProgress);
    } finally {
      signal?.removeEventListener('abort', stop);
      this.running.delete(thread);
      if (thread.isAlive) this.keep(thread);
    }
  }

  dispose(): void {
    this.idleEnd.dispose();
    for (const thread of [...this.running, this.idle]) thread?.stop();
  }

  /** One quick task runs at once, but a thousand in a row, one for each cursor, let other work go between them. */
  private async here<Result>(task: () => Result, { signal }: Watch = {}): Promise<Result> {
    if (!this.pacer) setImmediate(() => (this.pacer = undefined));
    this.pacer ??= new Pacer();
    if (this.pacer.isDue) await this.pacer.pause();
    signal?.throwIfAborted();
    return task();
  }

  private keep(thread: Thread): void {
    this.idle?.stop();
    this.idle = thread;
    this.idleEnd.schedule();
  }
}

/** The parsers for source files are slow even to load, so they are never quick. */
function isWithin({ text, languageId }: Excerpt, length: number): boolean {
  return text.length <= length && !hasLiterals(languageId);
}

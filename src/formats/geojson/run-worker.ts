import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Job, Run, RunRequest } from './job';

// One chunk to work on and two waiting, so that it is not idle while the main thread is busy with its own.
const MOST_REQUESTS = 3;

/** A thread that reads runs. If it cannot start or dies, its runs come back empty and are read by the main thread. */
export class RunWorker<Batch> {
  private readonly thread: Worker;
  private readonly waiting: ((run: Run<Batch> | undefined) => void)[] = [];
  /** Used in turn, so each is free again by the time that it is needed. */
  private readonly buffers: Uint8Array[] = [];
  private requests = 0;
  private isAlive = true;

  constructor(job: Job<Batch>) {
    this.thread = new Worker(join(__dirname, 'worker.js'), { workerData: job.spec });
    this.thread.on('message', (run: Run<Batch> | undefined) => this.waiting.shift()?.(run));
    this.thread.on('error', () => {
      this.isAlive = false;
      for (const resolve of this.waiting.splice(0)) resolve(undefined);
    });
  }

  get hasRoom(): boolean {
    return this.isAlive && this.waiting.length < MOST_REQUESTS;
  }

  read(request: RunRequest): Promise<Run<Batch> | undefined> {
    this.thread.postMessage({ ...request, chunk: this.shared(request.chunk) });
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  stop(): void {
    void this.thread.terminate();
  }

  /** A copy in memory that the thread shares. Posting the chunk itself would copy it twice, into fresh memory. */
  private shared(chunk: Uint8Array): Uint8Array {
    const turn = this.requests++ % MOST_REQUESTS;
    if (chunk.length > (this.buffers[turn]?.length ?? -1))
      this.buffers[turn] = new Uint8Array(new SharedArrayBuffer(chunk.length));
    this.buffers[turn].set(chunk);
    return this.buffers[turn].subarray(0, chunk.length);
  }
}

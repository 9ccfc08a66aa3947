import { join } from 'node:path';
import { Thread } from '../base/thread';
import type { Job, Run, RunRequest } from './job';

// One chunk to work on and two waiting, so that it is not idle while the main thread is busy with its own.
const MOST_REQUESTS = 3;

/** A thread that reads runs. If it cannot start or dies, its runs come back empty and are read by the main thread. */
export class RunWorker<Batch> {
  private readonly thread: Thread;
  /** Used in turn, so each is free again by the time that it is needed. */
  private readonly buffers: Uint8Array[] = [];
  private requests = 0;

  constructor(job: Job<Batch>) {
    this.thread = new Thread(join(__dirname, 'worker.js'), job.spec);
  }

  get hasRoom(): boolean {
    return this.thread.isAlive && this.thread.backlog < MOST_REQUESTS;
  }

  read(request: RunRequest): Promise<Run<Batch> | undefined> {
    const run = this.thread.call<Run<Batch> | undefined>({ ...request, chunk: this.shared(request.chunk) });
    return run.catch(() => undefined);
  }

  stop(): void {
    this.thread.stop();
  }

  /** A copy in memory that the thread shares. Posting the chunk itself would copy it twice, into fresh memory. */
  private shared(chunk: Uint8Array): Uint8Array {
    const turn = this.requests++ % MOST_REQUESTS;
    if (chunk.length > (this.buffers[turn]?.length ?? -1)) {
      this.buffers[turn] = new Uint8Array(new SharedArrayBuffer(chunk.length));
    }
    this.buffers[turn].set(chunk);
    return this.buffers[turn].subarray(0, chunk.length);
  }
}

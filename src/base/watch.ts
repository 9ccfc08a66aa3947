import { stat } from 'node:fs/promises';

const POLL_MS = 1000;

/** What changes whenever any of these files is written, replaced, made or removed. */
export async function stampOf(paths: string[]): Promise<string> {
  const all = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return all.map((stats) => stats && [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join()).join(';');
}

/**
 * Tells when something on disk has changed, by looking at it every second. An editor's events only make it look
 * sooner: they begin some time after a watcher is made, and on network drives they never come.
 */
export class DiskWatch {
  private stamp: Promise<string>;
  private isDisposed = false;
  private readonly timer = setInterval(() => this.look(), POLL_MS).unref();

  constructor(
    private readonly takeStamp: () => Promise<string>,
    private readonly onChange: () => void,
  ) {
    this.stamp = takeStamp();
  }

  /** Takes things as they are now for known. Await it before reading them, and no change after the read is missed. */
  async mark(): Promise<void> {
    await (this.stamp = this.takeStamp());
  }

  readonly look = (): void => {
    this.stamp = this.stamp.then(async (before) => {
      const now = await this.takeStamp();
      if (now !== before && !this.isDisposed) this.onChange();
      return now;
    });
  };

  dispose(): void {
    this.isDisposed = true;
    clearInterval(this.timer);
  }
}

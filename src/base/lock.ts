import { createHash, randomBytes, randomInt } from 'node:crypto';
import { readdirSync, rmSync, rmdirSync } from 'node:fs';
import { type FileHandle, chmod, lstat, mkdir, open, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { InputError, errorCode } from './errors';

const HEARTBEAT_MS = 1000;
const PATIENCE_MS = 10_000;
/** How often a step is tried on Windows, which refuses for a moment what it will allow soon after. */
const WINDOWS_TRIES = 20;
const DRAFT_NAME = /^(?<machine>[0-9a-f]{8})-(?<pid>\d+)-[0-9a-f]{16}\.draft$/;

/**
 * The sole right to replace a file. The lock is the folder `FILE.lock`, and its holder is whoever has the only draft
 * in it. That draft becomes the file by a rename, and a lock is broken by deleting the draft. So a holder that was
 * wrongly taken for dead has nothing left to rename: safety never rests on a clock or a process id.
 */
export class Lock {
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly target: string,
    private readonly draftPath: string,
    readonly draft: FileHandle,
  ) {
    const touch = (): void => void draft.utimes(new Date(), new Date()).catch(() => undefined);
    this.heartbeat = setInterval(touch, HEARTBEAT_MS).unref();
  }

  /** `losses` is how often this writer's lock was broken. Each doubles its patience, so slow writers still finish. */
  static async acquire(target: string, losses: number): Promise<Lock> {
    const folder = `${target}.lock`;
    const name = `${thisMachine()}-${process.pid}-${randomBytes(8).toString('hex')}.draft`;
    const rivals = new Rivals(folder, losses);
    let refusals = 0;
    for (; ; await pause(randomInt(5, 50))) {
      try {
        await makeFolder(folder);
        if (await rivals.anyAlive()) continue;
        const lock = new Lock(target, join(folder, name), await open(join(folder, name), 'wx'));
        // Of two that enter together, at least one sees the other here.
        const drafts = await draftsIn(folder).catch((): string[] => []);
        if (drafts.length === 1 && drafts[0] === name) return lock;
        await lock.release();
      } catch (error) {
        // The last holder took the empty folder away under us.
        if (errorCode(error) === 'ENOENT' && (await stat(dirname(folder)))) continue;
        // Windows says this instead, for as long as anyone still has the deleted folder or a draft open.
        if (errorCode(error) === 'EPERM' && process.platform === 'win32' && ++refusals < WINDOWS_TRIES) continue;
        await rmdir(folder).catch(() => undefined);
        throw error;
      }
    }
  }

  /** Puts the draft in the file's place. False if the lock was broken, in which case nothing has changed. */
  async commit(): Promise<boolean> {
    await this.draft.close();
    for (let tries = 1; ; tries++) {
      try {
        await rename(this.draftPath, this.target);
        return true;
      } catch (error) {
        if (errorCode(error) === 'ENOENT') return false;
        // Windows refuses for as long as a reader or a virus scanner has the file open.
        if (process.platform !== 'win32' || tries === WINDOWS_TRIES) throw error;
        await pause(tries * 25);
      }
    }
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    await this.draft.close().catch(() => undefined);
    await rm(this.draftPath, { force: true });
    // This fails, as it should, if the next writer is already inside.
    await rmdir(dirname(this.draftPath)).catch(() => undefined);
  }
}

/** Gives up whatever part of the lock this process has, at once, for when it is about to end. */
export function abandonLock(target: string): void {
  const folder = `${target}.lock`;
  for (const name of readdirSync(folder)) {
    if (name.startsWith(`${thisMachine()}-${process.pid}-`)) rmSync(join(folder, name));
  }
  rmdirSync(folder);
}

/** Watches the drafts of other writers, and deletes those that are abandoned. */
class Rivals {
  private readonly lastSigns = new Map<string, { modified: number; seenAt: number }>();

  constructor(
    private readonly folder: string,
    private readonly losses: number,
  ) {}

  async anyAlive(): Promise<boolean> {
    let isAnyAlive = false;
    for (const name of await draftsIn(this.folder)) {
      // Containers can share a host name but not their processes, and then each takes the other for dead.
      const isDead = (this.losses === 0 && hasExited(name)) || (await this.hasFallenSilent(name));
      if (isDead) await rm(join(this.folder, name), { force: true });
      else isAnyAlive = true;
    }
    return isAnyAlive;
  }

  /** Timed by our own clock alone, as the holder's may differ. */
  private async hasFallenSilent(name: string): Promise<boolean> {
    const modified = (await lstat(join(this.folder, name))).mtimeMs;
    const last = this.lastSigns.get(name);
    if (last?.modified === modified) return performance.now() - last.seenAt > PATIENCE_MS * 2 ** this.losses;
    this.lastSigns.set(name, { modified, seenAt: performance.now() });
    return false;
  }
}

async function makeFolder(folder: string): Promise<void> {
  try {
    await mkdir(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    if ((await lstat(folder)).isDirectory()) return;
    throw new InputError('is in the way of the lock; delete it', { file: folder });
  }
  // Whoever may write beside the file may also clear up after us. Some file systems have no modes.
  await chmod(folder, (await stat(dirname(folder))).mode).catch(() => undefined);
}

async function draftsIn(folder: string): Promise<string[]> {
  return (await readdir(folder)).filter((name) => DRAFT_NAME.test(name));
}

function thisMachine(): string {
  return createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
}

function hasExited(draftName: string): boolean {
  const { machine, pid } = DRAFT_NAME.exec(draftName)!.groups!;
  if (machine !== thisMachine()) return false;
  try {
    // Signal 0 is not sent; it only asks whether the process is there.
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}

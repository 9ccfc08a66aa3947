import { type Stats, constants } from 'node:fs';
import { type FileHandle, access, open, readlink, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { untilCleared } from './clean-up';
import { InputError, errorCode, inFile } from './errors';
import { Lock, abandonLock } from './lock';
import { realPath } from './real-path';
import { stampOf } from './watch';

const ANY_WRITE_BIT = 0o222;

/** Reads the file at `target`, if it needs to, and gives its new contents, or nothing to leave it as it is. */
type Rewrite = (target: string) => Promise<Buffer[] | undefined> | Buffer[];

/**
 * Replaces a file under its lock. Whatever happens, the file is the old one or the new one, whole. `rewrite` is called
 * again if anyone changed the file in the meantime.
 */
export async function replaceFile(path: string, rewrite: Rewrite): Promise<void> {
  try {
    const target = await followLinks(path);
    await checkWritable(path);
    const markCleared = untilCleared(() => abandonLock(target));
    await rewriteUntilDone(target, rewrite).finally(markCleared);
  } catch (error) {
    // What `rewrite` refuses is not about the file, and its caller may need to know the error by its class.
    throw error instanceof InputError ? error : inFile(path, error);
  }
}

/** The file that a path leads to, even if that is yet to be made. */
export async function followLinks(path: string): Promise<string> {
  const existing = await realPath(path).catch(unlessAbsent);
  if (existing !== undefined) return existing;
  const folder = await realPath(dirname(path));
  const link = await readlink(path).catch(() => undefined);
  if (link === undefined) return join(folder, basename(path));
  // Not `join`, which would cancel a ".." against a folder that may itself be a link.
  return followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** For `catch`: an absent file gives nothing, and any other failure stands. */
export function unlessAbsent(error: unknown): undefined {
  if (errorCode(error) === 'ENOENT') return undefined;
  throw error;
}

async function rewriteUntilDone(target: string, rewrite: Rewrite): Promise<void> {
  for (let losses = 0; ; losses++) {
    const lock = await Lock.acquire(target, losses);
    if (await rewriteUnder(lock, target, rewrite).finally(() => lock.release())) return;
  }
}

async function rewriteUnder(lock: Lock, target: string, rewrite: Rewrite): Promise<boolean> {
  const stamp = await stampOf([target]);
  const before = await stat(target).catch(unlessAbsent);
  const chunks = await rewrite(target);
  if (!chunks) return true;
  if (before) await copyPermissions(before, lock.draft);
  await writeFile(lock.draft, chunks);
  await lock.draft.sync();
  // Git and text editors know nothing of the lock.
  if ((await stampOf([target])) !== stamp) return false;
  if (!(await lock.commit())) return false;
  await syncFolder(dirname(target));
  return true;
}

/** A rename would go through regardless, as it asks only the folder. */
async function checkWritable(file: string): Promise<void> {
  const stats = await stat(file).catch(unlessAbsent);
  if (!stats) return;
  if (stats.isDirectory()) throw new InputError('is a folder, not a file', { file });
  if (!stats.isFile()) throw new InputError('is not a regular file', { file });
  if ((stats.mode & ANY_WRITE_BIT) === 0) throw new InputError('the file is read-only', { file });
  await access(file, constants.W_OK);
}

async function copyPermissions({ uid, gid, mode }: Stats, draft: FileHandle): Promise<void> {
  // Only root may give a file away, but any member of a group may keep the group.
  await draft
    .chown(uid, gid)
    .catch(() => draft.chown(-1, gid))
    .catch(() => undefined);
  if ((await draft.stat()).mode !== mode) await draft.chmod(mode);
}

/** Makes the rename outlast a power cut, where folders can be synced. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}

import fs from 'node:fs';
import { promisify } from 'node:util';
import { errorCode } from './errors';

/** How Windows answers for a RAM disk, a cloud drive or a shared folder whose driver cannot name a file's final path. */
const UNSUPPORTED = ['EISDIR', 'EINVAL', 'ENOSYS', 'ENOTSUP', 'UNKNOWN'];

/** A path with its links followed. Use it in place of `realpath` of `node:fs/promises`, which fails on some drives. */
export async function realPath(path: string): Promise<string> {
  try {
    return await fs.promises.realpath(path);
  } catch (error) {
    if (!UNSUPPORTED.includes(errorCode(error) ?? '')) throw error;
    // This one is Node's own, and asks only whether each step is a link.
    return promisify(fs.realpath)(path);
  }
}

import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { compareText } from '../../json/canonical';
import { inFile } from '../../json/input-error';

export interface ListedFile {
  path: string;
  size: number;
}

const SKIPPED_FOLDERS = ['.git', 'node_modules'];

/**
 * The ordinary files at or under the paths, each once and in name order. A path that is given is followed wherever it
 * leads, but links within a folder are not, as they may lead anywhere or in a circle.
 */
export async function listFiles(
  paths: string[],
  onUnreadable: (path: string, error: unknown) => void,
): Promise<ListedFile[]> {
  const files = new Map<string, ListedFile>();

  async function add(path: string, real: string): Promise<void> {
    const stats = await stat(path);
    if (stats.isFile() && !files.has(real)) files.set(real, { path, size: stats.size });
    if (!stats.isDirectory()) return;
    const entries = (await readdir(path, { withFileTypes: true })).sort((a, b) => compareText(a.name, b.name));
    for (const entry of entries) {
      if (entry.isSymbolicLink() || SKIPPED_FOLDERS.includes(entry.name)) continue;
      const inner = join(path, entry.name);
      await add(inner, join(real, entry.name)).catch((error: unknown) => onUnreadable(inner, error));
    }
  }

  for (const path of paths) {
    try {
      await add(path, await realpath(path));
    } catch (error) {
      throw inFile(path, error);
    }
  }
  return [...files.values()];
}

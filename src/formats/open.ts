import { stat } from 'node:fs/promises';
import { STANDARD_INPUT, fileChunks } from './file-chunks';
import type { Input, OpenOptions } from './input';
import { fileOnDisk } from './input-file';
import { LayerChoiceError } from './layers';
import { openFile } from './open-file';

/**
 * Opens a file, a folder or standard input, of any format that we read. Bad input throws an `InputError`, here or from
 * the chunks; it is a `LayerChoiceError` where the user has to name a layer. Read the chunks, or end them early, to
 * free what is open.
 */
export async function openInput(path: string, options: OpenOptions): Promise<Input> {
  try {
    const stats = path === STANDARD_INPUT ? undefined : await stat(path);
    if (stats?.isDirectory()) return await (await import('./folder')).openFolder(path, options);
    const file = stats?.isFile() ? fileOnDisk(path, stats.size) : { name: path, read: () => fileChunks(path) };
    return await openFile(file, options);
  } catch (error) {
    throw error instanceof LayerChoiceError ? new LayerChoiceError(error.layers, error.wanted, { file: path }) : error;
  }
}

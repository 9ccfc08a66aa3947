import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { STANDARD_INPUT, fileChunks } from '../formats/file-chunks';

/** The SHA-256 of a file as saved. Nothing for a pipe, which cannot be read twice, or a folder. */
export async function fileChecksum(path: string): Promise<string | undefined> {
  if (path === STANDARD_INPUT || !(await stat(path)).isFile()) return undefined;
  const hash = createHash('sha256');
  for await (const chunk of fileChunks(path)) hash.update(chunk);
  return hash.digest('hex');
}

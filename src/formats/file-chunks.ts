import { open } from 'node:fs/promises';

export const STANDARD_INPUT = '-';
// Points read faster in smaller chunks, and large polygons, which a chunk's end cuts, in larger ones.
export const CHUNK_BYTES = 512 * 1024;

/** A file's bytes as they are, or those of standard input. */
export async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  if (path === STANDARD_INPUT) {
    yield* process.stdin as AsyncIterable<Buffer>;
    return;
  }
  const file = await open(path);
  try {
    for (;;) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(CHUNK_BYTES), 0, CHUNK_BYTES);
      if (bytesRead === 0) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

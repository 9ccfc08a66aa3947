import { type FileReadResult, open } from 'node:fs/promises';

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
  const read = (): Promise<FileReadResult<Buffer>> => file.read(Buffer.allocUnsafeSlow(CHUNK_BYTES), 0, CHUNK_BYTES);
  try {
    for (let ahead: ReturnType<typeof read> | undefined; ;) {
      const { buffer, bytesRead }: FileReadResult<Buffer> = await (ahead ?? read());
      if (bytesRead === 0) return;
      // The next chunk is read while this one is used. Not from a pipe, which gives less and could hold up `close`.
      ahead = bytesRead === CHUNK_BYTES ? read() : undefined;
      // A failure is thrown when that chunk is asked for, if it ever is.
      ahead?.catch(() => {});
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

import { createHash } from 'node:crypto';
import { type FileReadResult, open, stat } from 'node:fs/promises';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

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

export interface Peeked {
  /** The first bytes: at least as many as were asked for, unless there are no more. */
  head: Buffer;
  /** All the bytes, from the start. */
  chunks: AsyncIterableIterator<Buffer>;
}

/** Looks at the start of a stream without using it up, which standard input could not undo. */
export async function peek(source: AsyncIterable<Buffer>, length: number): Promise<Peeked> {
  const rest = source[Symbol.asyncIterator]();
  const seen: Buffer[] = [];
  for (let total = 0; total < length;) {
    const next = await rest.next();
    if (next.done) break;
    if (next.value.length > 0) seen.push(next.value);
    total += next.value.length;
  }
  const head = seen.length === 1 ? seen[0] : Buffer.concat(seen);
  let isHeadDue = head.length > 0;
  // Not a generator, which would leave the source open if it were ended before its first step.
  const chunks: AsyncIterableIterator<Buffer> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      if (!isHeadDue) return rest.next();
      isHeadDue = false;
      return { done: false, value: head };
    },
    async return() {
      await rest.return?.();
      return { done: true, value: undefined };
    },
  };
  return { head, chunks };
}

/** The SHA-256 of a file as saved. Nothing for a pipe, which cannot be read twice, or a folder. */
export async function fileChecksum(path: string): Promise<string | undefined> {
  if (path === STANDARD_INPUT || !(await stat(path)).isFile()) return undefined;
  const hash = createHash('sha256');
  for await (const chunk of fileChunks(path)) hash.update(chunk);
  return hash.digest('hex');
}

/** Bytes that are at hand, for a reader that takes a stream. */
export async function* streamOf(chunks: Chunks): AsyncGenerator<Buffer> {
  yield* chunks;
}

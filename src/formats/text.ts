import { InputError } from '../base/errors';

// Small enough that a parser's results for one piece do not outlive the young generation of the heap.
const PIECE_BYTES = 64 * 1024;

/** UTF-8 as strings. Libraries read every bad byte as U+FFFD, and different values would then match. */
export async function* checkedText(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  function decode(bytes?: Buffer): string {
    if (bytes?.includes(0)) throw new InputError('it has zero bytes, so it is not text, or it is damaged');
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch {
      throw new InputError('the text is only partly UTF-8, or is cut short; save the whole file as UTF-8');
    }
  }
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      yield decode(chunk.subarray(start, start + PIECE_BYTES));
    }
  }
  yield decode();
}

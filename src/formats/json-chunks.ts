import { type Warn, toUtf8 } from '../json/decode';
import { fileChunks } from './file-chunks';
import { GZIP_MAGIC, gunzip, isGzip } from './gzip';
import { peek } from './peek';

/** The JSON text of a file or of standard input, as UTF-8, and unpacked if it is gzipped. */
export async function* jsonChunks(path: string, warn: Warn): AsyncGenerator<Buffer> {
  const { head, chunks } = await peek(fileChunks(path), GZIP_MAGIC.length);
  yield* toUtf8(isGzip(head) ? gunzip(chunks) : chunks, warn);
}

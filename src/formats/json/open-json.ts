import { CHUNK_BYTES, peek } from '../../base/chunks';
import type { Input } from '../../features/input';
import { collect } from '../../json/decode';
import { MAX_VALUE_BYTES } from '../../json/limits';
import { resolvePointer } from '../../json/pointer';
import { repeatsGraveFault } from '../earlier';
import type { InputFile } from '../input-file';
import { mayHoldFeatureSet, mayNeedTranslating } from '../json-dialect';
import type { OpenOptions } from '../options';
import { reportPages } from '../pages';
import { HEAD_BYTES } from '../recognise';
import { decodedText } from '../text';
import { PAGING_HINT, errorReplyIn, pagesIn } from './replies';

/** How much of a stream is kept in case its end shows that it is pages. A file is read again instead. */
const MOST_KEPT_BYTES = 64 * 1024 * 1024;
/** A reply to a failed request, after the end of another value. */
const FAILED_PAGE = /\}\s*\{\s*"(error|code|version)"/;

/** Opens JSON. GeoJSON and records pass through as they are, and their dialects are translated. */
export async function openJson(file: InputFile, bytes: AsyncIterable<Buffer>, options: OpenOptions): Promise<Input> {
  const namesGeometry = (options.longitude ?? options.latitude ?? options.wkt) !== undefined;
  const text = decodedText(bytes, options);
  const { head, chunks } = await peek(text, namesGeometry || options.at ? CHUNK_BYTES : HEAD_BYTES);
  const failure = errorReplyIn(head);
  if (failure && !(await repeatsGraveFault("took a service's error reply for a record", options))) throw failure;

  let plain: AsyncIterable<Buffer> = chunks;
  if (options.at ? mayHoldFeatureSet(head) : mayNeedTranslating(head)) {
    const input = await (await import('./document')).openJsonDocument(chunks, options);
    if (input.translated) return input;
    plain = input.chunks;
  }
  if (namesGeometry) {
    const { openRecords, startsWithRecord } = await import('./records');
    if (startsWithRecord(head, options.at)) return openRecords({ chunks: plain, size: file.size }, options);
  }
  return { chunks: watchedForPages(plain, head, file, options), size: file.size };
}

/**
 * A service writes what it has to say before or after the features, so a look at both ends tells the few files that
 * need a second reading, and costs the others nothing.
 */
async function* watchedForPages(
  chunks: AsyncIterable<Buffer>,
  head: Buffer,
  file: InputFile,
  options: OpenOptions,
): AsyncGenerator<Buffer> {
  const kept: Buffer[] = [];
  let length = 0;
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > MOST_KEPT_BYTES) kept.length = 0;
    else if (file.path === undefined) kept.push(chunk);
    tail = (chunk.length >= HEAD_BYTES ? chunk : Buffer.concat([tail, chunk])).subarray(-HEAD_BYTES);
    yield chunk;
  }
  const ends = head.toString('latin1', 0, HEAD_BYTES) + tail.toString('latin1');
  const isPaged = PAGING_HINT.test(ends);
  if (!isPaged && !(FAILED_PAGE.test(ends) && ends.includes('"features"'))) return;
  if (length > (file.path === undefined ? MOST_KEPT_BYTES : MAX_VALUE_BYTES)) {
    if (isPaged) options.warn("it is a service's reply, and too large to tell whether all its pages are there");
    return;
  }
  const again = file.path === undefined ? kept : decodedText(file.read(), { ...options, warn: () => {} });
  const pointer = options.at?.replace(/\/features$/, '') ?? '';
  const pages = pagesIn(await collect(again), (tape) => resolvePointer(tape, pointer));
  reportPages(pages, options);
}

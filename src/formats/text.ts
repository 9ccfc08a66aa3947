import type { Encoding } from 'iconv-lite';
import { peek } from '../base/chunks';
import { InputError } from '../base/errors';
import { quoted } from '../base/plain-text';
import { toUtf8 } from '../json/decode';
import type { OpenOptions } from './options';

// Small enough that a parser's results for one piece do not outlive the young generation of the heap.
const PIECE_BYTES = 64 * 1024;

const BYTE_ORDER_MARK = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/;

/** Text as UTF-8, from the encoding that its byte-order mark shows, or the options name, or its bytes suggest. */
export function decodedText(bytes: AsyncIterable<Buffer>, { encoding, warn }: OpenOptions): AsyncIterable<Buffer> {
  if (encoding !== undefined) return transcoded(bytes, encoding, 'that --encoding names');
  return toUtf8(bytes, (message) => warn(`${message}; if it is in another encoding, give --encoding`));
}

/** `namedBy` says in a message where the name of the encoding came from. */
export async function* transcoded(
  bytes: AsyncIterable<Buffer>,
  name: string,
  namedBy: string,
): AsyncGenerator<Buffer, void> {
  const { head, chunks } = await peek(bytes, 3);
  try {
    const encoding = encodingNamed(name);
    if (encoding === undefined) throw new InputError(`the encoding ${quoted(name)} ${namedBy} is not known`);
    const isMarked = BYTE_ORDER_MARK.test(head.toString('latin1', 0, 3));
    if (isMarked || encoding === 'utf8') {
      yield* isMarked ? toUtf8(chunks, () => {}) : chunks;
      return;
    }
    const decoder = (require('iconv-lite') as typeof import('iconv-lite')).getDecoder(encoding);
    const checked = (text = ''): Buffer => {
      if (!text.includes('\ufffd')) return Buffer.from(text);
      throw new InputError(`the text cannot be read in the encoding ${quoted(name)} ${namedBy}; save it as UTF-8`);
    };
    for await (const chunk of chunks) yield checked(decoder.write(chunk));
    yield checked(decoder.end());
  } finally {
    await chunks.return?.();
  }
}

/** The decoder's name for an encoding, from any usual spelling: ArcGIS writes `ANSI 1251`, `OEM 866` and `88591`. */
export function encodingNamed(name: string): Encoding | undefined {
  const plain = name.toLowerCase().replace(/[^a-z\d]/g, '');
  if (/^(utf8(bom|sig)?|(cp|windows)?65001)$/.test(plain)) return 'utf8';
  const spelling = plain
    .replace(/^(ansi|oem|codepage|windows|win|ms|dos)(cp)?(?=\d{3,5}$)/, '')
    .replace(/^(cp)?2859(?=\d$)|^8859/, 'iso8859')
    .replace(/^ansi$/, '1252');
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  // The library also knows encodings of bytes as text, which are none of text.
  return iconv.encodingExists(spelling) && !/^(hex|base64)$/.test(spelling) ? spelling : undefined;
}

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

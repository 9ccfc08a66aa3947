import { isAscii } from 'node:buffer';
import type { Chunks } from '../base/chunks';
import { InputError, type Warn } from '../base/errors';
import { Char } from './ascii';
import { MAX_VALUE_BYTES, TOO_LARGE } from './limits';
import { MALFORMED, UNFINISHED, sequenceLength } from './utf8';

type Transcode = (chunk: Buffer, isLast: boolean) => Buffer;

const EMPTY = Buffer.alloc(0);
const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);
const LONGEST_MARK = 4;

/**
 * Text as people save it, as UTF-8 with no byte-order mark. The start tells UTF-16; otherwise the first byte outside
 * ASCII decides between UTF-8 and Windows-1252, which gets a warning. UTF-8 passes through for its reader to check.
 */
export async function* toUtf8(chunks: Chunks, warn: Warn): AsyncGenerator<Buffer> {
  let transcode: Transcode | undefined;
  let held: Buffer = EMPTY;
  let isAtStart = true;

  function decode(chunk: Buffer, isLast: boolean): Buffer {
    let bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    held = EMPTY;
    if (isAtStart) {
      if (bytes.length < LONGEST_MARK && !isLast) return hold(bytes, 0);
      isAtStart = false;
      transcode = markedEncoding(bytes);
      if (transcode === unchanged) bytes = bytes.subarray(UTF8_MARK.length);
    }
    if (!transcode && !isAscii(bytes)) {
      const first = bytes.findIndex((byte) => byte >= Char.FirstNonAscii);
      const length = sequenceLength(bytes, first);
      if (length === UNFINISHED && !isLast) return hold(bytes, first);
      transcode = length === MALFORMED || length === UNFINISHED ? windows1252(warn) : unchanged;
    }
    return transcode ? transcode(bytes, isLast) : bytes;
  }

  function hold(bytes: Buffer, from: number): Buffer {
    held = bytes.subarray(from);
    return bytes.subarray(0, from);
  }

  for await (const chunk of chunks) yield decode(chunk, false);
  yield decode(EMPTY, true);
}

/** All the chunks as one buffer, for input that is a single value. */
export async function collect(chunks: Chunks): Promise<Buffer> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > MAX_VALUE_BYTES) throw new InputError(TOO_LARGE);
    if (chunk.length > 0) parts.push(chunk);
  }
  return parts.length === 1 ? parts[0] : Buffer.concat(parts, length);
}

function unchanged(chunk: Buffer): Buffer {
  return chunk;
}

function markedEncoding(start: Buffer): Transcode | undefined {
  const [a, b, c, d] = start;
  if (start.subarray(0, UTF8_MARK.length).equals(UTF8_MARK)) return unchanged;
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && c === 0 && d === 0 && (b === 0 || b === 0xfe))) {
    throw new InputError('the text is UTF-32, or is not text; save it as UTF-8');
  }
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return utf16('utf-16le');
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return utf16('utf-16be');
  return undefined;
}

function utf16(encoding: string): Transcode {
  const decoder = new TextDecoder(encoding, { fatal: true });
  return (chunk, isLast) => {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: !isLast }));
    } catch {
      throw new InputError('the text starts as UTF-16 but is damaged or cut short');
    }
  };
}

function windows1252(warn: Warn): Transcode {
  warn('the text is not UTF-8, so it was read as Windows-1252');
  // Node's own decoder for this name reads Latin-1 in some releases, which loses the euro sign and curly quotes.
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  // The five bytes that the code page leaves undefined keep their own values, as on Windows, so none is lost.
  const decode = (chunk: Buffer): string =>
    iconv.decode(chunk, 'windows-1252').replace(/\ufffd/g, (_, index: number) => String.fromCharCode(chunk[index]));
  return (chunk) => Buffer.from(decode(chunk));
}

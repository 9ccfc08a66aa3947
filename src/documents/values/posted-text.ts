import { inSlices } from '../../base/pacing';
import { asBuffer } from '../../json/bytes';
import { type Text, slicesOf } from '../text';

/** A copy of a text that reaches a thread at no cost: a short string, or UTF-16 in shared memory. */
export type PostedText = string | Uint8Array;

const LONGEST_STRING = 256 * 1024;
const UNIT_BYTES = 2;

/** Copies a long text a slice of time at a time. The caller must see to it that the text did not change meanwhile. */
export async function postText(text: Text, signal?: AbortSignal): Promise<PostedText> {
  return text.length <= LONGEST_STRING ? text.slice(0, text.length) : inSlices(copyToShared(text), signal);
}

export function readPosted(text: PostedText): string {
  return typeof text === 'string' ? text : asBuffer(text).toString('utf16le');
}

export function partOf(text: Text, start: number, end: number): Text {
  return { length: end - start, slice: (from, to) => text.slice(start + from, start + to) };
}

function* copyToShared(text: Text): Generator<void, Uint8Array> {
  const bytes = Buffer.from(new SharedArrayBuffer(text.length * UNIT_BYTES));
  let length = 0;
  for (const slice of slicesOf(text)) {
    length += bytes.write(slice, length, 'utf16le');
    yield;
  }
  return bytes;
}

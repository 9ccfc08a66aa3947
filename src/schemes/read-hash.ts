import { InputError } from '../base/errors';
import { shorten } from '../base/plain-text';
import { ALGORITHMS } from './algorithms';
import type { AlgorithmName, EncodingName } from './options';

/** One way to read a hash that someone has pasted. */
export interface HashReading {
  algorithm: AlgorithmName;
  encoding: EncodingName;
  /** The hash as we would write it in that encoding. */
  hash: string;
}

/** As in `0x…`, Docker's `sha256:…` and Subresource Integrity's `sha384-…`. */
const PREFIX = /^(0x|(sha|md|blake|ripemd)[\w-]{1,7}?(:|(?<=\d)-(?!\d{3}[:-])))/i;
const ALPHABETS: [EncodingName, RegExp][] = [
  ['hex', /^([\da-f]{2})+$/i],
  ['base64', /^[A-Za-z\d+/]+={0,2}$/],
  ['base64url', /^[\w-]+={0,2}$/],
];

/** Every algorithm and encoding that could have written this. Throws an `InputError` if none could. */
export function readHash(pasted: string): HashReading[] {
  const spellings = spellingsOf(pasted);
  const readings = spellings.flatMap((text) =>
    encodingsOf(text).flatMap((encoding) => readingsOf(Buffer.from(text, encoding), encoding)),
  );
  // Raw bytes are all but certain to include one that is not printable ASCII.
  const isBinary = /[^ -~\s]/.test(pasted) && !/[\u0100-\uffff]/.test(pasted);
  if (isBinary) readings.push(...readingsOf(Buffer.from(pasted, 'binary'), 'binary'));
  if (readings.length > 0) return readings;
  throw new InputError(
    `${JSON.stringify(shorten(spellings[0], 140))} is not a whole hash: ` +
      'expected 32, 40, 56, 64, 96 or 128 hexadecimal digits, or the same bytes in base64',
  );
}

/** Without its quotes, and then without any prefix too. Base64 can start like a prefix by chance, so both count. */
export function spellingsOf(pasted: string): string[] {
  const bare = pasted.trim().replace(/^(["'`])(.*)\1$/, '$2');
  return [...new Set([bare, bare.replace(PREFIX, '')])];
}

function encodingsOf(text: string): EncodingName[] {
  const encodings = ALPHABETS.filter(([, alphabet]) => alphabet.test(text)).map(([encoding]) => encoding);
  // The odds that base64 looks like hex are negligible, but hex cut short often has a length of base64.
  if (/^[\da-f]+$/i.test(text)) return encodings.filter((encoding) => encoding === 'hex');
  if (encodings.length < 2 || text.length % 4 !== 0) return encodings.slice(-1);
  return text.endsWith('=') ? ['base64'] : encodings;
}

function readingsOf(bytes: Buffer, encoding: EncodingName): HashReading[] {
  const fitting = ALGORITHMS.filter(({ digestBytes }) => digestBytes === bytes.length);
  return fitting.map(({ name }) => ({ algorithm: name, encoding, hash: bytes.toString(encoding) }));
}

import { InputError } from '../base/errors';
import { shorten } from '../base/plain-text';
import type { EncodingName } from '../schemes/options';
import { spellingsOf } from '../schemes/read-hash';

const SHORTEST = 8;

/** A hash, or the start of one, in hex or either base64. Hashes are compared with it as lower-case hex. */
export class HashQuery {
  /** What a hash that matches must start with. */
  readonly prefixes: string[];
  private readonly hex: string[];
  private readonly base64: string[];

  /** Throws an `InputError` if the text is no such thing. What could be either is hex, unless the `encoding` is not. */
  constructor(pasted: string, encoding: EncodingName = 'hex') {
    // A hash that was shown cut short is copied with its ellipsis.
    const spellings = spellingsOf(pasted.replace(/(\u2026|\.{3})\s*$/, ''));
    const isHex = (text: string): boolean => /^[\da-f]+$/i.test(text);
    const longEnough = spellings.at(-1)!.length < SHORTEST ? [] : spellings;
    this.hex = longEnough.filter(isHex).map((text) => text.toLowerCase());
    this.base64 = longEnough
      .filter((text) => /^[\w+/-]+={0,2}$/.test(text) && (encoding.startsWith('base64') || !isHex(text)))
      .map((text) => text.replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_'))
      .filter((text) => text.length >= SHORTEST);
    this.prefixes = [...this.hex, ...this.base64.map((text) => Buffer.from(text, 'base64url').toString('hex'))];
    if (this.prefixes.length > 0) return;
    throw new InputError(
      `${JSON.stringify(shorten(pasted.trim(), 140))} is not a hash: expected ${SHORTEST} or more characters of hex or base64`,
    );
  }

  matches(hash: string): boolean {
    if (!this.prefixes.some((prefix) => hash.startsWith(prefix))) return false;
    // The last character of base64 can hold bits of a further byte, which the prefix leaves out.
    const asBase64 = Buffer.from(hash, 'hex').toString('base64url');
    return this.hex.some((text) => hash.startsWith(text)) || this.base64.some((text) => asBase64.startsWith(text));
  }
}

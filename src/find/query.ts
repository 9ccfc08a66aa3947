import type { EncodingName } from '../schemes/options';
import { asBase64Url, isHex, notAHash, spellingsOf } from '../schemes/read-hash';

/** A hash, or the start of one, in hex or either base64. Hashes are compared with it as lower-case hex. */
export class HashQuery {
  /** What a hash that matches must start with. */
  readonly prefixes: string[];
  private readonly hex: string[];
  private readonly base64: string[];

  /** Throws an `InputError` if the text is no such thing. What could be either is hex, unless the `encoding` is not. */
  constructor(pasted: string, encoding: EncodingName = 'hex') {
    const spellings = spellingsOf(pasted);
    this.hex = spellings.filter(isHex).map((text) => text.toLowerCase());
    this.base64 = spellings
      .filter((text) => encoding.startsWith('base64') || !isHex(text))
      .flatMap((text) => asBase64Url(text) ?? []);
    this.prefixes = [...this.hex, ...this.base64.map((text) => Buffer.from(text, 'base64url').toString('hex'))];
    if (this.prefixes.length === 0) throw notAHash(pasted);
  }

  matches(hash: string): boolean {
    if (!this.prefixes.some((prefix) => hash.startsWith(prefix))) return false;
    // The last character of base64 can hold bits of a further byte, which the prefix leaves out.
    const asBase64 = Buffer.from(hash, 'hex').toString('base64url');
    return this.hex.some((text) => hash.startsWith(text)) || this.base64.some((text) => asBase64.startsWith(text));
  }
}

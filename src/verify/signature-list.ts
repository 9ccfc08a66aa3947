import { Char } from '../json/ascii';
import { ByteWriter, asBuffer } from '../json/bytes';
import { HEX_LENGTH } from '../registry/hash-words';
import type { Signature } from '../signature/signer';

/** Many signatures in a form that passes between threads far faster than objects. */
export interface SignatureList {
  ids: (string | null)[];
  /** Each feature's geometry hash and then its properties hash, in ASCII. An invalid feature has spaces. */
  hashes: Uint8Array;
}

const NO_HASHES = ' '.repeat(2 * HEX_LENGTH);

export class SignatureCollector {
  private readonly ids: SignatureList['ids'] = [];
  private readonly hashes = new ByteWriter();

  get count(): number {
    return this.ids.length;
  }

  add(signature: Signature | undefined): void {
    this.ids.push(signature?.id ?? null);
    this.hashes.latin1(signature ? signature.geometry + signature.properties : NO_HASHES);
  }

  /** The signatures since the last call. */
  take(): SignatureList {
    return { ids: this.ids.splice(0), hashes: this.hashes.take() };
  }
}

/** Where a row's geometry hash starts in `hashes`, or nothing if it has none. */
export function hashesStart({ ids, hashes }: SignatureList, row: number): number | undefined {
  const start = row * 2 * HEX_LENGTH;
  return row < ids.length && hashes[start] !== Char.Space ? start : undefined;
}

export function signatureAt(list: SignatureList, row: number): Signature | undefined {
  const start = hashesStart(list, row);
  if (start === undefined) return undefined;
  const both = asBuffer(list.hashes).toString('latin1', start, start + 2 * HEX_LENGTH);
  return { id: list.ids[row], geometry: both.slice(0, HEX_LENGTH), properties: both.slice(HEX_LENGTH) };
}

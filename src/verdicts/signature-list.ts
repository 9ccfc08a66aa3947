import { ByteWriter, asBuffer } from '../json/bytes';
import { DIGEST_BYTES } from '../json/digest';
import type { HashedFeature } from '../signature/signer';

/** Many signatures in a form that passes between threads far faster than objects. */
export interface SignatureList {
  ids: (string | null)[];
  /** Each feature's geometry hash and then its properties hash. */
  hashes: Uint8Array;
  /** The rows of invalid features, whose `hashes` are only filling. */
  unsigned: Set<number>;
}

const ROW_BYTES = 2 * DIGEST_BYTES;
const NO_HASHES = ' '.repeat(ROW_BYTES);

export class SignatureCollector {
  private readonly ids: SignatureList['ids'] = [];
  private readonly hashes = new ByteWriter();
  private readonly unsigned: number[] = [];

  get count(): number {
    return this.ids.length;
  }

  add(signature: HashedFeature | undefined): void {
    if (!signature) this.unsigned.push(this.count);
    this.ids.push(signature?.id ?? null);
    this.hashes.latin1(signature ? signature.geometry + signature.properties : NO_HASHES);
  }

  /** The signatures since the last call. */
  take(): SignatureList {
    return { ids: this.ids.splice(0), hashes: this.hashes.take(), unsigned: new Set(this.unsigned.splice(0)) };
  }
}

/** Where a row's geometry hash starts in `hashes`, or nothing if it has none. */
export function hashesStart({ ids, unsigned }: SignatureList, row: number): number | undefined {
  return row < ids.length && (unsigned.size === 0 || !unsigned.has(row)) ? row * ROW_BYTES : undefined;
}

export function signatureAt(list: SignatureList, row: number): HashedFeature<string> | undefined {
  const start = hashesStart(list, row);
  if (start === undefined) return undefined;
  const both = asBuffer(list.hashes).toString('hex', start, start + ROW_BYTES);
  return { id: list.ids[row], geometry: both.slice(0, both.length / 2), properties: both.slice(both.length / 2) };
}

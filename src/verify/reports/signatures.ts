import { type ByteWriter, Literal, type Words, wordsOf } from '../../json/bytes';
import { HEX_LENGTH } from '../../registry/hash-words';
import type { SignedFeatures } from '../sign-input';
import { hashesStart, signatureAt } from '../signature-list';
import { csvRow } from './csv-row';

export const SIGNATURES_CSV_HEADER = csvRow(['index', 'id', 'geometry', 'properties']);

const USUAL_LINE_BYTES = 200;
const INDEX = new Literal('{"index":');
const NO_ID = new Literal(',"id":null');
const GEOMETRY = new Literal(',"geometry":"');
const PROPERTIES = new Literal('","properties":"');
const END = new Literal('"}\n');

export function signaturesAsCsv(signed: SignedFeatures): string {
  const rowOf = (id: string | null, row: number): string => {
    const signature = signatureAt(signed, row);
    return csvRow([signed.first + row, id, signature?.geometry, signature?.properties]);
  };
  return signed.ids.map(rowOf).join('');
}

/** Straight to bytes, in `out`: joining strings and encoding them would cost a fifth of the whole command. */
export function signaturesAsJsonLines(signed: SignedFeatures, out: ByteWriter): Buffer {
  const hashes = wordsOf(signed.hashes);
  out.length = 0;
  out.reserve(signed.ids.length * USUAL_LINE_BYTES);
  signed.ids.forEach((id, row) => writeLine(signed.first + row, id, hashes, hashesStart(signed, row), out));
  return out.view();
}

function writeLine(index: number, id: string | null, hashes: Words, start: number | undefined, out: ByteWriter): void {
  out.literal(INDEX);
  out.ascii(String(index));
  if (id === null) out.literal(NO_ID);
  else out.text(`,"id":${JSON.stringify(id)}`);
  if (start === undefined) return out.ascii(',"geometry":null,"properties":null}\n');
  out.literal(GEOMETRY);
  out.copy(hashes, start, start + HEX_LENGTH);
  out.literal(PROPERTIES);
  out.copy(hashes, start + HEX_LENGTH, start + 2 * HEX_LENGTH);
  out.literal(END);
}

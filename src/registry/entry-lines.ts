import { createHash } from 'node:crypto';
import type { IntList } from '../base/int-list';
import { Char } from '../json/ascii';
import { ByteWriter } from '../json/bytes';
import { fromHex } from '../json/digest';
import { Lexer } from '../json/lexer';
import { type JsonValue, toValue, tryParse } from '../json/parse';
import { Kind } from '../json/tape';
import type { Entries } from './entries';
import { HEX_LENGTH, isHash, pushHashBytes, writeHash } from './hash-words';
import type { Source, ValueEntry } from './source';

const CHUNK_BYTES = 256 * 1024;
const QUOTED_HASH = HEX_LENGTH + 2;
const PLAIN_IDS = [Kind.Null, Kind.SimpleString, Kind.UnicodeString];
const lexer = new Lexer();

/** Entry lines, each ended by a line feed, in chunks. */
export function* entryLines(entries: Entries | ValueEntry[]): Generator<Buffer> {
  const count = Array.isArray(entries) ? entries.length : entries.count;
  for (let entry = 0; entry < count;) {
    const out = new ByteWriter(Math.min(count * 1024, CHUNK_BYTES + 4096));
    for (; entry < count && out.length < CHUNK_BYTES; entry++) {
      if (Array.isArray(entries)) out.text(`${JSON.stringify(entries[entry])}\n`);
      else writeEntry(entries, entry, out);
    }
    yield out.view();
  }
}

export function* digestOf(lines: Iterable<Buffer>): Generator<void, string> {
  const hash = createHash('sha256');
  for (const chunk of lines) {
    hash.update(chunk);
    yield;
  }
  return hash.digest('hex');
}

/** Adds the entry on the line `bytes[start..end)` to the source. False if the line is no entry. */
export function readEntry(source: Source, bytes: Buffer, start: number, end: number): boolean {
  if (source.kind === 'features' && readCompactEntry(source.entries, bytes, start, end)) return true;
  const { tape } = tryParse(bytes.subarray(start, end));
  const line: JsonValue | undefined = tape && toValue(tape);
  if (!Array.isArray(line)) return false;
  if (source.kind === 'values') {
    const [fingerprint, label] = line;
    if (line.length !== 2 || !isHash(fingerprint) || !isTextOrNull(label)) return false;
    source.values.push([fingerprint, label]);
  } else {
    const [geometry, properties, id, ...alternates] = line;
    if (!isHash(geometry) || !isHash(properties) || !isTextOrNull(id) || !alternates.every(isHash)) return false;
    source.entries.add({
      geometry: fromHex(geometry),
      properties: fromHex(properties),
      id,
      alternates: alternates.map(fromHex),
    });
  }
  return true;
}

function writeEntry(entries: Entries, entry: number, out: ByteWriter): void {
  const first = entries.firstSlot(entry);
  const id = entries.id(entry);
  out.ascii('["');
  writeHash(entries.geometries.values, first, out);
  out.ascii('","');
  writeHash(entries.properties.values, entry, out);
  if (id === null) out.ascii('",null');
  else out.text(`",${JSON.stringify(id)}`);
  for (let slot = first + 1; slot < entries.firstSlot(entry + 1); slot++) {
    out.ascii(',"');
    writeHash(entries.geometries.values, slot, out);
    out.ascii('"');
  }
  out.ascii(']\n');
}

/** The quick way to read a line laid out as `writeEntry` does. Any other leaves the entries as they were. */
function readCompactEntry(entries: Entries, bytes: Buffer, start: number, end: number): boolean {
  const { geometries, properties } = entries;
  const geometriesBefore = geometries.length;
  const propertiesBefore = properties.length;
  const idStart = start + 2 * (1 + QUOTED_HASH) + 1;
  const hasHashes =
    idStart < end &&
    readHash(geometries, bytes, start, Char.OpenBracket) &&
    readHash(properties, bytes, start + 1 + QUOTED_HASH, Char.Comma) &&
    bytes[idStart - 1] === Char.Comma;
  const idEnd = hasHashes ? endOfId(bytes, idStart) : end;
  let i = idEnd;
  while (i + QUOTED_HASH < end && readHash(geometries, bytes, i, Char.Comma)) i += 1 + QUOTED_HASH;
  if (i === end - 1 && bytes[i] === Char.CloseBracket) {
    entries.finishEntry(bytes[idStart] === Char.Quote ? bytes.toString('utf8', idStart + 1, idEnd - 1) : null);
    return true;
  }
  geometries.length = geometriesBefore;
  properties.length = propertiesBefore;
  return false;
}

/** The end of `null`, or of a string with no escapes. For anything else, the end of the bytes. */
function endOfId(bytes: Buffer, start: number): number {
  lexer.bytes = bytes;
  const end = bytes[start] === Char.Quote ? lexer.string(start) : lexer.word(start);
  return end >= 0 && PLAIN_IDS.includes(lexer.kind) ? end : bytes.length;
}

function readHash(list: IntList, bytes: Buffer, start: number, before: Char): boolean {
  const isQuoted = bytes[start + 1] === Char.Quote && bytes[start + QUOTED_HASH] === Char.Quote;
  return bytes[start] === before && isQuoted && pushHashBytes(list, bytes, start + 2);
}

function isTextOrNull(value: JsonValue | undefined): value is string | null {
  return value === null || typeof value === 'string';
}

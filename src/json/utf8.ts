export const MALFORMED = 0;
export const UNFINISHED = -1;

/** The length of the UTF-8 sequence that starts with a non-ASCII byte, by table 3-7 of the Unicode standard. */
export function sequenceLength(bytes: Buffer, offset: number): number {
  const lead = bytes[offset];
  if (lead < 0xc2 || lead > 0xf4) return MALFORMED;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let i = offset + 1; i < offset + length; i++) {
    if (i === bytes.length) return UNFINISHED;
    if (bytes[i] < lowest || bytes[i] > highest) return MALFORMED;
    lowest = 0x80;
    highest = 0xbf;
  }
  return length;
}

/** How many UTF-16 units a UTF-8 byte adds: none for a continuation, and two for the lead of a surrogate pair. */
export function unitsOf(byte: number): number {
  return byte < 0x80 ? 1 : byte < 0xc0 ? 0 : byte < 0xf0 ? 1 : 2;
}

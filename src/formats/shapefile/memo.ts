import { InputError } from '../../base/errors';
import { Unreadable } from '../lines';

/** The bytes of the memo that starts at a block. */
export type Memos = (block: number) => Buffer;

const DBASE_BLOCK_BYTES = 512;
const DBASE_END = 0x1a;
/** From dBASE IV on, a memo starts with this and its length, where before it ran to an end mark. */
const DBASE_4_MARK = 0x0008ffff;
const MEMO_HEADER_BYTES = 8;

/** The long texts of a table, from its `.dbt`, or from its `.fpt` if FoxPro wrote it. */
export function memosIn(bytes: Buffer, extension: string): Memos {
  if (bytes.length < 24) throw new InputError(`the .${extension} ends early; is the file cut short?`);
  const isFoxPro = extension === 'fpt';
  const blockBytes = (isFoxPro ? bytes.readUInt16BE(6) : bytes.readUInt16LE(20)) || DBASE_BLOCK_BYTES;
  const within = (start: number, end: number): Buffer => {
    if (end < start || end > bytes.length) {
      throw new Unreadable(`a memo is not in the .${extension}; is that cut short?`);
    }
    return bytes.subarray(start, end);
  };
  return (block) => {
    const start = block * blockBytes;
    const text = start + MEMO_HEADER_BYTES;
    if (isFoxPro) return within(text, text + within(start, text).readUInt32BE(4));
    const isCounted = text <= bytes.length && bytes.readUInt32LE(start) === DBASE_4_MARK;
    return isCounted
      ? within(text, start + bytes.readUInt32LE(start + 4))
      : within(start, bytes.indexOf(DBASE_END, start));
  };
}

import { InputError } from '../base/errors';
import { MAX_VALUE_BYTES, TOO_LARGE } from '../json/limits';

export function cutShort(what: string): InputError {
  return new InputError(`${what} ends early; is the file cut short?`);
}

/** Reads a binary stream in pieces of known length. */
export class ByteReader {
  /** How many bytes have been read or skipped. */
  offset = 0;
  private unread: Buffer = Buffer.alloc(0);
  private readonly chunks: AsyncIterator<Buffer>;

  /** `what` names the stream in the error that says it is cut short. */
  constructor(
    chunks: AsyncIterable<Buffer>,
    private readonly what: string,
  ) {
    this.chunks = chunks[Symbol.asyncIterator]();
  }

  async read(length: number): Promise<Buffer> {
    if (length > MAX_VALUE_BYTES) throw new InputError(TOO_LARGE);
    if (length <= this.unread.length) return this.take(length);
    const parts: Buffer[] = [];
    await this.pass(length, (part) => parts.push(part));
    return Buffer.concat(parts);
  }

  async skip(length: number): Promise<void> {
    await this.pass(length, () => {});
  }

  async isAtEnd(): Promise<boolean> {
    while (this.unread.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return true;
      this.unread = next.value;
    }
    return false;
  }

  /** Reads on to the end, where an archive checks what it has unpacked. */
  async drain(): Promise<void> {
    while (!(await this.isAtEnd())) this.take(this.unread.length);
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async pass(length: number, visit: (part: Buffer) => void): Promise<void> {
    for (const end = this.offset + length; this.offset < end;) {
      if (await this.isAtEnd()) throw cutShort(this.what);
      visit(this.take(Math.min(end - this.offset, this.unread.length)));
    }
  }

  private take(length: number): Buffer {
    const bytes = this.unread.subarray(0, length);
    this.unread = this.unread.subarray(length);
    this.offset += length;
    return bytes;
  }
}

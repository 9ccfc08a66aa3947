import { setImmediate } from 'node:timers/promises';
import { CHUNK_BYTES } from '../base/chunks';
import { UNREADABLE_MEMBER } from '../features/input';
import { Char } from '../json/ascii';
import { asBuffer } from '../json/bytes';
import { toText } from '../json/parse';
import { type Row, RowPrinter } from './row-printer';

export type { Properties, Row } from './row-printer';

/** Thrown for one feature that cannot be converted. The file's other features are still read. */
export class Unreadable extends Error {}

/** Gathers lines of converted text into chunks of about `CHUNK_BYTES`. */
export class LineWriter {
  private readonly printer = new RowPrinter();
  private readonly out = this.printer.out;
  private isEmpty = true;

  get isFull(): boolean {
    return this.out.length >= CHUNK_BYTES;
  }

  /** Adds the line that `lineFor` would give, without making a string of it. */
  row(convert: () => Row): void {
    printRow(convert, this.printer);
    this.endLine();
  }

  line(text: string): void {
    this.out.text(text);
    this.endLine();
  }

  async take(): Promise<Buffer> {
    // Some readers never wait for the disk, and would keep the editor from doing anything else.
    await setImmediate();
    return asBuffer(this.out.take());
  }

  /** The last chunk. No lines give an empty list, as text with no JSON is an error. */
  end(): Buffer {
    return this.isEmpty ? Buffer.from('[]\n') : asBuffer(this.out.take());
  }

  private endLine(): void {
    this.out.byte(Char.LineFeed);
    this.isEmpty = false;
  }
}

export async function* inChunks(lines: AsyncIterable<string> | Iterable<string>): AsyncGenerator<Buffer> {
  const writer = new LineWriter();
  for await (const line of lines) {
    writer.line(line);
    if (writer.isFull) yield await writer.take();
  }
  yield writer.end();
}

/** Serves every `lineFor`, until a large row has made it too large to keep. */
let shared = new RowPrinter();

/** The line of converted text for one row, or the line that says why there is none. */
export function lineFor(convert: () => Row): string {
  const printer = shared;
  printer.out.length = 0;
  printRow(convert, printer);
  if (printer.out.length > CHUNK_BYTES) shared = new RowPrinter();
  return printer.out.toString();
}

export function unreadableLine(cause: string): string {
  return toText({ type: 'Feature', [UNREADABLE_MEMBER]: cause, properties: null });
}

function printRow(convert: () => Row, printer: RowPrinter): void {
  try {
    printer.print(convert());
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    printer.out.text(unreadableLine(error.message));
  }
}

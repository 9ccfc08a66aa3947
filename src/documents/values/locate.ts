import { Char } from '../../json/ascii';
import { CUT_SHORT } from '../../json/lexer';
import { ENDS_EARLY, problemError } from '../../json/parse';
import { valueAt } from '../../json/pointer';
import type { Path } from '../../json/pointer-text';
import { positionAt } from '../../json/position';
import { Scanner } from '../../json/scanner';
import { Kind, ROOT, type Tape, type Token } from '../../json/tape';
import { literalAt } from '../../schemes/literal/literal';
import { pythonLiteralAt } from '../../schemes/literal/python';
import { PYTHON, isScriptLanguage } from '../../schemes/literal/syntax';
import { type PostedText, readPosted } from './posted-text';

/** A pointer rests on one character. A cursor stands between two, and is always in some value. */
export type Pointing = 'pointer' | 'cursor';

export interface LocateRequest {
  text: PostedText;
  languageId: string;
  offset: number;
  by: Pointing;
}

/** A value's span in a text, in UTF-16 units. A literal in a source file has no path. */
export interface Located {
  start: number;
  end: number;
  path?: Path;
}

/** The innermost value at an offset. Throws an `InputError` if the text around it cannot be read. */
export function locate({ text, languageId, offset, by }: LocateRequest): Located | undefined {
  const source = readPosted(text);
  if (languageId === PYTHON) return pythonLiteralAt(source, offset);
  if (isScriptLanguage(languageId)) {
    const literal = literalAt(source, offset, languageId);
    return literal && { start: literal.start, end: literal.end };
  }
  // A lone surrogate becomes U+FFFD, which is one unit too, so offsets hold.
  const bytes = Buffer.from(source);
  const at = Buffer.byteLength(source.slice(0, offset).replace(/[\ud800-\udbff]$/, ''));
  const tape = topValueAt(bytes, at);
  const found = tape && (by === 'pointer' ? underPointer(tape, at) : atCursor(tape, at));
  if (!tape || !found) return undefined;
  const start = positionAt(bytes, tape.start(found.token)).offset;
  const length = positionAt(bytes, tape.end(found.token), tape.start(found.token)).offset;
  return { start, end: start + length, path: found.path };
}

type Found = ReturnType<typeof valueAt>;

/** Of the values that follow one another in a text, the one that holds a byte, or else the nearest. */
function topValueAt(bytes: Buffer, at: number): Tape | undefined {
  const scanner = new Scanner();
  scanner.bytes = bytes;
  const nextStart = (from: number): number => {
    const start = scanner.skipBlank(from);
    return bytes[start] === Char.RecordSeparator ? scanner.skipBlank(start + 1) : start;
  };
  const checked = (result: number): number => {
    if (result >= 0) return result;
    throw problemError(bytes, result === CUT_SHORT ? { reason: ENDS_EARLY, offset: bytes.length } : scanner.problem);
  };
  let start = checked(nextStart(0));
  if (start === bytes.length) return undefined;
  do start = checked(nextStart(checked(scanner.scan(start))));
  while (start <= at && start < bytes.length);
  // A value that a stray mark follows was closed too soon, and is only a part of what was meant.
  if (start < bytes.length && /[,:\]}]/.test(String.fromCharCode(bytes[start]))) {
    checked(scanner.unexpected('the end of the text', start));
  }
  return scanner.tape;
}

/** Nothing on the blanks, commas and comments between a container's members. */
function underPointer(tape: Tape, at: number): Found | undefined {
  if (at < tape.start(ROOT) || at >= tape.end(ROOT)) return undefined;
  const found = valueAt(tape, at);
  const isBetweenMembers =
    isContainer(tape, found.token) && at > tape.start(found.token) && at < tape.end(found.token) - 1;
  return isBetweenMembers ? undefined : found;
}

/** A value that ends at the cursor wins over the container around it. */
function atCursor(tape: Tape, at: number): Found {
  const before = valueAt(tape, at - 1);
  return tape.end(before.token) === at ? before : valueAt(tape, at);
}

function isContainer(tape: Tape, token: Token): boolean {
  return tape.kind(token) === Kind.Object || tape.kind(token) === Kind.Array;
}

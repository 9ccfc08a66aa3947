import { Char, isDigit } from './ascii';
import { findDuplicateKeys } from './duplicate-keys';
import { Lexer } from './lexer';
import { MAX_DEPTH, TOO_DEEP } from './limits';
import { Kind, NONE, Tape, type Token, TokenCell } from './tape';

// A decimal with no exponent needs this many digits to overflow a double.
const SHORTEST_OVERFLOW = 309;
// A tape can be eight times the size of its text. Past 64 MB it grows only for a value that is known to end.
const MOST_CELLS_ON_TRUST = 2 ** 24;

/** Reads one JSON value onto a tape. Comments, trailing commas, `NaN` and `Infinity` are allowed. */
export class Scanner extends Lexer {
  constructor(readonly tape = new Tape()) {
    super();
  }

  /** Returns the offset after the value that starts at `offset`, or `CUT_SHORT`, or `BROKEN`. */
  scan(offset: number, isKnownWhole = false): number {
    const { bytes, tape } = this;
    const { length } = bytes;
    tape.layOver(bytes);
    if (tape.flaws.length > 0) tape.flaws = [];

    let { cells } = tape;
    let token: Token = 0;
    // The innermost open container. Until it closes, its Next cell holds the container around it.
    let open: Token = NONE;
    let inObject = false;
    let depth = 0;
    let hasDroppedTokens = false;
    let expects: Expect = Expect.Value;
    let i = offset;

    for (;;) {
      if (i >= length) return this.unexpected('a value', i);
      const byte = bytes[i];
      if (byte <= Char.Space || byte === Char.Slash) {
        const next = this.skipBlank(i);
        if (next === i) return this.unexpected(describe(expects, inObject), i);
        if ((i = next) < 0) return i;
        continue;
      }

      if (expects === Expect.Colon) {
        if (byte !== Char.Colon) return this.unexpected(describe(expects, inObject), i);
        expects = Expect.Value;
        i++;
        continue;
      }
      if (expects === Expect.Comma && byte === Char.Comma) {
        expects = inObject ? Expect.Key : Expect.Item;
        i++;
        continue;
      }
      if (expects !== Expect.Value && byte === (inObject ? Char.CloseBrace : Char.CloseBracket)) {
        const closed = open;
        open = cells[closed + TokenCell.Next];
        cells[closed + TokenCell.End] = ++i;
        cells[closed + TokenCell.Next] = token;
        if (inObject && !hasDroppedTokens) findDuplicateKeys(tape, closed);
        if (open === NONE) return hasDroppedTokens ? this.scan(offset, true) : i;
        inObject = cells[open + TokenCell.Kind] === Kind.Object;
        expects = Expect.Comma;
        depth--;
        continue;
      }
      if (expects === Expect.Comma || (expects === Expect.Key && byte !== Char.Quote)) {
        return this.unexpected(describe(expects, inObject), i);
      }

      if (token === cells.length) {
        if (isKnownWhole || token < MOST_CELLS_ON_TRUST) {
          cells = tape.grow();
        } else {
          hasDroppedTokens = true;
          token = keepOnlyOpen(cells, open, depth);
          open = token - TokenCell.PerToken;
        }
      }
      cells[token + TokenCell.Start] = i;
      if (byte === Char.OpenBrace || byte === Char.OpenBracket) {
        if (++depth > MAX_DEPTH) return this.fail(TOO_DEEP, i);
        inObject = byte === Char.OpenBrace;
        cells[token + TokenCell.Kind] = inObject ? Kind.Object : Kind.Array;
        cells[token + TokenCell.Next] = open;
        open = token;
        expects = inObject ? Expect.Key : Expect.Item;
        i++;
      } else {
        if ((i = byte === Char.Quote ? this.string(i) : this.numberOrWord(i)) < 0) return i;
        cells[token + TokenCell.Kind] = this.kind;
        cells[token + TokenCell.End] = i;
        cells[token + TokenCell.Next] = token + TokenCell.PerToken;
        if (open === NONE) return i;
        expects = expects === Expect.Key ? Expect.Colon : Expect.Comma;
      }
      token += TokenCell.PerToken;
    }
  }

  private numberOrWord(offset: number): number {
    const byte = this.bytes[offset];
    if (!isDigit(byte) && byte !== Char.Minus) return this.word(offset);
    const end = this.number(offset);
    const mayOverflow =
      this.kind === Kind.Exponent || (end - offset >= SHORTEST_OVERFLOW && this.kind === Kind.Decimal);
    if (mayOverflow && end >= 0 && !Number.isFinite(Number(this.bytes.toString('latin1', offset, end)))) {
      this.tape.flaws.push({ reason: 'the number is too large for a double', offset });
    }
    return end;
  }
}

/** Moves the open containers to the start of the tape, which is all that finding the end needs. Returns what is free. */
function keepOnlyOpen(cells: Int32Array, innermost: Token, depth: number): Token {
  const kinds: Kind[] = [];
  for (let open = innermost; open !== NONE; open = cells[open + TokenCell.Next]) {
    kinds.unshift(cells[open + TokenCell.Kind]);
  }
  kinds.forEach((kind, level) => {
    cells[level * TokenCell.PerToken + TokenCell.Kind] = kind;
    cells[level * TokenCell.PerToken + TokenCell.Next] = level === 0 ? NONE : (level - 1) * TokenCell.PerToken;
  });
  return depth * TokenCell.PerToken;
}

const enum Expect {
  Value,
  /** An array's next item, or its end. */
  Item,
  /** An object's next key, or its end. */
  Key,
  Colon,
  /** A comma, or the container's end. */
  Comma,
}

function describe(expects: Expect, inObject: boolean): string {
  if (expects === Expect.Key) return 'a key in double quotes';
  if (expects === Expect.Colon) return '":"';
  if (expects === Expect.Comma) return inObject ? '"," or "}"' : '"," or "]"';
  return 'a value';
}

import { Char } from '../json/ascii';
import type { ByteWriter } from '../json/bytes';
import { SAFE_DIGITS, isTiny, withoutTrailingZeros, writeNumber } from '../json/number';
import { Kind, type Tape, type Token, isFiniteNumber } from '../json/tape';
import { invalidAt } from './feature';
import { type Rounding, round } from './rounding';
import type { Rules } from './rules';

export const BAD_POSITION = 'a position must be two or more finite numbers';

/**
 * By the count of digits kept: how near to a tie, in thousandths of the last digit, the rest may be before the error
 * of a double, and of one product, could decide the rounding.
 */
const TIE_MARGINS = Array.from({ length: SAFE_DIGITS + 1 }, (_, digits) => 2.3e-16 * 10 ** digits * 1000 + 0.5);

/** Writes ordinates rounded, as canonical text. It rounds on the digits, and goes through a double only in doubt. */
export class OrdinateWriter {
  private precision: Rules['precision'] = 'exact';
  private rounding: Rounding = 'printf';
  /** No ordinate since `reset` has more decimals than this. */
  mostDecimals = 0;
  /** Whether `up` or `away` would have written any ordinate since `reset` differently from `printf`. */
  roundingsDiffer = false;

  reset(precision: Rules['precision'], rounding: Rounding): void {
    this.precision = precision;
    this.rounding = rounding;
    this.mostDecimals = 0;
    this.roundingsDiffer = false;
  }

  write(tape: Tape, token: Token, out: ByteWriter): void {
    const kind = tape.kind(token);
    const { precision } = this;
    if (kind === Kind.Decimal) {
      if (precision === 'exact') return writeNumber(tape, token, out);
      if (this.roundDigits(tape, token, precision, out)) return;
    } else if (kind === Kind.Integer) {
      const digits = tape.end(token) - tape.start(token) + (precision === 'exact' ? 0 : precision);
      if (digits <= SAFE_DIGITS) return writeNumber(tape, token, out);
    } else if (kind === Kind.Exponent) {
      this.mostDecimals = Infinity;
    }
    this.writeDouble(finiteNumber(tape, token), out);
  }

  /** Returns false, having written nothing, if the digits alone do not settle the result. */
  private roundDigits(tape: Tape, token: Token, precision: number, out: ByteWriter): boolean {
    const { bytes } = tape;
    const start = tape.start(token);
    const end = tape.end(token);
    const firstDigit = bytes[start] === Char.Minus ? start + 1 : start;
    let point = firstDigit + 1;
    while (bytes[point] !== Char.Dot) point++;
    if (end - point - 1 > this.mostDecimals) this.mostDecimals = end - point - 1;
    const digitsKept = point - firstDigit + precision;
    if (digitsKept > SAFE_DIGITS || isTiny(bytes, firstDigit, end)) return false;

    const cut = Math.min(point + 1 + precision, end);
    let rest = 0;
    for (let i = cut; i < cut + 3; i++) rest = rest * 10 + (i < end ? bytes[i] - Char.Zero : 0);
    if (Math.abs(rest - 499.5) <= TIE_MARGINS[digitsKept]) return false;

    // Rounding up turns the trailing nines into zeros, which are dropped, and adds one to the digit before them.
    const roundsUp = rest >= 500;
    let stop = cut;
    if (roundsUp) while (bytes[stop - 1] === Char.Nine) stop--;
    else stop = withoutTrailingZeros(bytes, cut);
    if (stop <= point + 1 && (roundsUp || bytes[firstDigit] === Char.Zero)) return false;
    out.copy(tape.words, start, stop);
    if (roundsUp) out.bytes[out.length - 1]++;
    return true;
  }

  private writeDouble(x: number, out: ByteWriter): void {
    const { precision } = this;
    if (precision === 'exact') return out.ascii(String(x));
    const rounded = round(x, precision, this.rounding);
    this.roundingsDiffer ||= rounded !== round(x, precision, 'up') || rounded !== round(x, precision, 'away');
    out.ascii(String(rounded));
  }
}

export function finiteNumber(tape: Tape, token: Token): number {
  const x = isFiniteNumber(tape.kind(token)) ? tape.number(token) : NaN;
  if (Number.isFinite(x)) return x;
  throw invalidAt(tape, token, tape.kind(token) === Kind.Array ? 'the coordinates are nested too deep' : BAD_POSITION);
}

import { Char, isBlank, isLineEnd } from '../json/ascii';
import { BROKEN, CUT_SHORT } from '../json/lexer';
import { MAX_VALUE_BYTES, TOO_DEEP, TOO_LARGE } from '../json/limits';
import type { Scanner } from '../json/scanner';
import { type Flaw, Kind, ROOT } from '../json/tape';
import { type Feature, brokenFeature, featureOn } from '../signature/feature';
import type { TextWindow, Walk } from './window';

const enum Progress {
  GoOn,
  NeedsText,
  ListEnded,
}

/**
 * Reads the features of one list, which is nearly all of any file. A feature and the comma after it are one step, so
 * between steps there is no state but the layout: reading can start again at any feature.
 */
export class ListReader {
  /** The layout of the list being read, if any is. */
  layout: Layout | undefined;

  constructor(
    private readonly window: TextWindow,
    private readonly emit: (feature: Feature, layout: Layout) => void,
  ) {}

  /** Reads from just inside the list to just after it. A sequence ends with the text, or at a nested list. */
  *read(layout: Layout): Walk {
    this.window.keepFrom = Infinity;
    this.layout = layout;
    while (this.readAvailable(layout) === Progress.NeedsText) yield* this.window.more();
    this.layout = undefined;
  }

  private readAvailable(layout: Layout): Progress {
    let outcome = Progress.GoOn;
    while (outcome === Progress.GoOn) outcome = this.step(layout);
    return outcome;
  }

  private step(layout: Layout): Progress {
    const { window } = this;
    const { scanner } = window;
    const { bytes } = scanner;
    const isSequence = layout === 'sequence';
    while (window.at < bytes.length && isFiller(bytes[window.at], isSequence)) window.at++;
    const start = scanner.skipBlank(window.at);
    if (start < 0) return start === BROKEN ? this.recover(window.at, layout) : Progress.NeedsText;
    if (start === bytes.length) return isSequence ? Progress.ListEnded : Progress.NeedsText;
    if (start > window.at) return this.moveTo(start);
    if (!isSequence && bytes[start] === Char.CloseBracket) return this.moveTo(start + 1, Progress.ListEnded);

    const end = scanner.scan(start);
    const next = end < 0 || isSequence ? end : this.afterComma(end);
    if (next < 0) return next === BROKEN ? this.recover(start, layout) : Progress.NeedsText;
    if (end - start > MAX_VALUE_BYTES) throw window.error({ reason: TOO_LARGE, offset: start });

    const feature = featureOn(scanner.tape);
    if (isSequence && (feature.form === 'collection' || scanner.tape.kind(ROOT) === Kind.Array)) {
      return Progress.ListEnded;
    }
    if (layout === 'collection' && feature.form === 'record') {
      feature.problem ??= {
        reason: 'a member of "features" must have "type": "Feature", and a geometry or properties',
        offset: start,
      };
    }
    this.emit(feature, layout);
    return this.moveTo(next);
  }

  private afterComma(end: number): number {
    const { scanner } = this.window;
    const next = scanner.skipBlank(end);
    if (next < 0 || scanner.bytes[next] === Char.CloseBracket) return next;
    return scanner.bytes[next] === Char.Comma ? next + 1 : scanner.unexpected('"," or "]"', next);
  }

  /** Makes the text from `start` to the next feature one broken feature, so that the others are still read. */
  private recover(start: number, layout: Layout): Progress {
    const { window } = this;
    const { scanner } = window;
    let { problem } = scanner;
    if (problem.reason === TOO_DEEP) throw window.error(problem);
    const isSequence = layout === 'sequence';
    let next = findNextFeature(scanner, isSequence ? start : Math.max(problem.offset, start + 1), layout);
    if (next === CUT_SHORT) {
      if (!scanner.isLast && window.unread <= MAX_VALUE_BYTES) return Progress.NeedsText;
      if (!isSequence || !scanner.isLast) throw window.error(problem);
      next = scanner.bytes.length;
    }
    let end = next;
    while (isFiller(scanner.bytes[end - 1], true) && end > start + 1) end--;
    if (isSequence && problem.offset >= end) problem = unfinishedLine(end);
    // After a stray slash nothing has been scanned, so the tape may still be over an earlier chunk.
    scanner.tape.layOver(scanner.bytes);
    this.emit(brokenFeature(scanner.tape, start, end, problem), layout);
    return this.moveTo(next);
  }

  private moveTo(offset: number, outcome = Progress.GoOn): Progress {
    this.window.at = offset;
    return outcome;
  }
}

/** What may stand between features. A sequence takes commas too, as features copied out of a list have them. */
export function isFiller(byte: number, inSequence: boolean): boolean {
  return isBlank(byte) || (inSequence && (byte === Char.RecordSeparator || byte === Char.Comma));
}

function unfinishedLine(offset: number): Flaw {
  return { reason: 'the line ends in the middle of a value', offset };
}

/** How features are listed: in a FeatureCollection, in a bare array, one after another, or each on its own. */
export type Layout = 'collection' | 'array' | 'sequence' | 'alone';

/**
 * Finds, from anywhere in a list, where a feature seems to start; or `CUT_SHORT`. This is how reading goes on after
 * broken text, and how a thread starts in the middle of a file.
 */
export function findNextFeature(scanner: Scanner, from: number, layout: Layout): number {
  return layout === 'sequence' ? nextOpeningLine(scanner.bytes, from) : nextWholeFeature(scanner, from);
}

function nextOpeningLine(bytes: Buffer, from: number): number {
  for (let i = from + 1; i < bytes.length; i++) {
    if (bytes[i] === Char.OpenBrace && (isLineEnd(bytes[i - 1]) || bytes[i - 1] === Char.RecordSeparator)) return i;
  }
  return CUT_SHORT;
}

function nextWholeFeature(scanner: Scanner, from: number): number {
  const { bytes } = scanner;
  for (let brace = bytes.indexOf(Char.OpenBrace, from); brace >= 0;) {
    const end = scanner.scan(brace);
    if (end === CUT_SHORT) break;
    if (end !== BROKEN && featureOn(scanner.tape).form === 'feature') return brace;
    brace = bytes.indexOf(Char.OpenBrace, end === BROKEN ? scanner.problem.offset : end);
  }
  return CUT_SHORT;
}

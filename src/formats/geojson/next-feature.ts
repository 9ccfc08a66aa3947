import { Char, isLineEnd } from '../../json/ascii';
import { BROKEN, CUT_SHORT } from '../../json/lexer';
import type { Scanner } from '../../json/scanner';
import { featureOn } from '../../signature/feature';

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

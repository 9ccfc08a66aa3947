import { GEOJSON_HINT } from '../../formats/geojson/hint';
import { holdsRecords } from '../../registry/entry-index';
import type { FeatureSource } from '../../registry/source';
import { Checker } from '../checker';
import { type Text, slicesOf } from './text';
import { TextAnalysis } from './text-analysis';

const HINT_OVERLAP = 16;

/**
 * Analyses a document, yielding the fraction done so that the caller can pause or give up. Gives nothing for one
 * with no features. Plain records count only if one of them is registered, or they are `expected`.
 * Where either kind is `expected`, text too broken to show any gives an analysis that says why.
 */
export function* analyzeText(
  text: Text,
  sources: FeatureSource[],
  expected?: TextAnalysis['holds'],
): Generator<number, TextAnalysis | undefined> {
  const checker = (): Checker => new Checker(sources, { pairsWithAll: true });
  if (yield* hintsAtGeoJson(text)) {
    const geojson = yield* new TextAnalysis(text, checker(), 'geojson').read();
    if (geojson.total > 0 || (expected && geojson.breakdown)) return geojson;
  }
  if (expected !== 'records' && !sources.some(holdsRecords)) return undefined;
  const records = yield* new TextAnalysis(text, checker(), 'records').read();
  return expected === 'records' || records.count('match') > 0 ? records : undefined;
}

function* hintsAtGeoJson(text: Text): Generator<number, boolean> {
  let overlap = '';
  for (const slice of slicesOf(text)) {
    if (GEOJSON_HINT.test(slice) || GEOJSON_HINT.test(overlap + slice.slice(0, HINT_OVERLAP))) return true;
    overlap = slice.slice(-HINT_OVERLAP);
    yield 0;
  }
  return false;
}

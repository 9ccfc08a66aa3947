import { peek } from '../base/chunks';
import type { Warn } from '../base/errors';
import { mayNeedTranslating } from '../formats/json-dialect';
import { IS_EMPTY, problemError, tryParse } from '../json/parse';
import { FeatureFinder, type SignatureSearch } from './features';
import { LineFinder, matchesOn, registrySearch } from './lines';
import type { Finder, Match } from './match';
import type { HashQuery } from './query';
import type { ValueSearch } from './values';

export interface TextSearch {
  query: HashQuery;
  values: ValueSearch;
  signatures: SignatureSearch;
  /** A longer document is not held whole, but searched a feature or record at a time. */
  largestWhole: number;
}

const REGISTRY_START = /^\s*\{\s*"format"\s*:\s*"data-fingerprint-registry"/;
/** A bracket alone on the first line: one document, whatever the file's name says. */
const LAID_OUT_START = /^\s*[[{][ \t]*[\r\n]/;
const START_BYTES = 64 * 1024;

/** The matches in JSON text, and whether it may be TopoJSON or Esri JSON, whose features need converting. */
export async function findInJson(
  text: AsyncIterable<Buffer>,
  search: TextSearch,
  { hasLines, warn }: { hasLines: boolean; warn: Warn },
): Promise<{ matches: Match[]; mayNeedTranslating: boolean }> {
  const { head, chunks } = await peek(text, START_BYTES);
  const start = head.toString('latin1', 0, START_BYTES);
  let matches: Match[];
  if (REGISTRY_START.test(start)) matches = await feed(chunks, new LineFinder(registrySearch(search.query)));
  else if (hasLines && !LAID_OUT_START.test(start)) matches = await findInLines(chunks, search, warn);
  else matches = await findInDocument(chunks, search, warn);
  return { matches, mayNeedTranslating: mayNeedTranslating(head) };
}

async function findInLines(
  chunks: AsyncIterable<Buffer>,
  { values, signatures }: TextSearch,
  warn: Warn,
): Promise<Match[]> {
  const lines = new LineFinder((tape) => values.hitsOn(tape));
  const matches = await feed(chunks, lines, new FeatureFinder(signatures, undefined, {}));
  if (lines.firstBroken) warn(`lines that are not JSON were passed over, the first being line ${lines.firstBroken}`);
  return matches;
}

async function findInDocument(text: AsyncIterable<Buffer>, search: TextSearch, warn: Warn): Promise<Match[]> {
  const { values, signatures, largestWhole } = search;
  const { head, chunks } = await peek(text, largestWhole + 1);
  const { tape, problem } = head.length > largestWhole ? {} : tryParse(head);
  const features = new FeatureFinder(signatures, tape ? undefined : values, { searches: true });
  await feed(chunks, features);
  if (tape) return [...matchesOn(tape, values.hitsOn(tape)), ...features.matches];

  if (!problem) {
    warn('it is large, so only its features or records were searched');
    if (features.breakdown) warn(`the search stopped at ${features.breakdown.message}`);
  } else if (problem.reason !== IS_EMPTY) {
    const isSequence = !features.breakdown && tryParse(head.subarray(0, problem.offset)).tape !== undefined;
    const why = problemError(head, problem).message;
    if (!isSequence) warn(`only whole features or records were searched, as it is not JSON: ${why}`);
  }
  return features.matches;
}

async function feed(chunks: AsyncIterable<Buffer>, ...finders: Finder[]): Promise<Match[]> {
  for await (const chunk of chunks) for (const finder of finders) finder.push(chunk);
  for (const finder of finders) finder.end();
  return finders.flatMap(({ matches }) => matches);
}

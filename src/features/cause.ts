import { InputError, type Place } from '../base/errors';
import { type Position, positionAt, positionFrom } from '../json/position';
import type { Flaw } from '../json/tape';
import type { Feature } from '../signature/feature';
import type { FeatureReader } from './feature-reader';
import type { Input } from './input';

/** Why a feature is invalid. */
export interface Cause {
  reason: string;
  /** Counted from the start of the feature, so it holds wherever the feature moves. */
  within: Position;
  /** `feature`: good JSON. `line`: a line of a sequence is not JSON. `document`: the document as a whole is not. */
  breaks: 'feature' | 'line' | 'document';
}

/** An invalid feature, by its index and position in a batch. */
export interface Invalid {
  index: number;
  start: Position;
  cause: Cause;
}

export function causeOf(feature: Feature, { reason, offset }: Flaw, reader?: FeatureReader): Cause {
  const breaks = feature.form !== 'broken' ? 'feature' : reader?.layout === 'sequence' ? 'line' : 'document';
  return { reason, within: positionAt(feature.tape.bytes, offset, feature.start), breaks };
}

export function invalidFeature(index: number, feature: Feature, problem: Flaw, reader: FeatureReader): Invalid {
  return { index, start: reader.countTo(feature.start).position, cause: causeOf(feature, problem, reader) };
}

/** Where the user will find a position. Translated text is not in her file, which has at most a line for a feature. */
export function placeIn({ translated }: Input, index: number, { line, column }: Position): Place {
  if (!translated) return { line, column };
  const file = translated.fileOf?.(index);
  return { ...(file !== undefined && { file }), line: translated.lineOf?.(index) };
}

/** An invalid feature as an error to show, given the origin of its batch and how many features came before that. */
export function invalidError(input: Input, invalid: Invalid, origin: Position, before: number): InputError {
  const { start, cause } = invalid;
  const index = before + invalid.index;
  const place = placeIn(input, index, positionFrom(positionFrom(origin, start), cause.within));
  return new InputError(place.line === undefined ? `feature ${index}: ${cause.reason}` : cause.reason, place);
}

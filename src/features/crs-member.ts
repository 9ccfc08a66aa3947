import { crsName } from '../crs/names';
import { NONE, ROOT, type Tape, type Token, isFiniteNumber, isString } from '../json/tape';
import type { Feature } from '../signature/feature';

/** The system that a `crs` member names, in any form of the 2008 GeoJSON specification and its drafts. */
export function crsOf(tape: Tape, crs: Token): string | undefined {
  const properties = tape.member(crs, 'properties');
  for (const token of [crs, ...['name', 'href', 'code'].map((name) => tape.member(properties, name))]) {
    if (token === NONE) continue;
    if (isString(tape.kind(token))) return crsName(tape.string(token));
    if (isFiniteNumber(tape.kind(token))) return crsName(`EPSG:${tape.text(token)}`);
  }
  return undefined;
}

/** PostGIS names the system on each geometry, and not on the collection. */
export function crsOfFeature({ tape, geometry }: Feature): string | undefined {
  return crsOf(tape, tape.member(ROOT, 'crs')) ?? crsOf(tape, tape.member(geometry, 'crs'));
}

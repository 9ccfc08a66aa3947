import { isDeepStrictEqual } from 'node:util';
import { isSameCrs } from '../../formats/crs';
import { atOnce } from '../../json/pacing';
import { completeRules } from '../../signature/rules';
import { headerLine, headerOf, unknownMembers } from '../header';
import { addEntries, makeValueSource } from '../make-source';
import type { FeatureSource, Source, SourceFile } from '../source';
import { mergeEntries } from './merge-entries';
import { Conflict, type Sides, changedSide, mapSides, mergeMembers } from './sides';

/** A side lacks the source if it removed it or never had it. Throws a `Conflict`. */
export function mergeSource(sides: Sides<Source | undefined>): Source | undefined {
  // A header holds the digest of its entries, so it stands for the whole source.
  const side = changedSide(mapSides(sides, (source) => source && headerLine(source, source.digest)));
  if (side) return sides[side];

  const { base, ours, theirs } = sides;
  if (!ours || !theirs)
    throw new Conflict(ours ? 'we changed it and they removed it' : 'we removed it and they changed it');
  if (ours.signature !== undefined || theirs.signature !== undefined) {
    throw new Conflict('both sides changed it, and a mixture would void its signature');
  }
  const difference = differenceInMaking(ours, theirs);
  if (difference) throw new Conflict(`the two sides have different ${difference}`);
  if (base && differenceInMaking(base, ours) && ours.digest !== theirs.digest) {
    throw new Conflict('both sides registered it anew, with different entries');
  }

  const [kept, added] = mergeEntries(base, ours, theirs);
  const unknown = mergeMembers(mapSides(sides, (source) => (source ? unknownMembers(source) : {})));
  const merged =
    kept.kind === 'values'
      ? makeValueSource(kept.name, [...kept.values, ...(added as typeof kept).values])
      : { ...atOnce(addEntries(kept, added as FeatureSource)), file: mergeFile(sides), header: undefined };
  return { ...merged, header: { ...headerOf(merged, merged.digest), ...unknown } };
}

/** What keeps the entries of two sources from being compared. */
function differenceInMaking(a: Source, b: Source): string | undefined {
  if (a.kind !== 'features' || b.kind !== 'features') return a.kind === b.kind ? undefined : 'kinds';
  if (!isDeepStrictEqual(completeRules({}, a.rules), completeRules({}, b.rules))) return 'rules';
  return isSameCrs(a.crs, b.crs) ? undefined : 'coordinate systems';
}

function mergeFile(sides: Sides<Source | undefined>): SourceFile | undefined {
  const files = mapSides(sides, (source) => (source?.kind === 'features' ? source.file : undefined));
  const side = changedSide(files);
  if (side) return files[side];
  // Both changed the file, so neither checksum is that of the merged one.
  const places = mapSides(files, (file) => file && { ...file, sha256: undefined });
  return places[changedSide(places) ?? 'ours'];
}

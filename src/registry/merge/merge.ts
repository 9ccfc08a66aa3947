import { stat } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import { fileChunks } from '../../base/chunks';
import { InputError, inFile } from '../../base/errors';
import { atOnce } from '../../base/pacing';
import { replaceFile } from '../../base/replace-file';
import { isSameCrs } from '../../crs/names';
import { compareText } from '../../json/canonical';
import { completeRules } from '../../signature/rules';
import { formatLine, headerLine, headerOf, unknownMembers } from '../header';
import { addEntries, makeValueSource } from '../make-source';
import { readRegistry } from '../registry-reader';
import {
  EMPTY_REGISTRY,
  type FeatureSource,
  type JsonObject,
  type Registry,
  type Source,
  type SourceFile,
} from '../source';
import { sourceText } from '../storage';
import { mergeEntries } from './merge-entries';
import { Conflict, type Sides, changedSide, mapSides, mergeMembers } from './sides';

interface Merged {
  text: Buffer[];
  /** What could not be merged, in words. */
  conflicts: string[];
}

/** As a git merge driver does, leaves the result in the file `ours`. Returns the conflicts that are marked in it. */
export async function mergeFiles(paths: Sides<string>): Promise<string[]> {
  const base = await readSide(paths, 'base');
  const theirs = await readSide(paths, 'theirs');
  let conflicts: string[] = [];
  await replaceFile(paths.ours, async () => {
    const merged = mergeRegistries({ base, ours: await readSide(paths, 'ours'), theirs });
    conflicts = merged.conflicts;
    return merged.text;
  });
  return conflicts;
}

/** A source in conflict is written whole from each side, so that keeping either leaves a sound registry. */
function mergeRegistries(registries: Sides<Registry>): Merged {
  const parts: Buffer[][] = [];
  const conflicts: string[] = [];

  function add<T>(subject: string, sides: Sides<T>, merge: (sides: Sides<T>) => T, text: (part: T) => Buffer[]): void {
    try {
      parts.push(text(merge(sides)));
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      conflicts.push(`${subject}: ${error.message}`);
      parts.push(line('<<<<<<< ours'), text(sides.ours), line('======='), text(sides.theirs), line('>>>>>>> theirs'));
    }
  }

  const headers = mapSides(registries, ({ header }) => ({ ...header, version: 1 }));
  const sources = [...registries.ours.sources, ...registries.theirs.sources];
  add<JsonObject>('the format line', headers, mergeMembers, (header) => line(formatLine({ sources, header })));
  const byName = mapSides(registries, ({ sources }) => new Map(sources.map((source) => [source.name, source])));
  for (const name of [...new Set([...byName.ours.keys(), ...byName.theirs.keys()])].sort(compareText)) {
    const sides = mapSides(byName, (sources): Source | undefined => sources.get(name));
    add(`the source ${JSON.stringify(name)}`, sides, mergeSource, (source) =>
      source ? atOnce(sourceText(source)) : [],
    );
  }
  return { text: parts.flat(), conflicts };
}

function line(text: string): Buffer[] {
  return [Buffer.from(`${text}\n`)];
}

/** Not `loadRegistry`, to which a mistyped path would be a side that removed everything. */
async function readSide(paths: Sides<string>, side: keyof Sides<string>): Promise<Registry> {
  try {
    // Git gives an empty base where both branches made the file.
    if (side === 'base' && (await stat(paths.base)).size === 0) return EMPTY_REGISTRY;
    return await readRegistry(fileChunks(paths[side]));
  } catch (thrown) {
    const error = inFile(paths[side], thrown);
    // Git's names for the three files tell nothing.
    throw error instanceof InputError
      ? new InputError(`in ${side.toUpperCase()}: ${error.reason}`, error.place)
      : error;
  }
}

/** A side lacks the source if it removed it or never had it. Throws a `Conflict`. */
export function mergeSource(sides: Sides<Source | undefined>): Source | undefined {
  // A header holds the digest of its entries, so it stands for the whole source.
  const side = changedSide(mapSides(sides, (source) => source && headerLine(source, source.digest)));
  if (side) return sides[side];

  const { base, ours, theirs } = sides;
  if (!ours || !theirs) {
    throw new Conflict(ours ? 'we changed it and they removed it' : 'we removed it and they changed it');
  }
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

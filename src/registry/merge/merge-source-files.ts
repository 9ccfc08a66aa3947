import { defined } from '../header';
import type { FeatureSource, Source, SourceFile } from '../source';
import { filesOf, withFiles } from '../source-files';
import type { MergedEntries } from './merge-entries';
import { Conflict, type Sides, changedSide, mapSides, mergeMembers } from './sides';

/** A source's files, each by what tells it from the others. The main one is first. */
type Files = Map<string, SourceFile>;

/** Merges the records of the files that a source was registered from, each by itself. Throws a `Conflict`. */
export function mergeSourceFiles(
  sources: Sides<Source | undefined>,
  loses: MergedEntries['loses'],
): Pick<FeatureSource, 'file' | 'moreFiles'> {
  const base = filesByKey(sources.base);
  const sides = { base, ours: filesByKey(sources.ours, base), theirs: filesByKey(sources.theirs, base) };
  const mainKeys = mapSides(sides, (files) => [...files.keys()].slice(0, 1));
  const keys = new Set([...mainKeys[changedSide(mainKeys) ?? 'ours'], ...sides.ours.keys(), ...sides.theirs.keys()]);

  // A checksum says that all of a file is in the source. Entries that the other side took out may be of any file,
  // unless it shows which by having registered that one again, or dropped it.
  const isInDoubt = (side: 'ours' | 'theirs', other: Files): boolean =>
    loses[side] && [...base].every(([key, { sha256 }]) => sha256 === undefined || other.get(key)?.sha256 === sha256);
  const inDoubt = { ours: isInDoubt('ours', sides.theirs), theirs: isInDoubt('theirs', sides.ours) };

  const recordsOf = (key: string): Sides<SourceFile | undefined> => mapSides(sides, (files) => files.get(key));
  return withFiles([...keys].flatMap((key) => mergeFile(recordsOf(key), inDoubt) ?? []));
}

/** A new main file in place of the base's is that one under another name, and takes its key. */
function filesByKey(source: Source | undefined, base?: Files): Files {
  const files = source?.kind === 'features' ? filesOf(source) : [];
  const keys = files.map(({ path, layer, at }) => JSON.stringify([path, layer, at]));
  const [baseKey] = base?.keys() ?? [];
  if (baseKey !== undefined && !keys.includes(baseKey) && !base?.has(keys[0])) keys[0] = baseKey;
  return new Map(files.map((file, index) => [keys[index], file]));
}

function mergeFile(
  records: Sides<SourceFile | undefined>,
  inDoubt: Record<'ours' | 'theirs', boolean>,
): SourceFile | undefined {
  const { ours, theirs } = records;
  const side = changedSide(records);
  const isChecksumAgreed = ours?.sha256 === theirs?.sha256;
  if (side) return inDoubt[side] && !isChecksumAgreed ? withoutChecksum(records[side]) : records[side];
  if (!ours || !theirs) {
    const path = JSON.stringify((ours ?? theirs)!.path);
    throw new Conflict(
      ours ? `we changed its file ${path} and they dropped it` : `we dropped its file ${path} and they changed it`,
    );
  }
  // How one file is read says nothing of another, so the members of two are not mixed.
  if (ours.path !== theirs.path) return withoutChecksum(ours.path === records.base?.path ? theirs : ours);
  // Where the checksums differ, neither is that of the merged file.
  const members = mapSides(records, (record) => defined({ ...(isChecksumAgreed ? record : withoutChecksum(record)) }));
  return { ...mergeMembers(members), path: ours.path };
}

function withoutChecksum(file: SourceFile | undefined): SourceFile | undefined {
  return file?.sha256 === undefined ? file : { ...file, sha256: undefined, whole: true };
}

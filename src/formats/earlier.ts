// A source holds the hashes of its file as the release that registered it read that file. Where reading has since been
// corrected, the source would no longer match its own file, so such a file is read as before, and the user is told.
import { basename } from 'node:path';
import { fileChecksum } from '../base/chunks';
import { quoted } from '../base/plain-text';
import type { Input } from '../features/input';
import { extensionOf } from './extensions';
import type { KnownSource, OpenOptions } from './options';

/** Rises with each release that reads some file differently. The first recorded no number. */
const READING = 2;

/** A source that the first release registered, from this file or from one of its kind. */
export interface EarlierSource {
  source: KnownSource;
  /** Whether this file has the name of the one that was registered. */
  isNamesake: boolean;
  /** Whether this is the very file that was registered. */
  isUnchanged(): Promise<boolean>;
}

/** What a source's header records of how its file was read. Plain JSON is read as it always was. */
export function readingMark({ translated, isUnpacked }: Input): { reading?: number } {
  return translated || isUnpacked ? { reading: READING } : {};
}

/** The file's name tells whose copy it is or, failing that, its extension. A source of this release wins a tie. */
export function earlierSourceOf(path: string, sources: KnownSource[] = []): EarlierSource | undefined {
  const recorded = sources.filter(({ file }) => file && extensionOf(file.path) === extensionOf(path));
  const namesakes = recorded.filter(({ file }) => basename(file!.path) === basename(path));
  const candidates = namesakes.length > 0 ? namesakes : recorded;
  if (candidates.length === 0 || candidates.some(({ file }) => file?.reading !== undefined)) return undefined;
  const [source] = candidates;
  async function isUnchanged(): Promise<boolean> {
    // A folder has no checksum, so its name has to serve.
    const checksum = await fileChecksum(path);
    return checksum === undefined ? namesakes.length > 0 : candidates.some(({ file }) => file?.sha256 === checksum);
  }
  return { source, isNamesake: namesakes.length > 0, isUnchanged };
}

/** Whether to repeat a fault of the first release, such as `left out heights`. If so, the user is told of it. */
export function repeatsFault(fault: string, options: OpenOptions): boolean {
  if (!options.earlier) return false;
  tell(`${fault}; the file is read in the same way until you`, options);
  return true;
}

/** For a fault that left the data itself unchecked. Any edited copy would match, so only the file itself is read so. */
export async function repeatsGraveFault(fault: string, options: OpenOptions): Promise<boolean> {
  return (await options.earlier?.isUnchanged()) === true && repeatsFault(fault, options);
}

/** For another file that shows such a fault. It is read rightly, and the user is told why it cannot match. */
export function declineFault(fault: string, options: OpenOptions): void {
  if (options.earlier?.isNamesake) tell(`${fault}; nothing can match it until you`, options);
  // No other reader is to follow that source either.
  options.earlier = undefined;
}

function tell(fault: string, { earlier, onMisread }: OpenOptions): void {
  const { name } = earlier!.source;
  const start = `the source ${quoted(name)} was registered by an earlier release`;
  onMisread?.(name, `${start}, which ${fault} register it again with --replace`);
}

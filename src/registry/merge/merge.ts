import { stat } from 'node:fs/promises';
import { fileChunks } from '../../formats/file-chunks';
import { compareText } from '../../json/canonical';
import { InputError, inFile } from '../../json/input-error';
import { atOnce } from '../../json/pacing';
import { formatLine } from '../header';
import { readRegistry } from '../registry-reader';
import { sourceText } from '../registry-writer';
import { replaceFile } from '../replace-file';
import { EMPTY_REGISTRY, type Registry, type Source } from '../source';
import { mergeSource } from './merge-source';
import { Conflict, type Sides, mapSides, mergeMembers } from './sides';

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

  const headers = mapSides(registries, ({ header }) => header ?? {});
  add('the format line', headers, mergeMembers, (header) => line(formatLine({ sources: [], header })));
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

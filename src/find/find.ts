import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError, type Warn, atPlace, errorMessage, inFile } from '../base/errors';
import { realPath } from '../base/real-path';
import { compareText } from '../json/canonical';
import { type FeatureSource, featureSources } from '../registry/source';
import { loadRegistry } from '../registry/storage';
import { FileSearch, type HeldText } from './file-search';
import { type Match, merged } from './match';
import { type Sought, planSearch } from './plan';
import { HashQuery } from './query';

export interface FindRequest extends Sought {
  /** Files and folders. */
  paths: string[];
  texts?: HeldText[];
  /** The registries whose sources' rules are tried on features. */
  registries: string[];
  /** The size in bytes past which a document is searched a feature or record at a time. */
  largestWhole?: number;
}

export interface FindWatch {
  warn(path: string, message: string): void;
  onProgress?(bytesDone: number, total: number): void;
}

export type FoundMatch = Match & { path: string };

/** Gives each file's matches, if only none, as it is searched. A file that cannot be read gets a warning, and the search goes on. */
export async function* find(request: FindRequest, watch: FindWatch): AsyncGenerator<FoundMatch[]> {
  const query = new HashQuery(request.hash, request.recipe.encoding);
  const plan = planSearch(request);
  const skip = (path: string, error: unknown): void => watch.warn(path, reasonOf(inFile(path, error)));
  const files = await listFiles(request.paths, skip);
  const sources: FeatureSource[] = [];
  for (const path of request.registries) {
    await loadRegistry(path).then(
      (registry) => sources.push(...featureSources(registry)),
      (error: unknown) => watch.warn(path, `its sources' rules were not tried: ${reasonOf(error)}`),
    );
  }

  const search = new FileSearch(query, plan, sources, request.largestWhole);
  const held = new Map(request.texts?.map((text) => [text.path, text]));
  const sizes = new Map(files.map(({ path, size }) => [path, size]));
  const total = files.reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  for (const path of new Set([...held.keys(), ...sizes.keys()])) {
    const size = sizes.get(path);
    const matches: Match[][] = [];
    const warn: Warn = (message) => watch.warn(path, message);
    const onRead = (bytes: number): void => watch.onProgress?.(done + bytes, total);
    try {
      for await (const found of search.matchesIn({
        path,
        held: held.get(path),
        isOnDisk: size !== undefined,
        warn,
        onRead,
      })) {
        matches.push(found);
      }
    } catch (error) {
      skip(path, error);
    }
    onRead(size ?? 0);
    done += size ?? 0;
    yield merged(matches.flat()).map((match) => ({ ...match, path }));
  }
}

function reasonOf(error: unknown): string {
  return error instanceof InputError ? atPlace({ ...error.place, file: undefined }, error.reason) : errorMessage(error);
}

export interface ListedFile {
  path: string;
  size: number;
}

const SKIPPED_FOLDERS = ['.git', 'node_modules'];

/**
 * The ordinary files at or under the paths, each once and in name order. A path that is given is followed wherever it
 * leads, but links within a folder are not, as they may lead anywhere or in a circle.
 */
export async function listFiles(
  paths: string[],
  onUnreadable: (path: string, error: unknown) => void,
): Promise<ListedFile[]> {
  const files = new Map<string, ListedFile>();

  async function add(path: string, real: string): Promise<void> {
    const stats = await stat(path);
    if (stats.isFile() && !files.has(real)) files.set(real, { path, size: stats.size });
    if (!stats.isDirectory()) return;
    const entries = (await readdir(path, { withFileTypes: true })).sort((a, b) => compareText(a.name, b.name));
    for (const entry of entries) {
      if (entry.isSymbolicLink() || SKIPPED_FOLDERS.includes(entry.name)) continue;
      const inner = join(path, entry.name);
      await add(inner, join(real, entry.name)).catch((error: unknown) => onUnreadable(inner, error));
    }
  }

  for (const path of paths) {
    try {
      await add(path, await realPath(path));
    } catch (error) {
      throw inFile(path, error);
    }
  }
  return [...files.values()];
}

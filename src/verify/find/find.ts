import type { Warn } from '../../json/decode';
import { InputError, atPlace, errorMessage, inFile } from '../../json/input-error';
import { type FeatureSource, featureSources } from '../../registry/source';
import { loadRegistry } from '../../registry/storage';
import type { Recipe } from '../../schemes/recipe';
import { FileSearch, type HeldText } from './file-search';
import { listFiles } from './files';
import { type Match, merged } from './match';
import { HashQuery } from './query';

export interface FindRequest {
  hash: string;
  recipe: Recipe;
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

/** Gives each file's matches as it is searched. A file that cannot be read gets a warning, and the search goes on. */
export async function* find(request: FindRequest, watch: FindWatch): AsyncGenerator<FoundMatch[]> {
  const query = new HashQuery(request.hash, request.recipe.encoding);
  const skip = (path: string, error: unknown): void => watch.warn(path, reasonOf(inFile(path, error)));
  const files = await listFiles(request.paths, skip);
  const sources: FeatureSource[] = [];
  for (const path of request.registries) {
    await loadRegistry(path).then(
      (registry) => sources.push(...featureSources(registry)),
      (error: unknown) => watch.warn(path, `its sources' rules were not tried: ${reasonOf(error)}`),
    );
  }

  const search = new FileSearch(query, request, sources);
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

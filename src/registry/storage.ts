import { lstatSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileChunks } from '../formats/file-chunks';
import { inFile } from '../json/input-error';
import { readRegistry } from './registry-reader';
import { registryText } from './registry-writer';
import { replaceFile, unlessAbsent } from './replace-file';
import { EMPTY_REGISTRY, type Registry } from './source';

export const REGISTRY_FILE = '.fingerprints.jsonl';

/** The nearest registry in or above a folder, as git finds its own. If there is none, where a new one would go. */
export function findRegistry(folder: string): string {
  for (let current = resolve(folder); ; current = dirname(current)) {
    if (isPresent(join(current, REGISTRY_FILE))) return join(current, REGISTRY_FILE);
    if (current === dirname(current)) return resolve(folder, REGISTRY_FILE);
  }
}

/** An absent registry is an empty one. A damaged one is an `InputError`, so no verdict ever rests on it. */
export function loadRegistry(path: string): Promise<Registry> {
  return readIfPresent(path, path);
}

/**
 * The only way that a registry is changed. The file is the old one or the new one, never a part of either. `change`
 * is called again if another writer got in first, and the file is not touched if it returns what it was given.
 */
export async function updateRegistry(path: string, change: (registry: Registry) => Registry): Promise<Registry> {
  let changed = EMPTY_REGISTRY;
  await replaceFile(path, async (target) => {
    const registry = await readIfPresent(target, path);
    changed = change(registry);
    return changed === registry ? undefined : registryText(changed);
  });
  return changed;
}

async function readIfPresent(path: string, shownAs: string): Promise<Registry> {
  try {
    return (await readRegistry(fileChunks(path)).catch(unlessAbsent)) ?? EMPTY_REGISTRY;
  } catch (error) {
    throw inFile(shownAs, error);
  }
}

/** A link counts even if its target is yet to be made. */
function isPresent(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

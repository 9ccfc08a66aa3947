import { fileChunks } from '../formats/file-chunks';
import { inFile } from '../json/input-error';
import { readRegistry } from './registry-reader';
import { registryText } from './registry-writer';
import { replaceFile, unlessAbsent } from './replace-file';
import { EMPTY_REGISTRY, type Registry } from './source';

/** An absent registry is an empty one. A damaged one is an `InputError`, so no verdict ever rests on it. */
export function loadRegistry(path: string): Promise<Registry> {
  return readIfPresent(path, path);
}

/**
 * The only way that a registry is changed. The file is the old one or the new one, never a part of either. `change`
 * is called again if another writer got in first, and the file is not touched if it returns what it was given.
 */
export async function updateRegistry(
  path: string,
  change: (registry: Registry) => Registry | Promise<Registry>,
): Promise<Registry> {
  let changed = EMPTY_REGISTRY;
  await replaceFile(path, async (target) => {
    const registry = await readIfPresent(target, path);
    changed = await change(registry);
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

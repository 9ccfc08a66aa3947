import { lstatSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

export const REGISTRY_FILE = '.fingerprints.jsonl';

/** The nearest registry in or above a folder, as git finds its own. */
export function findRegistry(folder: string): string | undefined {
  for (let current = resolve(folder); ; current = dirname(current)) {
    if (isPresent(join(current, REGISTRY_FILE))) return join(current, REGISTRY_FILE);
    if (current === dirname(current)) return undefined;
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

/** Where a recorded path leads, going by its text alone. Nothing if that is outside the folder. */
export function pathWithin(folder: string, recorded: string): string | undefined {
  const path = resolve(folder, recorded);
  return isAbsolute(recorded) || !isWithin(resolve(folder), path) ? undefined : path;
}

export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return !isAbsolute(steps) && steps.split(sep)[0] !== '..';
}

/** A file's path from a registry's folder, with forward slashes. */
export function pathFrom(registry: string, path: string): string {
  // Windows has a prefix for long paths, across which `relative` sees two drives.
  const plain = (given: string): string => resolve(given).replace(/^\\\\\?\\(?=[a-z]:)/i, '');
  return relative(dirname(plain(registry)), plain(path)).replaceAll(sep, '/');
}

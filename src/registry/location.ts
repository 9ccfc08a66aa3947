import { lstatSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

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

import { existsSync } from 'node:fs';
import { sep } from 'node:path';

const WILDCARD = /[*?]/;

/**
 * The files and folders that a path with `*`, `?` or `**` stands for, in name order. As in a POSIX shell, one that
 * stands for nothing is left as it is, to be reported as absent. Brackets and braces are plain parts of a name.
 */
export function expandWildcards(path: string): string[] {
  const isWindows = sep === '\\';
  const slashed = isWindows ? path.replaceAll(sep, '/') : path;
  // The `?` of a long Windows path, `\\?\C:\…`, is no wildcard.
  const first = slashed.replace(/^\/\/\?\//, '////').search(WILDCARD);
  if (first < 0 || existsSync(path)) return [path];

  const { escapePath, globSync } = require('tinyglobby') as typeof import('tinyglobby');
  // The library never sees the part before the wildcard, where drives, shares and `..` are.
  const folder = path.slice(0, slashed.lastIndexOf('/', first) + 1);
  const pattern = slashed.slice(folder.length).replace(/[^*?/]+/g, escapePath);
  const options = { cwd: folder || '.', onlyFiles: false, expandDirectories: false, caseSensitiveMatch: !isWindows };
  const found = globSync(pattern, options).map((name) => folder + name.replace(/\/$/, '').replaceAll('/', sep));
  return found.length > 0 ? found.sort() : [path];
}

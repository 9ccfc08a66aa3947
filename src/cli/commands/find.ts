import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { STANDARD_INPUT, fileChunks } from '../../base/chunks';
import { atPlace } from '../../base/errors';
import { listOfWords } from '../../base/plain-text';
import { type FoundMatch, find } from '../../find/find';
import { describeSearch } from '../../find/plan';
import { collect } from '../../json/decode';
import { examples } from '../arguments';
import { type RecipeFlags, addRecipeFlags, recipeFrom } from '../recipe-flags';
import { type RegistryFlag, addRegistryFlag, registryPath } from '../registry-flag';
import { Exit, printError, printLines, setExit, showProgress, warnAbout } from '../terminal';

interface Flags extends RecipeFlags, RegistryFlag {
  allSchemes?: boolean;
}

export function define(program: Command): void {
  const command = program
    .command('find')
    .description('print where each value, feature, registry entry or file with a hash is')
    .argument('<hash>', 'or its first 8 or more characters; put -- before one that starts with -')
    .argument('[paths...]', 'files and folders, or - for standard input (default: this folder and the registry)');
  command.option('--all-schemes', 'try every scheme with its usual options, which is many times slower');
  addRegistryFlag(addRecipeFlags(command))
    .addHelpText(
      'after',
      examples('find 6269af73', 'find 4c18ce0dcb1696b3 data --scheme python', 'find 4c18ce0dcb1696b3 --all-schemes'),
    )
    .action(run);
}

async function run(hash: string, given: string[], flags: Flags): Promise<void> {
  const sought = { hash, recipe: recipeFrom(flags), allSchemes: flags.allSchemes };
  const registry = registryPath(flags);
  const paths = given.length > 0 ? given.filter((path) => path !== STANDARD_INPUT) : ['.', registry].filter(existsSync);
  const texts = given.includes(STANDARD_INPUT)
    ? [{ path: STANDARD_INPUT, bytes: await collect(fileChunks(STANDARD_INPUT)) }]
    : [];
  const search = find(
    { ...sought, paths, texts, registries: [registry] },
    {
      warn: (path, message) => warnAbout(path)(message),
      onProgress: (done, total) => showProgress(`Searched ${Math.floor((100 * done) / (total || 1))}%`),
    },
  );
  let count = 0;
  let files = 0;
  for await (const matches of search) {
    count += matches.length;
    files++;
    if (matches.length > 0) await printLines(matches.map(describe));
  }
  if (count > 0) return;
  const where =
    given.length > 0
      ? listOfWords(given.map((path) => (path === STANDARD_INPUT ? 'standard input' : path)))
      : 'this folder';
  printError(`Nothing has this hash. ${describeSearch(sought, files, where)}`);
  if (!flags.allSchemes) printError('If another program made it, add --all-schemes to try every scheme.');
  setExit(Exit.Differences);
}

function describe({ path, line, column, pointer, what }: FoundMatch): string {
  return atPlace({ file: path, line, column }, pointer ? `${pointer} (${what})` : `(${what})`);
}

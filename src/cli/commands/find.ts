import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { STANDARD_INPUT, fileChunks } from '../../base/chunks';
import { atPlace } from '../../base/errors';
import { type FoundMatch, find } from '../../find/find';
import { collect } from '../../json/decode';
import { examples } from '../arguments';
import { type RecipeFlags, addRecipeFlags, recipeFrom } from '../recipe-flags';
import { type RegistryFlag, addRegistryFlag, registryPath } from '../registry-flag';
import { Exit, printError, printLines, setExit, showProgress, warnAbout } from '../terminal';

export function define(program: Command): void {
  const command = program
    .command('find')
    .description('print where each value, feature, registry entry or file with a hash is')
    .argument('<hash>', 'or its first 8 or more characters; put -- before one that starts with -')
    .argument('[paths...]', 'files and folders, or - for standard input (default: this folder and the registry)');
  addRegistryFlag(addRecipeFlags(command))
    .addHelpText('after', examples('find 6269af73', 'find 4c18ce0dcb1696b3 data --scheme node-object-hash'))
    .action(run);
}

async function run(hash: string, given: string[], flags: RecipeFlags & RegistryFlag): Promise<void> {
  const recipe = recipeFrom(flags);
  const registry = registryPath(flags);
  const paths = given.length > 0 ? given.filter((path) => path !== STANDARD_INPUT) : ['.', registry].filter(existsSync);
  const texts = given.includes(STANDARD_INPUT)
    ? [{ path: STANDARD_INPUT, bytes: await collect(fileChunks(STANDARD_INPUT)) }]
    : [];
  const search = find(
    { hash, recipe, paths, texts, registries: [registry] },
    {
      warn: (path, message) => warnAbout(path)(message),
      onProgress: (done, total) => showProgress(`Searched ${Math.floor((100 * done) / (total || 1))}%`),
    },
  );
  let count = 0;
  for await (const matches of search) {
    count += matches.length;
    if (matches.length > 0) await printLines(matches.map(describe));
  }
  if (count > 0) return;
  printError('Nothing has this hash. If another library made it, name that with --scheme.');
  setExit(Exit.Differences);
}

function describe({ path, line, column, pointer, what }: FoundMatch): string {
  return atPlace({ file: path, line, column }, pointer ? `${pointer} (${what})` : `(${what})`);
}

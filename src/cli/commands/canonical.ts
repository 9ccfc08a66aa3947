import type { Command } from 'commander';
import { fileChunks } from '../../base/chunks';
import { inFile } from '../../base/errors';
import { collect } from '../../json/decode';
import { asText } from '../../schemes/hash';
import type { Content } from '../../schemes/scheme';
import { examples } from '../arguments';
import { type FileFlags, addFileArgument, fileContent, takesRawFile } from '../file-subject';
import { type RecipeFlags, addRecipeFlags, recipeFrom } from '../recipe-flags';
import { printLines, write } from '../terminal';

export function define(program: Command): void {
  const command = program.command('canonical').description('print the text that is hashed');
  addRecipeFlags(addFileArgument(command))
    .addHelpText('after', examples('canonical order.json', 'canonical order.json --at /items --scheme object-sha'))
    .action(canonical);
}

async function canonical(file: string, flags: RecipeFlags & FileFlags): Promise<void> {
  const recipe = recipeFrom(flags);
  try {
    if (!takesRawFile(recipe, flags)) await print(await fileContent(file, recipe, flags));
    else if (process.stdout.isTTY) await print(await collect(fileChunks(file)));
    else for await (const chunk of fileChunks(file)) await write(chunk);
  } catch (error) {
    throw inFile(file, error);
  }
}

/** A pipe gets the very bytes, with no line end, so that `sha256sum` gives the fingerprint. */
function print(content: Content): Promise<void> {
  return process.stdout.isTTY ? printLines(asText(content).split(/\r?\n/)) : write(content);
}

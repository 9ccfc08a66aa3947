import type { Command } from 'commander';
import { InputError } from '../base/errors';
import { toValue, tryParse } from '../json/parse';
import { ALGORITHMS } from '../schemes/algorithms';
import { ENCODINGS } from '../schemes/encodings';
import type { CleaningOptions } from '../schemes/options';
import { type Recipe, toRecipe } from '../schemes/recipe';
import { SCHEMES } from '../schemes/schemes';
import { list } from './arguments';

export interface RecipeFlags extends CleaningOptions {
  scheme?: string;
  schemeOptions?: string;
  algorithm?: string;
  encoding?: string;
}

/** Adds the flags that `recipeFrom` reads. */
export function addRecipeFlags(command: Command): Command {
  const algorithms = ALGORITHMS.map(({ name, isBroken }) => (isBroken ? `${name} (broken)` : name));
  command
    .option('--scheme <name>', `${SCHEMES.map(({ name }) => name).join(', ')} (default: canonical)`)
    .option('--scheme-options <json>', `the options of the scheme's library, such as '{"sort":false}'`)
    .option('--algorithm <name>', `${algorithms.join(', ')} (default: the scheme's own)`)
    .option('--encoding <name>', `${ENCODINGS.map(({ name }) => name).join(', ')} (default: hex)`);
  return addCleaningFlags(command);
}

export function addCleaningFlags(command: Command): Command {
  return command
    .option('--pick <names>', 'keep only these keys or JSON Pointers', list)
    .option('--omit <names>', 'leave out these keys or JSON Pointers', list)
    .option('--sort-arrays', 'sort every array')
    .option('--coerce', 'treat true, 1 and "1" alike, and null and "" alike')
    .option('--trim', 'trim strings, and make each run of white space in them one space')
    .option('--salt <label>', 'hash [label, value]');
}

/** The recipe that a command's flags give. Its other flags are ignored. */
export function recipeFrom(flags: RecipeFlags): Recipe {
  const { scheme, algorithm, encoding, pick, omit, sortArrays, coerce, trim, salt } = flags;
  const schemeOptions = flags.schemeOptions === undefined ? undefined : parseSchemeOptions(flags.schemeOptions);
  return toRecipe({ scheme, schemeOptions, algorithm, encoding, pick, omit, sortArrays, coerce, trim, salt });
}

function parseSchemeOptions(json: string): unknown {
  const { tape, problem } = tryParse(json);
  const flaw = problem ?? tape.flaws[0];
  if (tape && !flaw) return toValue(tape);
  throw new InputError(`--scheme-options must be JSON, such as '{"sort":false}': ${flaw.reason}`);
}

import type { Command } from 'commander';
import { InputError } from '../base/errors';
import { shellWord } from '../base/shell';
import { toValue, tryParse } from '../json/parse';
import { ALGORITHMS } from '../schemes/algorithms';
import { ENCODINGS } from '../schemes/encodings';
import type { CleaningOptions } from '../schemes/options';
import { type Recipe, optionsOf, toRecipe } from '../schemes/recipe';
import { SCHEMES } from '../schemes/schemes';
import { list } from './arguments';
import { warnAbout } from './terminal';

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
    .option('--scheme-options <json>', `the scheme's options, by its own names, such as '{"sort_keys":true}'`)
    .option('--algorithm <name>', `${algorithms.join(', ')} (default: the scheme's own)`)
    .option('--encoding <name>', `${ENCODINGS.map(({ name }) => name).join(', ')} (default: the scheme's own)`);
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
export function recipeFrom(flags: RecipeFlags, optionsFlag = '--scheme-options'): Recipe {
  const { scheme, algorithm, encoding, pick, omit, sortArrays, coerce, trim, salt } = flags;
  for (const [flag, names] of Object.entries({ pick, omit })) {
    if (names?.length === 0) warnAbout()(`--${flag} names nothing, so the whole value is taken`);
  }
  const schemeOptions =
    flags.schemeOptions === undefined ? undefined : parseSchemeOptions(flags.schemeOptions, optionsFlag);
  return toRecipe({ scheme, schemeOptions, algorithm, encoding, pick, omit, sortArrays, coerce, trim, salt });
}

/** The reverse of `recipeFrom`, as words for a shell. */
export function flagsFor(recipe: Recipe): string[] {
  return Object.entries(optionsOf(recipe)).flatMap(([name, value]: [string, unknown]) => {
    const flag = `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    if (value === true) return [flag];
    const values: unknown[] = Array.isArray(value) ? value : [value];
    return values.flatMap((one) => [flag, shellWord(typeof one === 'string' ? one : JSON.stringify(one))]);
  });
}

function parseSchemeOptions(json: string, flag: string): unknown {
  const { tape, problem } = tryParse(json);
  const flaw = problem ?? tape.flaws[0];
  if (tape && !flaw) return toValue(tape);
  throw new InputError(`${flag} must be JSON, such as '{"sort_keys":true}': ${flaw.reason}`);
}

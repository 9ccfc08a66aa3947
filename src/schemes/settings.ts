import { InputError } from '../base/errors';
import { checkOptions, isRecord } from '../base/options';
import { CLEANING_CHECKS } from './cleaning';
import { type Recipe, optionsOf, toRecipe } from './recipe';

const RECIPE_SETTINGS = ['scheme', 'schemeOptions', 'algorithm', 'encoding', 'cleaning'] as const;
/** The algorithm or encoding that leaves the choice to the scheme. */
export const AUTO = 'auto';

/** The recipe that the editor's settings give. Throws an `InputError` that says which of them is wrong, and how. */
export function recipeFromSettings(setting: (name: (typeof RECIPE_SETTINGS)[number]) => unknown): Recipe {
  let options = {};
  let recipe = toRecipe(options);
  // Each is checked together with those before it, so that the first to fail is the one to name.
  for (const name of RECIPE_SETTINGS) {
    const value = setting(name);
    try {
      if (name === 'cleaning') options = { ...options, ...checkOptions(value ?? {}, CLEANING_CHECKS, name) };
      else if (value !== AUTO) options = { ...options, [name]: value };
      recipe = toRecipe(options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`check the setting fingerprint.${name}: ${error.reason}`);
    }
  }
  return recipe;
}

/**
 * The reverse: what each setting must be for a recipe, given what it would inherit from the user's own settings.
 * It is `undefined` where nothing need be written.
 */
export function settingsFor(recipe: Recipe, inherited: (name: string) => unknown): Record<string, unknown> {
  const { algorithm, encoding } = optionsOf(recipe);
  const auto = (name: string): string | undefined => (inherited(name) === undefined ? undefined : AUTO);

  // The editor merges objects, and only `null` takes an inherited member away.
  function replacing(name: 'schemeOptions' | 'cleaning'): object | undefined {
    const base = inherited(name);
    const unset = Object.keys(isRecord(base) ? base : {}).map((member) => [member, null] as const);
    const members = { ...Object.fromEntries(unset), ...recipe[name] };
    return Object.keys(members).length > 0 ? members : undefined;
  }

  return {
    scheme: recipe.scheme,
    schemeOptions: replacing('schemeOptions'),
    algorithm: algorithm ?? auto('algorithm'),
    encoding: encoding ?? auto('encoding'),
    cleaning: replacing('cleaning'),
  };
}

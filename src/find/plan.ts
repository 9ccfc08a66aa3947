import { listOfWords, plural } from '../base/plain-text';
import { algorithmNamed } from '../schemes/algorithms';
import { commonRecipes, isWorthTryingOnParts, withFinalNewline } from '../schemes/attempts';
import type { AlgorithmName } from '../schemes/options';
import { readHash } from '../schemes/read-hash';
import { DEFAULT_RECIPE, type Recipe, describeScheme } from '../schemes/recipe';

export interface Sought {
  hash: string;
  recipe: Recipe;
  /** Tries every scheme with its usual options, and not only the recipe's. */
  allSchemes?: boolean;
}

/** How values are hashed in a search. */
export interface SearchPlan {
  /** The user's own. */
  recipe: Recipe;
  /** What is tried after it. Their algorithms and encodings are left open. */
  others: Recipe[];
  algorithms: AlgorithmName[];
}

/** The length of a whole hash tells its algorithm. One that is cut short is taken for the recipe's, or SHA-256. */
export function planSearch({ hash, recipe, allSchemes }: Sought): SearchPlan {
  const readings = readHash(hash);
  const isWhole = readings.some(({ isCut }) => !isCut);
  const likely = readings.filter(({ algorithm, isCut }) => {
    if (allSchemes) return isWhole ? !isCut : algorithm.isUsual;
    return algorithm.isUsual && !isCut;
  });
  const leastBytes = Math.min(...readings.map(({ algorithm }) => algorithm.digestBytes));
  const own = [recipe.algorithm, DEFAULT_RECIPE.algorithm].filter(
    (name) => algorithmNamed(name).digestBytes >= leastBytes,
  );
  return {
    recipe,
    others: allSchemes ? otherRecipes(recipe) : [],
    algorithms: [...new Set([...own, ...likely.map(({ algorithm }) => algorithm.name)])],
  };
}

function otherRecipes({ cleaning }: Recipe): Recipe[] {
  const recipes = commonRecipes(cleaning).filter(isWorthTryingOnParts);
  return [...recipes, ...recipes.flatMap((recipe) => withFinalNewline(recipe) ?? [])];
}

/** A sentence for a search that found nothing. `where` is such as `the workspace`. */
export function describeSearch(sought: Sought, files: number, where: string): string {
  const { recipe, algorithms } = planSearch(sought);
  const own = [...new Set([describeScheme(recipe), DEFAULT_RECIPE.scheme])];
  const schemes = sought.allSchemes ? 'every scheme with its usual options' : listOfWords(own);
  const names = algorithms.map((name) => algorithmNamed(name).description.replace(' (broken)', ''));
  return (
    `Searched ${plural(files, 'file')} in ${where}: each JSON value by ${schemes}, with ${listOfWords(names)}; ` +
    'and features, registry entries and checksums.'
  );
}

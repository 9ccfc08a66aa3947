import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { ALGORITHMS, algorithmNamed } from '../../schemes/algorithms';
import { ENCODINGS } from '../../schemes/encodings';
import { type Recipe, withScheme } from '../../schemes/recipe';
import { SCHEMES, schemeNamed } from '../../schemes/schemes';
import { chosen } from '../commands';
import { describeError, isCancellation } from '../messages';
import type { Services } from '../services';
import { withoutIcons } from '../text/inert';
import { hashAndShow } from './hash-selection';
import { type Picked, hashPicked, pickSelections, recipeFor } from './picked';

type DigestChoice = Pick<Recipe, 'algorithm' | 'encoding'>;
type SchemeItem = vscode.QuickPickItem & { recipe?: Recipe };

const TITLE = 'Hash Selection With';

export async function hashSelectionWith(services: Services): Promise<string[]> {
  const own = recipeFor(vscode.window.activeTextEditor?.document);
  const all = await pickSelections(services);
  for (let digest: DigestChoice | undefined; ; digest = await pickDigest()) {
    const recipes = SCHEMES.map(({ name }) => ({ ...withScheme(own, name), ...digest }));
    const { recipe } = await pickScheme(services, all[0], recipes);
    if (recipe) return hashAndShow(services, all, recipe);
  }
}

/** The previews arrive while the list is open, and closing it stops them. */
async function pickScheme(services: Services, picked: Picked, recipes: Recipe[]): Promise<SchemeItem> {
  const picker = vscode.window.createQuickPick<SchemeItem>();
  const abort = new AbortController();
  const schemes = recipes.map((recipe): SchemeItem => {
    const description = `${algorithmNamed(recipe.algorithm).description}, ${recipe.encoding}`;
    return { label: recipe.scheme, description, detail: '…', recipe };
  });
  const items = [{ label: '$(settings-gear) Algorithm and encoding…' }, ...schemes];
  Object.assign(picker, { title: TITLE, placeholder: 'Which scheme?', keepScrollPosition: true, matchOnDetail: true });
  picker.items = items;
  picker.activeItems = [schemes[0]];

  async function previewAll(): Promise<void> {
    const slowness = ({ recipe }: SchemeItem): number => Number(schemeNamed(recipe!.scheme).isSlow ?? false);
    picker.busy = true;
    for (const item of schemes.toSorted((a, b) => slowness(a) - slowness(b))) {
      const preview = await previewOf(services, picked, item.recipe!, abort.signal);
      if (abort.signal.aborted) return;
      item.description = withoutIcons([item.description, ...preview.losses].join(' · '));
      item.detail = withoutIcons(preview.result);
      const { activeItems } = picker;
      picker.items = items;
      picker.activeItems = activeItems;
    }
    picker.busy = false;
  }

  const item = await new Promise<SchemeItem | undefined>((resolve, reject) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]));
    picker.onDidHide(() => resolve(undefined));
    picker.show();
    previewAll().catch(reject);
  }).finally(() => {
    abort.abort();
    picker.dispose();
  });
  return chosen(item);
}

/** The result is the hash, or why there is none. */
async function previewOf(
  services: Services,
  picked: Picked,
  recipe: Recipe,
  signal: AbortSignal,
): Promise<{ result: string; losses: string[] }> {
  try {
    const { hash, losses, kind } = await hashPicked(services, picked, recipe, { signal });
    const isReplaced = kind === 'text' && recipe.scheme !== 'text';
    return { result: isReplaced ? 'The selection is not JSON, so it is hashed as text.' : hash, losses };
  } catch (error) {
    if (error instanceof InputError || isCancellation(error)) return { result: describeError(error), losses: [] };
    throw error;
  }
}

async function pickDigest(): Promise<DigestChoice> {
  const algorithms = ALGORITHMS.map(({ name, description }) => ({ label: description, name }));
  const algorithm = chosen(
    await vscode.window.showQuickPick(algorithms, { title: TITLE, placeHolder: 'Which algorithm?' }),
  );
  const encodings = ENCODINGS.map(({ name, description }) => ({ label: name, description }));
  const encoding = chosen(
    await vscode.window.showQuickPick(encodings, { title: TITLE, placeHolder: 'Which encoding?' }),
  );
  return { algorithm: algorithm.name, encoding: encoding.label };
}

import * as vscode from 'vscode';
import { plural, shorten } from '../../base/plain-text';
import type { ExcerptHash } from '../../documents/values/excerpt';
import { type Recipe, describeRecipe } from '../../schemes/recipe';
import { copy } from '../commands';
import { inform, showError, warn } from '../messages';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { withoutIcons } from '../text/inert';
import { showCanonicalText } from './canonical-text';
import { insertHashes } from './insert';
import { pickRecipe } from './pick-recipe';
import { type Picked, hashPicked, pickSelections, recipeFor } from './picked';
import { areFeatures, registerPickedFeatures, registerPickedValues } from './register-value';
import { remarksOn } from './remarks';

interface Result extends ExcerptHash {
  picked: Picked;
  remarks: string[];
}

interface HashAction {
  title: string;
  icon: string;
  run(): Promise<unknown>;
}

const LONGEST_POINTER = 60;

export async function hashSelection(services: Services): Promise<string[]> {
  const recipe = recipeFor(vscode.window.activeTextEditor?.document);
  return hashAndShow(services, await pickSelections(services), recipe);
}

export async function hashSelectionWith(services: Services): Promise<string[]> {
  const all = await pickSelections(services);
  const question = { title: 'Hash Selection With', placeholder: 'Which scheme?', offersDigests: true };
  return hashAndShow(services, all, await pickRecipe(services, all[0], question));
}

/** Returns the hashes as soon as they are shown, without waiting for the user to act on them. */
export async function hashAndShow(services: Services, all: Picked[], recipe: Recipe): Promise<string[]> {
  const results = await withProgress('Hashing', async ({ signal, onProgress }) => {
    const done: Result[] = [];
    for (const picked of all) {
      const hashed = await hashPicked(services, picked, recipe, { signal });
      done.push({ ...hashed, picked, remarks: await remarksOn(services, picked, hashed) });
      onProgress(done.length, all.length);
    }
    return done;
  });
  (results.length === 1 ? showOne(services, results[0]) : showSeveral(services, results, recipe)).catch(showError);
  return results.map(({ hash }) => hash);
}

async function showOne(services: Services, result: Result): Promise<void> {
  const { hash, recipe, remarks, losses, unreadable, picked } = result;
  const unnamed = result.kind === 'text' ? 'the selection' : `the value on line ${picked.range.start.line + 1}`;
  const of = picked.pointer ? shorten(picked.pointer, LONGEST_POINTER) : unnamed;
  const message = [`${hash} is the hash of ${of} (${describeRecipe(recipe)}).`, ...remarks].join(' ');
  const actions = actionsOn(services, [result], recipe);
  const show = losses.length > 0 || unreadable ? warn : inform;
  const title = await show(message, ...actions.map((action) => action.title));
  await actions.find((action) => action.title === title)?.run();
}

async function showSeveral(services: Services, results: Result[], recipe: Recipe): Promise<void> {
  const items: (vscode.QuickPickItem & Partial<Pick<HashAction, 'run'>>)[] = [
    ...actionsOn(services, results, recipe).map(({ title, icon, run }) => ({ label: `$(${icon}) ${title}`, run })),
    { label: '', kind: vscode.QuickPickItemKind.Separator },
    ...results.map((result) => {
      const { pointer, range } = result.picked;
      const place = `Line ${range.start.line + 1}${pointer ? `, ${shorten(pointer, LONGEST_POINTER)}` : ''}`;
      const detail = withoutIcons([place, ...result.remarks].join(' · '));
      return { label: withoutIcons(result.hash), detail, run: () => showOne(services, result) };
    }),
  ];
  const title = withoutIcons(`${plural(results.length, 'hash', 'hashes')} (${describeRecipe(recipe)})`);
  await (await vscode.window.showQuickPick(items, { title, placeHolder: 'Act on them all, or choose one' }))?.run?.();
}

function actionsOn(services: Services, results: Result[], recipe: Recipe): HashAction[] {
  const hashes = results.map(({ hash }) => hash);
  const all = results.map(({ picked }) => picked);
  const actions: HashAction[] = [
    { title: 'Copy', icon: 'copy', run: () => copy(hashes.join('\n')) },
    { title: 'Insert', icon: 'insert', run: () => insertHashes(services, all[0].document, hashes) },
    { title: 'Show Canonical Text', icon: 'json', run: () => showCanonicalText(services, all, recipe) },
  ];
  const register = { title: 'Register', icon: 'add' };
  if (areFeatures(services, all)) actions.push({ ...register, run: () => registerPickedFeatures(all) });
  else if (results.every(({ fingerprint }) => fingerprint)) {
    actions.push({ ...register, run: () => registerPickedValues(services, all) });
  }
  return actions;
}

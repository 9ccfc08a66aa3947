import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { readHash } from '../../schemes/read-hash';
import { describeRecipe } from '../../schemes/recipe';
import { chosen, copy } from '../commands';
import { warn } from '../messages';
import { withProgress } from '../progress';
import type { Services } from '../services';
import { withoutIcons } from '../text/inert';
import { askHash } from './ask-hash';
import { pickSelections, recipeFor } from './picked';

export async function identifyHash(services: Services, argument: unknown): Promise<void> {
  const { cleaning } = recipeFor(vscode.window.activeTextEditor?.document);
  const [{ excerpt, pointer }, ...others] = await pickSelections(services);
  if (others.length > 0) throw new InputError('select just the one value that was hashed');
  const value = pointer ? `the value at ${pointer}` : 'this value';
  const hash = await askHash(argument, {
    title: 'Identify Hash',
    prompt: 'The hash that another program gave for this value',
    check: readHash,
  });
  const { kind, found } = await withProgress('Trying recipes', (work) =>
    services.threads.run('identifyExcerpt', { excerpt, hash, cleaning }, work),
  );
  if (found.length === 0) {
    const hint =
      kind === 'text'
        ? 'The selection is not JSON, so it was tried as text only.'
        : 'If fields were left out or a salt was added, name them in the setting fingerprint.cleaning.';
    void warn(`No recipe gives this hash for ${value}. ${hint}`);
    return;
  }
  const items = found.map(({ recipe, note, code }) => ({
    label: withoutIcons(describeRecipe(recipe)),
    description: note,
    detail: withoutIcons(code),
    code,
  }));
  const options = { title: 'Recipes That Give This Hash', placeHolder: 'Choose one to copy its JavaScript' };
  await copy(chosen(await vscode.window.showQuickPick(items, options)).code);
}

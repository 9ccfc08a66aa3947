import * as vscode from 'vscode';
import type { Recipe } from '../../schemes/recipe';
import { recipeFromSettings } from '../../schemes/settings';

/** The user's recipe for a document. Throws an `InputError` if a setting is wrong. */
export function recipeFor(document: vscode.TextDocument | undefined): Recipe {
  const settings = vscode.workspace.getConfiguration('fingerprint', document);
  // The editor gives objects as proxies, which cannot be posted to a thread.
  return recipeFromSettings((name) => JSON.parse(JSON.stringify(settings.get(name) ?? null)) as unknown);
}

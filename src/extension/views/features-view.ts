import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import { Debouncer } from '../../base/pacing';
import { reveal } from '../checks/reveal';
import { targetFeature } from '../checks/targets';
import { command } from '../commands';
import type { Services } from '../services';
import { itemOf } from './tree-items';
import { type FeaturesNode, childrenOf, fileNode, idOf } from './tree-nodes';

// Rebuilding the groups takes a pass over every verdict, which should not happen on each keystroke.
const REFRESH_DELAY_MS = 100;
const LONGEST_REFRESH_MS = 2000;
const POLL_MS = 20;

/** The tree of files, their statuses and their features. */
export function registerFeaturesView(services: Services): vscode.Disposable {
  const { checks, explanations, registries } = services;
  const changed = new vscode.EventEmitter<void>();
  const redraw = new Debouncer(REFRESH_DELAY_MS, () => changed.fire());
  const refresh = (): void => redraw.scheduleOnce();

  const treeDataProvider: vscode.TreeDataProvider<FeaturesNode> = {
    onDidChangeTreeData: changed.event,
    getChildren: (node) =>
      node ? childrenOf(node, explanations) : checks.all.filter(({ isShown }) => isShown).map(fileNode),
    getTreeItem: (node) => ({ ...itemOf(services, node), id: idOf(node) }),
  };

  const view = vscode.window.createTreeView('fingerprint.features', { treeDataProvider, showCollapseAll: true });

  return vscode.Disposable.from(
    view,
    command('revealSelectedRow', () => revealSelectedRow(services, view)),
    checks.onDidChange(refresh),
    registries.onDidChange(refresh),
    explanations.onDidChange(refresh),
    changed,
    redraw,
  );
}

async function revealSelectedRow({ checks, previews }: Services, view: vscode.TreeView<FeaturesNode>): Promise<void> {
  // During a refresh the selection is empty, and no event tells when it is back.
  for (let waited = 0; view.selection.length === 0 && waited < LONGEST_REFRESH_MS; waited += POLL_MS) {
    await pause(POLL_MS);
  }
  const node = view.selection.at(0);
  if (node?.kind === 'feature') await reveal(await targetFeature(checks, node), previews, { preserveFocus: true });
}

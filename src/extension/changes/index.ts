import * as vscode from 'vscode';
import { command } from '../commands';
import type { Services } from '../services';
import { viewAbsent } from './absent';
import { acceptChange } from './accept-change';
import { compareWithOriginal } from './changed-feature';
import { registerCompareDataSets } from './compare-data-sets';
import { exportFeatures } from './export';
import { locateOriginal } from './locate';
import { registerProblems } from './problems';
import { registerQuickFixes } from './quick-fixes';
import { applyRemedy } from './remedy';
import { insertAbsent, restoreFeatures } from './restore-features';
import { selectionsIn } from './selection';

export function registerChanges(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    command('compareWithAuthoritative', (argument) => compareWithOriginal(services, argument)),
    command('compareWithOld', (argument) => compareWithOriginal(services, argument)),
    command('acceptChange', (argument, selected) => acceptChange(services, argument, selected)),
    command('restoreGeometry', (argument, selected) => restoreFeatures(services, 'geometry', argument, selected)),
    command('restoreProperties', (argument, selected) => restoreFeatures(services, 'properties', argument, selected)),
    command('restoreFeature', (argument, selected) => restoreFeatures(services, 'both', argument, selected)),
    command('insertMissing', (argument, selected) => insertAbsent(services, argument, selected)),
    command('viewMissing', async (argument, selected) => {
      for (const selection of await selectionsIn(services, argument, selected)) await viewAbsent(services, selection);
    }),
    command('applyRemedy', (argument) => applyRemedy(services, argument)),
    command('locateOriginal', (argument) => locateOriginal(services, argument)),
    command('export', (argument) => exportFeatures(services, argument)),
    registerCompareDataSets(services),
    registerQuickFixes(services),
    registerProblems(services),
  );
}

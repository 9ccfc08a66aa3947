import * as vscode from 'vscode';
import { command } from '../commands';
import type { Services } from '../services';
import { compareWithAuthoritative } from './changed-feature';
import { registerCompareDataSets } from './compare-data-sets';
import { registerDiagnosisNotice } from './diagnosis-notice';
import { exportFeatures } from './export';
import { locateOriginal } from './locate';
import { registerProblems } from './problems';
import { registerQuickFixes, restorePart } from './quick-fixes';

export function registerChanges(services: Services): vscode.Disposable {
  return vscode.Disposable.from(
    command('compareWithAuthoritative', (argument) => compareWithAuthoritative(services, argument)),
    command('restoreGeometry', (argument) => restorePart(services, 'geometry', argument)),
    command('restoreProperties', (argument) => restorePart(services, 'properties', argument)),
    command('restoreFeature', (argument) => restorePart(services, 'both', argument)),
    command('locateOriginal', (argument) => locateOriginal(services, argument)),
    command('export', (argument) => exportFeatures(services, argument)),
    registerCompareDataSets(services),
    registerQuickFixes(services),
    registerProblems(services),
    registerDiagnosisNotice(services),
  );
}

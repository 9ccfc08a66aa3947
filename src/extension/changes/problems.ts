import * as vscode from 'vscode';
import { Debouncer, Pacer } from '../../base/pacing';
import { formatCount } from '../../base/plain-text';
import { featureProblem } from '../../documents/problem';
import { STATUSES, passes } from '../../verdicts/status';
import type { Check } from '../checks/check';
import { DiskCheck } from '../checks/disk-check';
import { DocumentCheck } from '../checks/document-check';
import { showError } from '../messages';
import type { Services } from '../services';
import { rangeOf } from '../text/document-text';

const SETTINGS = 'fingerprint.problems';
const DELAY_MS = 150;
/** The editor shows no more than this for a file. */
const MOST_DIAGNOSTICS = 1000;

const SEVERITIES: Partial<Record<string, vscode.DiagnosticSeverity>> = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  information: vscode.DiagnosticSeverity.Information,
  hint: vscode.DiagnosticSeverity.Hint,
};

/** Lists changed and invalid features in Problems. A keystroke costs one timer; the list follows in a pause. */
export function registerProblems({ checks }: Services): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('fingerprint');

  async function publish(check: Check): Promise<void> {
    const { version } = check;
    const isStale = (): boolean => check.version !== version || checks.get(check.uri) !== check;
    if (isStale()) return checks.get(check.uri) ? undefined : collection.delete(check.uri);
    const diagnostics = await diagnosticsOf(check, isStale);
    if (!isStale()) collection.set(check.uri, diagnostics);
  }

  const refresh = new Debouncer(DELAY_MS, (check: Check) => publish(check).catch(showError));
  checks.all.forEach(refresh.schedule);
  return vscode.Disposable.from(
    checks.onDidChange(refresh.schedule),
    vscode.workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration(SETTINGS) && checks.all.forEach(refresh.schedule),
    ),
    refresh,
    collection,
  );
}

async function diagnosticsOf(check: Check, isStale: () => boolean): Promise<vscode.Diagnostic[]> {
  const settings = vscode.workspace.getConfiguration(SETTINGS, check.uri);
  const severity = SEVERITIES[settings.get('severity', 'warning')];
  const { analysis } = check;
  if (!analysis || check.isNeutral || severity === undefined) return [];
  const listed = STATUSES.filter((status) => !passes(status) && (status !== 'unknown' || settings.get('unknown')));
  const count = listed.reduce((sum, status) => sum + analysis.count(status), 0);
  const diagnostics: vscode.Diagnostic[] = [];
  const pacer = new Pacer();
  for (let index = 0; diagnostics.length < Math.min(count, MOST_DIAGNOSTICS); index++) {
    const status = analysis.status(index);
    if (!listed.includes(status)) continue;
    const { message, start, end } = featureProblem(analysis, index);
    const left = count - diagnostics.length;
    const standsForRest = diagnostics.length === MOST_DIAGNOSTICS - 1 && left > 1;
    const text = standsForRest ? `And ${formatCount(left)} more, which the Fingerprint view lists.` : message;
    const diagnostic = new vscode.Diagnostic(rangeIn(check, index, start, end), text, severity);
    diagnostics.push(Object.assign(diagnostic, { source: 'Fingerprint', code: standsForRest ? undefined : status }));
    if (pacer.isDue) await pacer.pause();
    if (isStale()) break;
  }
  return diagnostics;
}

function rangeIn(check: Check, index: number, start: number, end: number): vscode.Range {
  const origin = check.analysis!.table.start(index);
  if (check instanceof DocumentCheck) return rangeOf(check.document, origin + start, origin + end);
  const onDisk = check instanceof DiskCheck && !check.analysis!.input.isUnpacked ? check.analysis : undefined;
  const { line = 1, column = 1 } = onDisk?.placeOf(index) ?? {};
  return new vscode.Range(line - 1, column - 1, line - 1, column);
}

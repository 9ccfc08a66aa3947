import * as vscode from 'vscode';
import { inFile } from '../../base/errors';
import { formatCount } from '../../base/plain-text';
import { replaceFile } from '../../base/replace-file';
import type { OriginalsOf } from '../../changes/explain/explainer';
import { reportFile } from '../../project/check';
import { knownFields } from '../../registry/source';
import { CsvReport } from '../../reports/csv';
import { GeoJsonReport } from '../../reports/geojson';
import type { Report } from '../../reports/report';
import { SarifReport } from '../../reports/sarif';
import type { Counts, Status } from '../../verdicts/status';
import { openCheck } from '../checks/open-check';
import { stemOf, targetFile } from '../checks/targets';
import { chosen } from '../commands';
import { inform } from '../messages';
import { withProgress } from '../progress';
import { wholeFile } from '../register/register-features';
import type { Services } from '../services';

const TITLE = 'Export';

interface Selection extends vscode.QuickPickItem {
  suffix: string;
  includes: (status: Status) => boolean;
}

interface ExportFormat extends vscode.QuickPickItem {
  extension: string;
  report: (includes: Selection['includes']) => Report;
}

const FORMATS: ExportFormat[] = [
  {
    label: 'GeoJSON',
    description: 'the features, coloured by status',
    extension: 'geojson',
    report: (includes) => new GeoJsonReport(includes),
  },
  {
    label: 'CSV',
    description: 'a row for each feature, for a spreadsheet',
    extension: 'csv',
    report: (includes) => new CsvReport(includes),
  },
  {
    label: 'SARIF',
    description: 'the failures, for code scanning',
    extension: 'sarif',
    report: () => new SarifReport(false),
  },
];

export async function exportFeatures({ checks }: Services, argument: unknown): Promise<void> {
  const mayServe = (active: vscode.Uri): boolean => checks.get(active)?.analysis !== undefined;
  const check = await openCheck(checks, await targetFile(argument, 'Export', mayServe));
  const selections = selectionsOf(check.analysis!);
  const { sources } = check.analysis!;
  const subject = wholeFile(check);
  const format = chosen(await vscode.window.showQuickPick(FORMATS, { title: TITLE, placeHolder: 'In which format?' }));
  const { suffix, includes } =
    format.extension === 'sarif'
      ? selections[0]
      : chosen(await vscode.window.showQuickPick(selections, { title: TITLE, placeHolder: 'Which features?' }));
  const folder = check.uri.scheme === 'file' ? vscode.Uri.joinPath(check.uri, '..') : check.registry?.folder;
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${stemOf(check.uri)}-${suffix}.${format.extension}`);
  const target = chosen(await vscode.window.showSaveDialog({ title: TITLE, saveLabel: TITLE, defaultUri }));

  const report = format.report(includes);
  const parts: Buffer[] = [];
  const write = async (text: string): Promise<void> => {
    parts.push(Buffer.from(text));
  };
  await withProgress(`Exporting ${check.name}`, async (work) => {
    const input = await subject.open(knownFields(...sources));
    const originalsOf: OriginalsOf = (source) => check.originalsOf(source);
    const options = {
      ...subject.where,
      ...work,
      sources,
      originalsOf,
      write,
      converted: true,
      tolerance: check.tolerance,
    };
    await reportFile(vscode.workspace.asRelativePath(check.uri, false), input, report, options);
  }).catch((error: unknown) => {
    throw inFile(check.uri.fsPath, error);
  });
  await write(report.end?.([]) ?? '');
  if (target.scheme === 'file') await replaceFile(target.fsPath, () => parts);
  else await vscode.workspace.fs.writeFile(target, Buffer.concat(parts));
  void inform(`Exported to ${vscode.workspace.asRelativePath(target)}.`, 'Open').then(
    (isPressed) => isPressed && vscode.commands.executeCommand('vscode.open', target),
  );
}

function selectionsOf(counts: Counts): Selection[] {
  const isAuthoritative = (status: Status): boolean => status === 'match' || status === 'converted';
  const [all, matching] = [counts.total, counts.count('match') + counts.count('converted')];
  return [
    { label: 'All features', description: formatCount(all), suffix: 'checked', includes: () => true },
    {
      label: 'Only the authoritative',
      description: formatCount(matching),
      suffix: 'matching',
      includes: isAuthoritative,
    },
    {
      label: 'Only the others',
      description: formatCount(all - matching),
      suffix: 'others',
      includes: (status) => !isAuthoritative(status),
    },
  ];
}

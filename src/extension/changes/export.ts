import * as vscode from 'vscode';
import { inFile } from '../../json/input-error';
import { formatCount } from '../../json/plain-text';
import { replaceFile } from '../../registry/replace-file';
import { knownFields } from '../../registry/source';
import type { OriginalsOf } from '../../verify/explain/explainer';
import { CsvReport } from '../../verify/reports/csv';
import { GeoJsonReport } from '../../verify/reports/geojson';
import type { Report } from '../../verify/reports/report';
import { reportFile } from '../../verify/reports/report-file';
import { SarifReport } from '../../verify/reports/sarif';
import type { Status } from '../../verify/status';
import type { Counts } from '../../verify/summary';
import { openCheck } from '../checks/open-check';
import { stemOf, targetFile } from '../checks/targets';
import { chosen } from '../commands';
import { inform } from '../messages';
import { withProgress } from '../progress';
import { wholeFile } from '../register/subject';
import type { Services } from '../services';

const TITLE = 'Export';

interface Selection extends vscode.QuickPickItem {
  suffix: string;
  includes: (status: Status) => boolean;
}

interface Format extends vscode.QuickPickItem {
  extension: string;
  report: (includes: Selection['includes']) => Report;
}

const FORMATS: Format[] = [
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

export async function exportFeatures({ checks, explanations }: Services, argument: unknown): Promise<void> {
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
  const folder = check.uri.scheme === 'file' ? vscode.Uri.joinPath(check.uri, '..') : check.registry?.folder.uri;
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${stemOf(check.uri)}-${suffix}.${format.extension}`);
  const target = chosen(await vscode.window.showSaveDialog({ title: TITLE, saveLabel: TITLE, defaultUri }));

  const report = format.report(includes);
  const parts: Buffer[] = [];
  const write = async (text: string): Promise<void> => void parts.push(Buffer.from(text));
  await withProgress(`Exporting ${check.name}`, async (work) => {
    const input = await subject.open(knownFields(...sources));
    const originalsOf: OriginalsOf = (source) => explanations.originalsOf(check, source);
    const options = { ...subject.where, ...work, sources, originalsOf, write };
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
  const [all, matching] = [counts.total, counts.count('match')];
  return [
    { label: 'All features', description: formatCount(all), suffix: 'checked', includes: () => true },
    {
      label: 'Only the matching',
      description: formatCount(matching),
      suffix: 'matching',
      includes: (status) => status === 'match',
    },
    {
      label: 'Only the others',
      description: formatCount(all - matching),
      suffix: 'others',
      includes: (status) => status !== 'match',
    },
  ];
}

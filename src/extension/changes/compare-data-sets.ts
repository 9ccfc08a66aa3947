import * as vscode from 'vscode';
import { printable } from '../../base/plain-text';
import type { DataSet } from '../../changes/diff/comparison';
import { textInput } from '../../documents/text';
import { compare } from '../../project/compare';
import { DiffReport } from '../../reports/diff';
import { type Rules, completeRules } from '../../signature/rules';
import { formatOnDisk } from '../checks/open-check';
import { JSON_LANGUAGES } from '../checks/tabs';
import { pickFile, uriIn } from '../checks/targets';
import { command } from '../commands';
import { inform, showError, warn } from '../messages';
import { withProgress } from '../progress';
import { pickRules } from '../register/pick-rules';
import type { Services } from '../services';

const TITLE = 'Comparison.txt';
// The editor would be slow to show more, and nobody would read it.
const LONGEST_REPORT = 10_000_000;
const MOST_LINKED_LINES = 20_000;

type ComparedFile = DataSet & { uri: vscode.Uri };

/** Compares two files into a read-only report, in which each place is a link. */
export function registerCompareDataSets(services: Services): vscode.Disposable {
  const sidesByReport = new Map<string, ComparedFile[]>();

  async function show(old: ComparedFile, now: ComparedFile, rules: Rules): Promise<void> {
    const { text, summary, fields } = await withProgress('Comparing', (work) => {
      const [before, after] = [old, now].map((side) => ({ ...side, options: { ...side.options, ...work } }));
      return reportOf(before, after, rules);
    });
    const uri = services.previews.add(TITLE, text);
    sidesByReport.set(uri.toString(), [old, now]);
    await vscode.window.showTextDocument(uri, { preview: false });
    Promise.resolve(inform(`${summary}.`, 'Change the Rules…'))
      .then(async (isPressed) => isPressed && show(old, now, await pickRules(rules, fields, 'Compare')))
      .catch(showError);
  }

  return vscode.Disposable.from(
    command('compareDataSets', async (clicked, selected) => {
      // The Explorer gives the file that was clicked and all that are selected.
      const given = (Array.isArray(selected) && selected.length === 2 ? selected : [clicked, selected]).map(uriIn);
      const old = given[0] ?? (await pickFile('Choose the Old Data Set'));
      const now = given[1] ?? (await pickFile('Choose the New Data Set', vscode.Uri.joinPath(old, '..')));
      await show(await sideOf(old), await sideOf(now), completeRules());
    }),
    vscode.languages.registerDocumentLinkProvider(
      { pattern: `**/${TITLE}` },
      { provideDocumentLinks: (document) => linksIn(document, sidesByReport.get(document.uri.toString()) ?? []) },
    ),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => sidesByReport.delete(uri.toString())),
  );
}

/** Unsaved edits to JSON count. */
async function sideOf(uri: vscode.Uri): Promise<ComparedFile> {
  const name = vscode.workspace.asRelativePath(uri);
  const options = { warn: (warning: string) => void warn(`${name}: ${warning}`) };
  const edited = vscode.workspace.textDocuments.find((each) => each.isDirty && each.uri.toString() === uri.toString());
  if (uri.scheme !== 'file' || (edited && JSON_LANGUAGES.includes(edited.languageId))) {
    return {
      uri,
      name,
      options,
      open: async () => textInput((await vscode.workspace.openTextDocument(uri)).getText()),
    };
  }
  if (edited) options.warn('it is compared as it was last saved');
  const { openInput } = await import('../../formats/open');
  const how = { ...options, ...(await formatOnDisk(uri, {})), mayRunPrograms: vscode.workspace.isTrusted };
  return { uri, name, options, open: (expectedFields) => openInput(uri.fsPath, { ...how, expectedFields }) };
}

async function reportOf(
  old: DataSet,
  now: DataSet,
  rules: Rules,
): Promise<{ text: string; summary: string; fields: string[] }> {
  const report = new DiffReport({ old: old.name, new: now.name }, 'text');
  let body = '';
  const write = (more: string): void => {
    if (body.length < LONGEST_REPORT) body += more;
  };
  const comparison = await compare(old, now, { rules, report, write });
  if (body.length >= LONGEST_REPORT) body += '\nThe list stops here. "fingerprint diff" prints all of it.\n';

  const [{ fields, ignored }] = comparison.analysis.sources;
  const text = `${printable(`From ${old.name} to ${now.name}`)}\n${report.summary()}\n${body}`;
  return { text, summary: report.summary().split('\n')[0], fields: [...fields, ...ignored] };
}

function linksIn(document: vscode.TextDocument, sides: ComparedFile[]): vscode.DocumentLink[] {
  const links: vscode.DocumentLink[] = [];
  for (let row = 0; row < Math.min(document.lineCount, MOST_LINKED_LINES) && sides.length > 0; row++) {
    const [place, name, line, column = '1'] = /^(\S.*?):(\d+)(?::(\d+))?(?=: )/.exec(document.lineAt(row).text) ?? [];
    const target = sides.find((side) => side.name === name)?.uri.with({ fragment: `L${line},${column}` });
    if (target) links.push(new vscode.DocumentLink(new vscode.Range(row, 0, row, place!.length), target));
  }
  return links;
}

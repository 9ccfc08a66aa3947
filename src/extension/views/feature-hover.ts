import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import { toHex } from '../../json/digest';
import { describeName } from '../../trust/describe';
import type { Analysis } from '../../verdicts/analysis';
import { STATUS_LABELS, isChanged } from '../../verdicts/status';
import type { DocumentCheck } from '../checks/document-check';
import { JSON_LANGUAGES } from '../checks/tabs';
import type { Services } from '../services';
import { type CommandLink, asMarkdown, linkRow } from '../text/inert';
import { linesAbout } from './wording';

// A large source's originals take longer than a hover should. The next hover will have them.
const PATIENCE_MS = 250;
const SHORT_HASH = 12;

export function registerFeatureHover(services: Services): vscode.Disposable {
  return vscode.languages.registerHoverProvider([...JSON_LANGUAGES, 'plaintext'], {
    async provideHover(document, position) {
      const check = services.checks.ofDocument(document);
      const index = check?.analysis?.indexAt(document.offsetAt(position));
      if (!check?.analysis || index === undefined) return undefined;
      const { version } = check;
      if (isChanged(check.analysis.status(index))) {
        await Promise.race([services.explanations.ready(check, index), pause(PATIENCE_MS)]);
      }
      return check.version === version ? new vscode.Hover(describeFeature(services, check, index)) : undefined;
    },
  });
}

function describeFeature(
  { explanations, signers }: Services,
  check: DocumentCheck,
  index: number,
): vscode.MarkdownString[] {
  const analysis = check.analysis!;
  const status = analysis.status(index);
  const source = analysis.sourceOf(index);
  const isNeutral = check.isNeutral && status !== 'invalid';
  const origin = source
    ? [describeName(source), signers.describe(source)].filter((part) => part !== undefined).join(', ')
    : '';
  const title = `**${isNeutral ? 'Not checked' : STATUS_LABELS[status]}**${origin && ` · ${asMarkdown(origin)}`}`;

  const { lines, links = [] } = isChanged(status) ? explanations.of(check, index) : {};
  const text = new vscode.MarkdownString([title, ...linesAbout(check, index, lines).map(asMarkdown)].join('  \n'));
  return [text, ...[links, hashLinks(analysis, index)].filter((row) => row.length > 0).map(linkRow)];
}

function hashLinks(analysis: Analysis, index: number): CommandLink[] {
  const feature = analysis.feature(index);
  const signature = feature && analysis.checker.signature(feature, analysis.verdict(index));
  if (!signature) return [];
  const parts = feature.form === 'record' ? (['properties'] as const) : (['geometry', 'properties'] as const);
  return parts.map((part) => ({
    before: `${part} `,
    title: `\`${toHex(signature[part]).slice(0, SHORT_HASH)}\``,
    tooltip: `Copy the ${part} hash`,
    command: 'fingerprint.copy',
    argument: toHex(signature[part]),
  }));
}

import * as vscode from 'vscode';
import { formatCount, printable } from '../../base/plain-text';
import { STATUS_LABELS, STATUS_MEANINGS, isChanged } from '../../verdicts/status';
import { describeNote } from '../../verdicts/verdict';
import type { Check } from '../checks/check';
import { DiskCheck } from '../checks/disk-check';
import type { Services } from '../services';
import { type IconName, iconOf } from './icons';
import type { FeaturesNode, Group } from './tree-nodes';
import { headlineOf } from './wording';

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
// A few differences are worth seeing at once. Many would push the other statuses out of view.
const MOST_EXPANDED = 10;

export function itemOf(services: Services, node: FeaturesNode): vscode.TreeItem {
  const icon = (mark: IconName): vscode.IconPath => iconOf(services.context, node.check.isNeutral ? 'neutral' : mark);
  switch (node.kind) {
    case 'file':
      return fileItem(node.check);
    case 'group':
      return groupItem(node.check, node.group, node.members.length, icon);
    case 'bucket':
      return { label: `${formatCount(node.from + 1)} to ${formatCount(node.to)}`, collapsibleState: Collapsed };
    case 'feature':
      return { ...featureItem(services, node), iconPath: icon(node.check.analysis!.status(node.index)) };
    case 'missing': {
      const label = printable(services.explanations.missingLabel(node.check, node.source, node.entry));
      return { label, iconPath: icon('missing'), accessibilityInformation: { label: `${label}, missing` } };
    }
  }
}

function fileItem(check: Check): vscode.TreeItem {
  const { text, detail } = headlineOf(check);
  const layer = check instanceof DiskCheck ? check.format.layer : undefined;
  return {
    label: printable(layer === undefined ? check.name : `${check.name} (${layer})`),
    description: text,
    tooltip: `${printable(vscode.workspace.asRelativePath(check.uri))}\n${detail}`,
    resourceUri: check.uri,
    iconPath: vscode.ThemeIcon.File,
    collapsibleState: Expanded,
    contextValue: check instanceof DiskCheck ? 'diskFile' : 'openFile',
  };
}

function groupItem(
  check: Check,
  group: Group,
  count: number,
  icon: (mark: IconName) => vscode.IconPath,
): vscode.TreeItem {
  const description = formatCount(count);
  if ('missingFrom' in group) {
    const label = printable(`Missing from ${group.missingFrom.name}`);
    const tooltip = "The source's features that this file lacks.";
    return { label, description, tooltip, iconPath: icon('missing'), collapsibleState: Collapsed };
  }
  const { status } = group;
  const isUnchecked = check.isNeutral && status === 'unknown';
  return {
    label: isUnchecked ? 'Not checked' : STATUS_LABELS[status],
    description,
    tooltip: isUnchecked ? headlineOf(check).detail : STATUS_MEANINGS[status],
    iconPath: icon(status),
    collapsibleState: status !== 'match' && !isUnchecked && count <= MOST_EXPANDED ? Expanded : Collapsed,
  };
}

function featureItem({ explanations }: Services, { check, index }: { check: Check; index: number }): vscode.TreeItem {
  const analysis = check.analysis!;
  const { status, detail } = analysis.verdict(index);
  const label = analysis.label(index);
  let details = detail?.cause ? [detail.cause.reason] : analysis.notes(index).map(describeNote);
  if (isChanged(status)) details = explanations.of(check, index).lines;
  details = details.map(printable);
  return {
    label,
    description: details.join('; '),
    tooltip: [label, ...details].join('\n'),
    accessibilityInformation: {
      label: [label, check.isNeutral ? 'not checked' : STATUS_LABELS[status], ...details].join(', '),
    },
    collapsibleState: None,
    contextValue: isChanged(status) ? 'changedFeature' : 'feature',
    // With arguments, a click during a refresh would be an error: the editor forgets them before it redraws the rows.
    command: { command: 'fingerprint.revealSelectedRow', title: 'Reveal' },
  };
}

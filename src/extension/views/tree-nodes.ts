import { inSlices } from '../../base/pacing';
import type { FeatureSource } from '../../registry/source';
import { STATUSES, type Status } from '../../verdicts/status';
import type { Explanations } from '../changes/explanations';
import type { Check } from '../checks/check';

// Trees have no paging, so long lists are cut into buckets, and those into buckets again.
const BUCKET_SIZE = 1000;

/** Features of one status, or one source's missing entries. */
export type Group = { status: Status } | { missingFrom: FeatureSource };

/** `uri` and `index` let commands take a node as their argument. */
export type FeaturesNode = { check: Check; uri: string } & (
  | { kind: 'file' }
  | { kind: 'group'; group: Group; members: number[] }
  | { kind: 'bucket'; group: Group; members: number[]; from: number; to: number }
  | { kind: 'feature'; index: number }
  | { kind: 'missing'; source: FeatureSource; entry: number }
);

export function fileNode(check: Check): FeaturesNode {
  return { kind: 'file', check, uri: check.uri.toString() };
}

export async function childrenOf(node: FeaturesNode, explanations: Explanations): Promise<FeaturesNode[]> {
  const { check, uri } = node;
  if (check.analysis) await inSlices(check.analysis.fillLedger());
  const { analysis } = check;
  if (!analysis || node.kind === 'feature' || node.kind === 'missing') return [];
  if (node.kind === 'file') {
    const groups: [Group, number[]][] = [
      ...STATUSES.map((status): [Group, number[]] => [{ status }, analysis.indexesWith(status)]),
      ...analysis.ledger
        .usedSources()
        .map((source): [Group, number[]] => [{ missingFrom: source }, analysis.ledger.missing(source)]),
    ];
    return groups.flatMap(([group, members]) =>
      members.length > 0 ? [{ kind: 'group', check, uri, group, members }] : [],
    );
  }

  const { group } = node;
  // Only the originals tell the order of missing entries, and which of several on one point they are.
  const members = ('missingFrom' in group && explanations.missing(check, group.missingFrom)) || node.members;
  const { from, to } = node.kind === 'bucket' ? node : { from: 0, to: members.length };
  if (to - from > BUCKET_SIZE) {
    let size = BUCKET_SIZE;
    while (size * BUCKET_SIZE < to - from) size *= BUCKET_SIZE;
    return Array.from({ length: Math.ceil((to - from) / size) }, (_, i) => {
      const start = from + i * size;
      return { kind: 'bucket', check, uri, group, members, from: start, to: Math.min(start + size, to) };
    });
  }
  // The document may have lost features since the parent was made. The tree is about to be refreshed then.
  const shown = members.slice(from, to);
  if ('status' in group) {
    return shown.filter((index) => index < analysis.total).map((index) => ({ kind: 'feature', check, uri, index }));
  }
  return shown.map((entry) => ({ kind: 'missing', check, uri, source: group.missingFrom, entry }));
}

/** Stays the same across edits, so that what the user has expanded stays expanded. */
export function idOf(node: FeaturesNode): string {
  const groupId = (group: Group): string[] =>
    'status' in group ? [group.status] : ['missing', group.missingFrom.name];
  const parts: unknown[] = [node.uri, node.kind];
  if ('group' in node) parts.push(...groupId(node.group));
  if (node.kind === 'bucket') parts.push(node.from, node.to - node.from > BUCKET_SIZE);
  if (node.kind === 'feature') parts.push(node.index, node.check.version);
  if (node.kind === 'missing') parts.push(node.source.name, node.entry);
  return JSON.stringify(parts);
}

import { INDEXES_IN_STEP } from '../../base/pacing';
import { listOfWords, quoted } from '../../base/plain-text';
import { fieldFilter } from '../../signature/rules';
import type { Analysis } from '../../verdicts/analysis';
import { isChanged, passes } from '../../verdicts/status';
import { firstEntryOf } from '../../verdicts/verdict';
import type { Conversion } from '../converted/conversion';
import { spreadBelow } from '../diagnosis/sample';

const MOST_READ = 1000;

export const FIELD_CHANGES = ['removed', 'added', 'renamed'] as const;

/** What became of a whole field between two versions. It is said once, and not for each feature. */
export type FieldChange = { kind: 'removed' | 'added'; field: string } | { kind: 'renamed'; field: string; to: string };

/** The fields that the new side of a comparison has lost, gained or renamed, whether or not they have values. */
export function* fieldChangesIn(
  analysis: Analysis,
  { source, fields, originals }: Conversion,
): Generator<void, FieldChange[]> {
  const { total, edits } = analysis;
  if (source.entries.count === 0 || total === analysis.count('invalid')) return [];
  const { properties } = analysis.checker.bySource[0].signer;
  const unseen = new Set(source.fields.filter((name) => !fields.renamed.has(name)));
  const newNames = new Map(fields.renamed);
  const kept = new Set<string>();
  const added = new Set<string>();
  /** Those whose loss a changed feature tells of by itself. */
  const lostByFeature = new Set<string>();

  function look(index: number): void {
    const feature = analysis.status(index) === 'invalid' ? undefined : analysis.feature(index);
    if (!feature) return;
    for (const [field, { name }] of properties.written(feature)) {
      unseen.delete(field);
      if (name === field) kept.add(field);
      else newNames.set(field, name);
    }
    if (unseen.size > 0 && isChanged(analysis.status(index)) && !analysis.checker.options.isUntyped) {
      const old = originals.get(firstEntryOf(analysis.verdict(index), source));
      for (const field of unseen) {
        if (old?.fields.has(field) && !fields.dropped.includes(field)) lostByFeature.add(field);
      }
    }
    properties.eachValue(feature, (name, _text, _value, isExtra) => isExtra && added.add(name));
  }

  let failures = 0;
  const spread = new Set(spreadBelow(total));
  for (let index = 0; index < total && analysis.edits === edits; index++) {
    const { status, detail } = analysis.verdict(index);
    for (const name of detail?.forgiven?.extra ?? []) added.add(name);
    // What passes has told of its extra values, so a few of those are enough once every old field has been seen.
    const isRead = unseen.size > 0 || spread.has(index) || (!passes(status) && failures++ < MOST_READ);
    if (isRead) look(index);
    if (isRead || index % INDEXES_IN_STEP === 0) yield;
  }
  const renamed = [...newNames].filter(([field]) => !kept.has(field));
  const counts = fieldFilter(source.rules);
  for (const [, to] of renamed) added.delete(to);
  return [
    ...[...unseen]
      .filter((field) => !lostByFeature.has(field))
      .map((field): FieldChange => ({ kind: 'removed', field })),
    ...[...added].filter(counts).map((field): FieldChange => ({ kind: 'added', field })),
    ...renamed.map(([field, to]): FieldChange => ({ kind: 'renamed', field, to })),
  ];
}

/** A phrase for each kind of change, such as `fields removed: "a" and "b"`. They hold names from the data. */
export function describeFieldChanges(changes: FieldChange[]): string[] {
  return FIELD_CHANGES.flatMap((kind) => {
    const names = changes
      .filter((change) => change.kind === kind)
      .map((change) => quoted(change.field) + (change.kind === 'renamed' ? ` to ${quoted(change.to)}` : ''));
    return names.length > 0 ? `${names.length === 1 ? 'field' : 'fields'} ${kind}: ${listOfWords(names)}` : [];
  });
}

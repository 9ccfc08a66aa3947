import { InputError } from '../../base/errors';
import { Pacer } from '../../base/pacing';
import { quoted } from '../../base/plain-text';
import type { Explainer } from '../../changes/explain/explainer';
import type { Assignment } from '../../changes/originals/assignment';
import type { Original } from '../../changes/originals/original';
import type { Originals } from '../../changes/originals/originals';
import { FileTerms } from '../../changes/restore/file-terms';
import type { Splice } from '../../changes/restore/patch';
import type { Part } from '../../changes/restore/restore';
import { NO_ENTRY } from '../../registry/entry-index';
import { type FeatureSource, nounFor } from '../../registry/source';
import type { Status } from '../../verdicts/status';
import type { Verdict } from '../../verdicts/verdict';
import type { DocumentAnalysis } from '../document-analysis';
import type { AbsentEntry } from './survey';

/** The features of a file that are to be as their originals are, and the originals that are to be added to it. */
export interface Restoration {
  changed: number[];
  absent: AbsentEntry[];
  /** Of the changed ones. The default is both. */
  part?: Part;
}

/** An original is needed, and its source's file does not have it. */
export class NoOriginalError extends InputError {
  constructor(readonly originals: Originals) {
    super(originals.whyUnavailable);
  }
}

interface OfSource {
  assignment: Assignment;
  terms: FileTerms;
  /** How many features have been made each entry so far. */
  given: Map<number, number>;
}

const PARTS: Partial<Record<Status, Part>> = { 'geometry-changed': 'geometry', 'properties-changed': 'properties' };

/** What of a changed feature can be restored, likeliest first. Each half of a `mixed` one gives a different feature. */
export function restorableParts(index: number, verdict: Verdict, assignment: Assignment | undefined): Part[] {
  if (assignment?.surplus.has(index)) return [];
  const own = assignment?.entryOf(index, verdict) ?? verdict.entry;
  if (verdict.status !== 'mixed') {
    return [(verdict.entry === NO_ENTRY || own === verdict.entry ? PARTS[verdict.status] : undefined) ?? 'both'];
  }
  const halves: Part[] = own === verdict.entry ? ['geometry', 'properties'] : ['properties', 'geometry'];
  return halves.filter((part) => !assignment || entryAfter(part, index, verdict, assignment) !== undefined);
}

/**
 * The edits that do it all, in the document's own terms. Throws an `InputError` that says why, if any of it cannot be
 * done, or if the document is edited meanwhile.
 */
export async function planRestoration(
  analysis: DocumentAnalysis,
  explainer: Explainer,
  { changed, absent, part = 'both' }: Restoration,
  signal?: AbortSignal,
): Promise<{ restored: Splice[]; inserted?: Splice }> {
  const { edits } = analysis;
  const pacer = new Pacer(signal);
  const known = new Map<FeatureSource, OfSource>();
  async function of(source: FeatureSource): Promise<OfSource> {
    if (pacer.isDue) await pacer.pause();
    const assignment = known.get(source)?.assignment ?? (await explainer.assignmentOf(source));
    signal?.throwIfAborted();
    if (analysis.edits !== edits) throw new InputError('the document changed meanwhile, so nothing was done');
    if (!known.has(source)) {
      const terms = new FileTerms(analysis, explainer.conversionOf(assignment.originals));
      known.set(source, { assignment, terms, given: new Map() });
    }
    return known.get(source)!;
  }

  const restored: Splice[] = [];
  for (const index of changed) {
    const source = analysis.sourceOf(index)!;
    const { assignment, terms, given } = await of(source);
    const { originals } = assignment;
    const refusal = (reason: string): InputError =>
      new InputError(`${quoted(analysis.label(index))} cannot be restored: ${reason}`);
    const entry = entryAfter(part, index, analysis.verdict(index), assignment);
    if (entry === undefined || (given.get(entry) ?? 0) >= originals.copiesExpected(originals.holderOf(entry))) {
      throw refusal(`it would become a second copy of another ${nounFor(source)} of this file`);
    }
    given.set(entry, (given.get(entry) ?? 0) + 1);
    const original = originalOf(originals, entry);
    try {
      restored.push(analysis.restoreEdit(index, terms.repairOf(analysis.feature(index)!, original, part)));
    } catch (error) {
      throw error instanceof InputError ? refusal(error.reason) : error;
    }
  }
  const texts: string[] = [];
  for (const { source, entry } of absent) {
    const { assignment, terms } = await of(source);
    texts.push(terms.featureText(originalOf(assignment.originals, entry)));
  }
  return { restored, inserted: texts.length > 0 ? analysis.insertEdit(texts) : undefined };
}

/** Throws a `NoOriginalError`. */
export function originalOf(originals: Originals, entry: number): Original {
  const original = originals.get(entry);
  if (!original) throw new NoOriginalError(originals);
  return original;
}

/** The entry that restoring a part makes a feature. Nothing if other features are that one already. */
function entryAfter(part: Part, index: number, verdict: Verdict, assignment: Assignment): number | undefined {
  if (assignment.surplus.has(index)) return undefined;
  if (verdict.status !== 'mixed' || part === 'both') return assignment.entryOf(index, verdict);
  const { byProperties, byGeometry } = assignment.halvesOf(index, verdict);
  return part === 'geometry' ? byProperties : byGeometry;
}

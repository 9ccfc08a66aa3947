import { plural } from '../base/plain-text';
import type { ConversionSummary } from '../changes/converted/summary';
import type { Remedy } from '../changes/diagnosis/diagnose';
import { type Explainer, type Explanation, describeDifferences } from '../changes/explain/explainer';
import type { Missing } from '../changes/explain/missing';
import type { Input } from '../features/input';
import { featureFrom, labelOf } from '../features/label';
import type { FeatureSource } from '../registry/source';
import type { CheckJobOptions } from '../verdicts/check-job';
import type { CheckedFeature, FileCheck } from '../verdicts/file-check';
import { type Note, isChanged, passes } from '../verdicts/status';
import { describeNote } from '../verdicts/verdict';

/** What to type next, which only the command line knows. */
export interface Advice {
  toLocate(source: FeatureSource): string;
  toRemedy(source: FeatureSource, remedy: Remedy): string[];
}

/** A file that is being checked. */
export interface ReportedFile {
  name: string;
  check: FileCheck;
  explainer: Explainer;
  advice?: Advice;
  /** Whether a converted feature passes. */
  acceptsConverted: boolean;
  /** There once the first features are, if any failed and a conversion was looked for. */
  summary?: ConversionSummary;
}

/** Turns the checks of one or more files into text, a part at a time. */
export interface Report {
  /** What it needs kept of each feature. */
  readonly needs: Pick<CheckJobOptions, 'keepsTextOf' | 'keepsSignatures'>;
  /** Whether it tells of a conversion unasked. A format that programs read keeps to the signatures' statuses. */
  readonly countsConverted?: boolean;
  /** Lets it see the text around the features. */
  watch?(input: Input): Input;
  features(features: CheckedFeature[], file: ReportedFile): string | Promise<string>;
  /** Absent from a format that has no place for them. */
  missing?(missing: Missing, file: ReportedFile): string;
  endOfFile?(file: ReportedFile): string | Promise<string>;
  /** Called even if a file could not be read. `failures` are the messages for those. */
  end?(failures: string[]): string;
}

/** What there is to say about one feature. */
export interface Finding {
  label: string;
  /** Why it is invalid, what its match forgave, or how it differs. */
  details: string[];
  explanation?: Explanation;
}

export function isNoteworthy({ verdict, notes }: CheckedFeature, isStrict: boolean): boolean {
  return !passes(verdict.status) || (isStrict && (notes.length > 0 || verdict.status === 'converted'));
}

export async function findingOf(checked: CheckedFeature, explainer: Explainer): Promise<Finding> {
  const { index, verdict, source, notes, problem, text } = checked;
  const feature = text && featureFrom(text);
  const label = labelOf(feature, index, source?.rules.idField);
  if (!feature || !isChanged(verdict.status)) {
    const allowed = verdict.status === 'converted' ? (verdict.detail?.allowed ?? []) : [];
    return { label, details: problem ? [problem.reason] : [...allowed, ...notes.map(describeNote)] };
  }
  const explanation = await explainer.explain(feature, verdict);
  return { label, details: describeDifferences(explanation.differences), explanation };
}

const MOST_NAMES = 10;

interface NoteCount {
  count: number;
  /** The first note of its kind, with the fields of all the others. */
  note: Note;
}

/** What a file's matches forgave, as one line for each kind of note. */
export class NoteTally {
  private readonly tallies = new Map<Note['kind'], NoteCount>();

  add(note: Note): void {
    const tally = this.tallies.get(note.kind);
    if (!tally) {
      this.tallies.set(note.kind, { count: 1, note });
      return;
    }
    tally.count++;
    tally.note = merged(tally.note, note);
  }

  lines(matches: [one: string, many: string] = ['match', 'matches']): string[] {
    return Array.from(this.tallies.values(), ({ count, note }) => {
      const isCut = 'fields' in note && note.fields.length > MOST_NAMES;
      const shown = isCut ? ({ ...note, fields: note.fields.slice(0, MOST_NAMES) } as Note) : note;
      return `${plural(count, ...matches)}: ${describeNote(shown)}${isCut ? ' and more' : ''}`;
    });
  }
}

function merged(all: Note, note: Note): Note {
  if (!('fields' in all) || all.fields.length > MOST_NAMES) return all;
  if (all.kind === 'extra-fields' && note.kind === all.kind) {
    const more = note.fields.filter((name) => !all.fields.includes(name));
    return more.length === 0 ? all : { ...all, fields: [...all.fields, ...more] };
  }
  if (all.kind === 'renamed-fields' && note.kind === all.kind) {
    const more = note.fields.filter(({ from }) => !all.fields.some((known) => known.from === from));
    return more.length === 0 ? all : { ...all, fields: [...all.fields, ...more] };
  }
  return all;
}

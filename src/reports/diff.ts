import { atPlace } from '../base/errors';
import { formatCount, linesText } from '../base/plain-text';
import { type DiffPlace, type DiffRow, OUTCOMES } from '../changes/diff/comparison';
import type { Difference } from '../changes/explain/difference-types';
import { describeDifferences } from '../changes/explain/explainer';
import { describeNote } from '../verdicts/verdict';
import { NoteTally } from './report';
import { indented } from './text';

/** Turns the rows of a comparison into text, and counts them. */
export class DiffReport {
  differs = false;
  /** Whether a converted feature is no difference. */
  acceptsConverted = false;
  /** What is to be said below the counts. */
  readonly remarks: string[] = [];
  /** How many rows are the same but for values in new fields. */
  private withNewFields = 0;
  private readonly counts = new Map(OUTCOMES.map((outcome) => [outcome, 0]));
  private readonly notes = new NoteTally();

  constructor(
    private readonly names: { old: string; new: string },
    readonly format: 'text' | 'jsonl',
    /** Whether an unchanged feature with a note counts as a difference. */
    private readonly isStrict = false,
  ) {}

  get converted(): number {
    return this.counts.get('converted')!;
  }

  rows(rows: DiffRow[]): string {
    let text = '';
    for (const row of rows) {
      const { outcome, notes, newValues } = row;
      const isListed =
        (outcome !== 'unchanged' && outcome !== 'converted') ||
        (this.isStrict && outcome === 'unchanged' && notes.length > 0);
      this.differs ||= isListed || (outcome === 'converted' && (this.isStrict || !this.acceptsConverted));
      if (outcome === 'unchanged' && notes.some(({ kind }) => kind === 'extra-fields')) this.withNewFields++;
      else this.counts.set(outcome, this.counts.get(outcome)! + 1);
      for (const note of notes) this.notes.add(note);
      if (this.format === 'jsonl') text += jsonLine(row);
      else if (isListed || newValues) text += linesText(this.linesOf(row));
    }
    return text;
  }

  /** The counts of the rows so far, and what was forgiven in them. */
  summary(): string {
    const shown = [...this.counts].filter(
      ([outcome, count]) => count > 0 || (outcome !== 'invalid' && outcome !== 'converted'),
    );
    const counts = shown.map(([outcome, count]) => `${formatCount(count)} ${outcome}`);
    if (this.withNewFields > 0) counts.splice(1, 0, `${formatCount(this.withNewFields)} with values in new fields`);
    return linesText([
      counts.join(', '),
      ...[...this.notes.lines(['of them', 'of them']), ...this.remarks].map(indented),
    ]);
  }

  private linesOf(row: DiffRow): string[] {
    const { line, column } = row.new ?? row.old ?? {};
    const place = { file: row.new ? this.names.new : this.names.old, line, column };
    const remarks = row.cause === undefined ? row.notes.map(describeNote) : [row.cause];
    const heading = row.newValues
      ? `new values: ${row.label()}`
      : [`${row.outcome}: ${row.label()}`, ...remarks].join('; ');
    return [atPlace(place, heading), ...describeDifferences(row.newValues ?? row.differences, Infinity).map(indented)];
  }
}

function jsonLine({ outcome, label, old, new: now, differences, notes, cause, allowed }: DiffRow): string {
  const start = JSON.stringify({
    status: outcome,
    label: label(),
    old: placeForPrograms(old),
    new: placeForPrograms(now),
  });
  const allNotes = JSON.stringify(cause === undefined ? notes : [{ kind: 'invalid', cause }]);
  const more = allowed ? `,"allowed":${JSON.stringify(allowed)}` : '';
  return `${start.slice(0, -1)},"differences":[${differences.map(differenceJson).join()}],"notes":${allNotes}${more}}\n`;
}

export function placeForPrograms(
  place: DiffPlace | undefined,
): Record<'index' | 'line' | 'column', number | null> | null {
  return place ? { index: place.index ?? null, line: place.line ?? null, column: place.column ?? null } : null;
}

function differenceJson(difference: Difference): string {
  if (difference.kind !== 'field') return JSON.stringify(difference);
  const { old, new: now, ...rest } = difference;
  return `${JSON.stringify(rest).slice(0, -1)},"old":${valueJson(old)},"new":${valueJson(now)}}`;
}

/** As written, so that no digit is lost. A value that holds `Infinity`, which JSON has no word for, becomes text. */
function valueJson(text: string | null): string {
  try {
    JSON.parse(String(text));
    return String(text);
  } catch {
    return JSON.stringify(text);
  }
}

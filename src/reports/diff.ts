import { atPlace } from '../base/errors';
import { formatCount, linesText } from '../base/plain-text';
import { type DiffPlace, type DiffRow, OUTCOMES } from '../changes/diff/comparison';
import type { Difference } from '../changes/explain/difference';
import { describeDifferences } from '../changes/explain/explainer';
import { describeNote } from '../verdicts/verdict';
import { NoteTally } from './report';
import { indented } from './text';

/** Turns the rows of a comparison into text, and counts them. */
export class DiffReport {
  differs = false;
  private readonly counts = new Map(OUTCOMES.map((outcome) => [outcome, 0]));
  private readonly notes = new NoteTally();

  constructor(
    private readonly names: { old: string; new: string },
    private readonly format: 'text' | 'jsonl',
    /** Whether an unchanged feature with a note counts as a difference. */
    private readonly isStrict = false,
  ) {}

  rows(rows: DiffRow[]): string {
    let text = '';
    for (const row of rows) {
      const isDifference = row.outcome !== 'unchanged' || (this.isStrict && row.notes.length > 0);
      this.differs ||= isDifference;
      this.counts.set(row.outcome, this.counts.get(row.outcome)! + 1);
      for (const note of row.notes) this.notes.add(note);
      if (this.format === 'jsonl') text += jsonLine(row);
      else if (isDifference) text += linesText(this.linesOf(row));
    }
    return text;
  }

  /** The counts of the rows so far, and what was forgiven in them. */
  summary(): string {
    const shown = [...this.counts].filter(([outcome, count]) => outcome !== 'invalid' || count > 0);
    const counts = shown.map(([outcome, count]) => `${formatCount(count)} ${outcome}`).join(', ');
    return linesText([counts, ...this.notes.lines(['unchanged', 'unchanged']).map(indented)]);
  }

  private linesOf(row: DiffRow): string[] {
    const place = row.new ? { ...row.new, file: this.names.new } : { ...row.old, file: this.names.old };
    const remarks = row.cause === undefined ? row.notes.map(describeNote) : [row.cause];
    const heading = [`${row.outcome}: ${row.label()}`, ...remarks].join('; ');
    return [atPlace(place, heading), ...describeDifferences(row.differences, Infinity).map(indented)];
  }
}

function jsonLine({ outcome, label, old, new: now, differences, notes, cause }: DiffRow): string {
  const start = JSON.stringify({ status: outcome, label: label(), old: spotJson(old), new: spotJson(now) });
  const allNotes = JSON.stringify(cause === undefined ? notes : [{ kind: 'invalid', cause }]);
  return `${start.slice(0, -1)},"differences":[${differences.map(differenceJson).join()}],"notes":${allNotes}}\n`;
}

function spotJson(spot: DiffPlace | undefined): object | null {
  return spot ? { index: spot.index ?? null, line: spot.line ?? null, column: spot.column ?? null } : null;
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

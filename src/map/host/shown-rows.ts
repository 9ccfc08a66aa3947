import { DocumentAnalysis } from '../../documents/document-analysis';
import { MARKS } from '../../documents/review/marks';
import type { Marks } from '../../documents/review/survey';
import type { Edit } from '../../documents/text';
import type { Analysis } from '../../verdicts/analysis';

/** What the map was last sent of each feature, so that after an edit it is sent only those that differ. */
export class ShownRows {
  readonly marks: Uint8Array;
  private readonly starts: Int32Array;
  private readonly ends: Int32Array;
  /** No edit since has touched the text before `editsStart`, nor what followed `editsEnd`, which moved by `growth`. */
  private editsStart = Infinity;
  private editsEnd = -Infinity;
  private growth = 0;
  /** A file on disk has no edits to go by, so its rows hold only for the analysis that they came from. */
  private readonly file: WeakRef<Analysis> | undefined;

  constructor(marks: Marks) {
    const { analysis } = marks;
    const { table, total } = analysis;
    this.marks = new Uint8Array(total);
    this.starts = new Int32Array(total);
    this.ends = new Int32Array(total);
    this.file = analysis instanceof DocumentAnalysis ? undefined : new WeakRef(analysis);
    for (let row = 0; row < total; row++) {
      this.marks[row] = MARKS.indexOf(marks.of(row));
      this.starts[row] = table.start(row);
      this.ends[row] = table.end(row);
    }
  }

  get count(): number {
    return this.marks.length;
  }

  noteEdit({ offset, removed, inserted }: Edit): void {
    this.editsStart = Math.min(this.editsStart, offset);
    this.editsEnd = Math.max(this.editsEnd, offset + removed - this.growth);
    this.growth += inserted - removed;
  }

  /** How many features at the head of the list, and how many others at its tail, are the same in `next`. */
  sharedWith(next: ShownRows): { head: number; tail: number } {
    let [head, tail] = [0, 0];
    if (this.file?.deref() !== next.file?.deref()) return { head, tail };
    const isSame = (row: number, nextRow: number, shift: number): boolean =>
      this.marks[row] === next.marks[nextRow] &&
      this.starts[row] + shift === next.starts[nextRow] &&
      this.ends[row] + shift === next.ends[nextRow];
    const most = Math.min(this.count, next.count);
    while (head < most && this.ends[head] <= this.editsStart && isSame(head, head, 0)) head++;
    for (let row = this.count - 1; head + tail < most; row--, tail++) {
      if (this.starts[row] < this.editsEnd || !isSame(row, next.count - 1 - tail, this.growth)) break;
    }
    return { head, tail };
  }
}

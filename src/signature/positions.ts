import { IntList } from '../base/int-list';
import { ByteWriter, compareSpans } from '../json/bytes';

const FORWARD = 1;
const BACKWARD = -1;
type Direction = typeof FORWARD | typeof BACKWARD;

/** The positions of one line or ring as canonical text, each with a comma after it, to be put in canonical order. */
export class Positions {
  /** Write a position here, then call `add`. */
  readonly text = new ByteWriter();
  count = 0;
  private readonly starts = new IntList();

  clear(): void {
    this.text.length = 0;
    this.count = this.starts.length = 0;
    this.starts.push(0);
  }

  /** Keeps the position just written, unless it repeats the one before it. */
  add(): void {
    const { count, starts } = this;
    starts.push(this.text.length);
    if (count > 0 && this.compare(count - 1, count) === 0) {
      starts.length--;
      this.text.length = starts.values[count];
    } else {
      this.count++;
    }
  }

  writeLine(out: ByteWriter, ignoreDirection: boolean): void {
    const last = this.count - 1;
    if (ignoreDirection && this.isBackwardSmaller(0, last)) this.writeBackward(out, last, 0);
    else this.writeForward(out, 0, last);
  }

  /** Of all starting points in both directions, writes the smallest sequence, closed. */
  writeRing(out: ByteWriter): void {
    if (this.count > 1 && this.compare(0, this.count - 1) === 0) this.count--;
    const last = this.count - 1;
    const smallest = this.onlySmallest();
    const forward = smallest ?? this.smallestRotation(FORWARD);
    const backward = smallest ?? this.smallestRotation(BACKWARD);
    if (this.isBackwardSmaller(forward, backward)) {
      this.writeBackward(out, backward, 0);
      this.writeBackward(out, last, backward);
    } else {
      this.writeForward(out, forward, last);
      this.writeForward(out, 0, forward);
    }
  }

  private compare(a: number, b: number): number {
    const starts = this.starts.values;
    return compareSpans(this.text.bytes, starts[a], starts[a + 1], starts[b], starts[b + 1]);
  }

  /** The index that is `steps` along from `start`, going round. */
  private along(start: number, steps: number, direction: Direction): number {
    return (start + steps * direction + 2 * this.count) % this.count;
  }

  private isBackwardSmaller(forwardStart: number, backwardStart: number): boolean {
    for (let steps = 0; steps < this.count; steps++) {
      const order = this.compare(this.along(backwardStart, steps, BACKWARD), this.along(forwardStart, steps, FORWARD));
      if (order !== 0) return order < 0;
    }
    return false;
  }

  /** The smallest position, if it occurs once, as it nearly always does. */
  private onlySmallest(): number | undefined {
    let smallest = 0;
    let isTied = false;
    for (let i = 1; i < this.count; i++) {
      const order = this.compare(i, smallest);
      if (order < 0) smallest = i;
      if (order <= 0) isTied = order === 0;
    }
    return isTied ? undefined : smallest;
  }

  /** Two starts race. The loser is out with every start that it passed on the way, which keeps this linear. */
  private smallestRotation(direction: Direction): number {
    let a = 0;
    let b = 1;
    let steps = 0;
    while (a < this.count && b < this.count && steps < this.count) {
      const order = this.compare(this.along(0, a + steps, direction), this.along(0, b + steps, direction));
      steps++;
      if (order === 0) continue;
      if (order > 0) a += steps;
      else b += steps;
      if (a === b) b++;
      steps = 0;
    }
    return this.along(0, Math.min(a, b), direction);
  }

  private writeForward(out: ByteWriter, first: number, last: number): void {
    out.copy(this.text.words, this.starts.values[first], this.starts.values[last + 1]);
  }

  private writeBackward(out: ByteWriter, first: number, last: number): void {
    for (let i = first; i >= last; i--) this.writeForward(out, i, i);
  }
}

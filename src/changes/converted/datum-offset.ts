import type { Point } from '../../crs/system';

/** Where a feature is in a file, and how many metres east and north of its reprojected original. */
export interface Displacement {
  at: Point;
  by: Point;
}

const FEWEST_PAIRS = 6;
// The share of the pairs, the nearest, that each round fits to. The others may have been edited.
const TRUSTED = 0.7;
const ROUNDS = 5;
const WIDEST_SLACK = 1;

/** What is left between two tools' ideas of a datum: an offset that changes evenly over a file. */
export class DatumOffset {
  /** In metres: how far from the fit an untouched vertex may lie. */
  slack = 0;
  private readonly centre: Point;
  private readonly spread: number;
  /** For east and for north: the offset at the centre, and its growth along each axis. */
  private terms: number[][];

  /** Nothing unless enough pairs bear it out, and it is nowhere over `limit` metres. `noise` is the file's rounding. */
  static fit(all: Displacement[], limit: number, noise: number): DatumOffset | undefined {
    if (all.length < FEWEST_PAIRS) return undefined;
    const offset = new DatumOffset(all, limit);
    const nearest = (): Displacement[] =>
      all.toSorted((a, b) => offset.errorOf(a) - offset.errorOf(b)).slice(0, Math.ceil(all.length * TRUSTED));
    for (let round = 0; round < ROUNDS; round++) offset.fitTo(nearest());
    const usualError = offset.errorOf(nearest().at(-1)!);
    if (usualError > WIDEST_SLACK + noise) return undefined;
    // The far corners fit worst, and the rounds have left them out.
    const close = all.filter((each) => offset.errorOf(each) <= Math.min(20 * usualError, 2 * WIDEST_SLACK) + noise);
    offset.fitTo(close);
    offset.slack = Math.min(WIDEST_SLACK, 10 * usualError);
    return close.every(({ at }) => Math.hypot(...offset.unlimitedAt(...at)) <= limit) ? offset : undefined;
  }

  private constructor(
    all: Displacement[],
    private readonly limit: number,
  ) {
    this.centre = [0, 1].map((axis) => median(all.map(({ at }) => at[axis]))) as Point;
    this.spread = median(all.map(({ at }) => Math.hypot(at[0] - this.centre[0], at[1] - this.centre[1]))) || 1;
    this.terms = [0, 1].map((axis) => [median(all.map(({ by }) => by[axis])), 0, 0]);
  }

  /** In metres east and north. Far from the pairs that it was fitted to, it is none. */
  at(x: number, y: number): Point {
    const offset = this.unlimitedAt(x, y);
    return Math.hypot(offset[0], offset[1]) <= this.limit ? offset : [0, 0];
  }

  private unlimitedAt(x: number, y: number): Point {
    const [, across, up] = this.rowFor([x, y]);
    const [east, north] = this.terms;
    return [east[0] + east[1] * across + east[2] * up, north[0] + north[1] * across + north[2] * up];
  }

  private errorOf({ at, by }: Displacement): number {
    const [east, north] = this.unlimitedAt(...at);
    return Math.hypot(by[0] - east, by[1] - north);
  }

  private rowFor([x, y]: Point): number[] {
    return [1, (x - this.centre[0]) / this.spread, (y - this.centre[1]) / this.spread];
  }

  /** By least squares. The small term on the diagonal keeps pairs in a straight line from having no answer. */
  private fitTo(some: Displacement[]): void {
    const rows = some.map(({ at }) => this.rowFor(at));
    const sum = (term: (row: number[], i: number) => number): number =>
      rows.reduce((total, row, i) => total + term(row, i), 0);
    const matrix = [0, 1, 2].map((a) => [0, 1, 2].map((b) => sum((row) => row[a] * row[b]) + (a === b ? 1e-6 : 0)));
    this.terms = [0, 1].map((axis) => {
      const target = [0, 1, 2].map((a) => sum((row, i) => row[a] * some[i].by[axis]));
      return [0, 1, 2].map((a) => determinant(matrix.with(a, target)) / determinant(matrix));
    });
  }
}

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[(numbers.length - 1) >> 1];
}

function determinant([[a, b, c], [d, e, f], [g, h, i]]: number[][]): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}

import { type DataSet, readOld } from '../../changes/diff/comparison';
import type { Originals } from '../../changes/originals/originals';
import type { Rules } from '../../signature/rules';
import { withProgress } from '../progress';

/** The other side of a comparison: a file's version in git, or another file. A source is made of it in memory. */
export class Baseline {
  /** There once it has been read. */
  originals: Originals | undefined;
  private reading: Promise<Originals> | undefined;

  constructor(
    /** What to call it, such as `HEAD` or `old.geojson`. It is plain text, and its source's name too. */
    readonly name: string,
    private readonly dataSet: DataSet,
    readonly rules: Partial<Rules> = {},
  ) {}

  read(): Promise<Originals> {
    return (this.reading ??= withProgress(`Reading ${this.name}`, async (work) => {
      const { dataSet, rules } = this;
      this.originals = (await readOld({ ...dataSet, options: { ...dataSet.options, ...work } }, rules)).originals;
      return this.originals;
    }));
  }
}

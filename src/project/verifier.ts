import { dirname } from 'node:path';
import { OriginalsStore } from '../changes/originals/originals-store';
import type { OpenOptions } from '../formats/options';
import { type FeatureSource, expectationsOf } from '../registry/source';
import { type Recorded, readingOf } from '../registry/source-files';
import type { CheckRequest, ReportOptions } from './check';
import { type SourceChoice, sourcesToCheck } from './sources';

export interface VerifierOptions extends SourceChoice {
  /** The file that the user has given for each source, where that is not where the registry says. */
  chosenFiles?(sources: FeatureSource[]): Map<FeatureSource, string>;
  /** Whether the entries that a file lacks are looked for. */
  missing?: boolean;
}

/** What checking any number of files against one registry shares. */
export class Verifier {
  readonly recorded: Required<Recorded>;
  /** What `prepareCheck` needs of it. */
  readonly request: Pick<CheckRequest, 'sources' | 'originalsOf' | 'missingFrom'>;
  /** For each source: the entries that all its own files so far have lacked. */
  private readonly lacking = new Map<FeatureSource, Set<number>>();

  /** Throws an `InputError` if there is no source to check against. */
  static async of(registry: string, options: VerifierOptions): Promise<Verifier> {
    return new Verifier(registry, await sourcesToCheck(registry, options), options);
  }

  private constructor(registry: string, sources: FeatureSource[], options: VerifierOptions) {
    const { missing, names, mayRunPrograms } = options;
    const chosen = options.chosenFiles?.(sources);
    this.recorded = { folder: dirname(registry), sources, chosenFile: (source) => chosen?.get(source) };
    const store = new OriginalsStore({ ...this.recorded, mayRunPrograms });
    const missingFrom = !missing ? undefined : names ? 'all' : 'used';
    this.request = { sources, originalsOf: (source) => store.of(source), missingFrom };
  }

  /** How to open a file, or data with no path, given what the user has said of it. */
  openOptions<Given extends OpenOptions>(path: string | undefined, given: Given): Given {
    const { format, remark } = readingOf(path ?? '', path === undefined ? undefined : this.recorded, given);
    if (remark) given.warn(remark);
    return { ...given, ...format, ...expectationsOf(this.recorded.sources) };
  }

  /**
   * A source's own files are its parts, so when several are checked in one run an entry is missing only if all of them
   * lack it, and that is said with the last. This gives the `narrow` for one file, given the files still to come.
   */
  narrowFor(path: string, later: string[]): NonNullable<ReportOptions['narrow']> {
    const isPartOf = (source: FeatureSource, file: string): boolean =>
      readingOf(file, this.recorded).owners.includes(source);
    return (source, entries) => {
      if (!isPartOf(source, path)) return entries;
      const before = this.lacking.get(source);
      const lacking = before ? entries.filter((entry) => before.has(entry)) : entries;
      this.lacking.set(source, new Set(lacking));
      return later.some((file) => isPartOf(source, file)) ? [] : lacking;
    };
  }
}

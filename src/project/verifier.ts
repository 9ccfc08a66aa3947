import { dirname } from 'node:path';
import type { Allowance } from '../changes/converted/seek';
import { mistakeIn } from '../changes/converted/tracked';
import { OriginalsStore } from '../changes/originals/originals-store';
import type { OpenOptions } from '../formats/options';
import { type FeatureSource, expectationsOf, featureSources } from '../registry/source';
import { type Recorded, readingOf } from '../registry/source-files';
import { loadRegistry } from '../registry/storage';
import { TRACKING_FILE, Tracking } from '../registry/tracking';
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
    const contents = await loadRegistry(registry);
    const sources = await sourcesToCheck(registry, options, contents);
    return new Verifier(
      registry,
      featureSources(contents),
      { sources, tracking: await Tracking.beside(registry) },
      options,
    );
  }

  private constructor(
    readonly registry: string,
    private readonly allSources: FeatureSource[],
    { sources, tracking }: Required<Pick<Recorded, 'sources' | 'tracking'>>,
    options: VerifierOptions,
  ) {
    const { missing, names, mayRunPrograms } = options;
    const chosen = options.chosenFiles?.(sources);
    this.recorded = { folder: dirname(registry), sources, tracking, chosenFile: (source) => chosen?.get(source) };
    const store = new OriginalsStore({ ...this.recorded, mayRunPrograms });
    const missingFrom = !missing ? undefined : names ? 'all' : 'used';
    this.request = { sources, originalsOf: (source) => store.of(source), missingFrom };
  }

  /** How to open and check a file, or data with no path, given what the user has said of it. */
  optionsFor<Given extends OpenOptions & Allowance>(path: string | undefined, given: Given): Given {
    const { format, remark, tracked } = readingOf(path ?? '', path === undefined ? undefined : this.recorded, given);
    if (remark) given.warn(remark);
    const mistake = tracked && mistakeIn(tracked, this.allSources);
    if (mistake) throw mistake;
    if (tracked && (given.tolerance ?? given.valueDecimals) !== undefined) {
      given.warn(`it is tracked, so only what ${TRACKING_FILE} records is allowed; track it again to allow more`);
    }
    return { ...given, ...format, ...expectationsOf(this.recorded.sources), tracked };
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

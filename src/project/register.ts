import { dirname, relative, resolve, sep } from 'node:path';
import { STANDARD_INPUT, fileChecksum } from '../base/chunks';
import { InputError, type Warn, inFile } from '../base/errors';
import { inSlices } from '../base/pacing';
import { formatCount, plural } from '../base/plain-text';
import type { Input } from '../features/input';
import { describeReading } from '../formats/describe';
import { readingMark } from '../formats/earlier';
import { openInputs } from '../formats/open';
import { type FormatOptions, type OpenOptions, formatOptionsIn } from '../formats/options';
import {
  type MadeSource,
  type MakeOptions,
  checkNamedFields,
  makeSource,
  makeValueSource,
  warnOfRepeatedIds,
} from '../registry/make-source';
import {
  type FeatureSource,
  type Registry,
  SignedSourceError,
  type Source,
  SourceExistsError,
  type SourceFile,
  type ValueEntry,
  expectationsOf,
  findSource,
  nounFor,
  withSource,
} from '../registry/source';
import { loadRegistry, updateRegistry } from '../registry/storage';
import { type Addition, type Turnover, addToSource, turnoverBetween } from '../registry/update-source';
import { describeRuleChanges, namedFields } from '../signature/rules';
import type { Entry } from '../signature/signer';

/** Where something is registered. A source that is there already is changed only if `ifExists` says how. */
export interface Destination {
  registry: string;
  source: string;
  ifExists?: 'replace' | 'add';
  /** Changing a signed source costs it its signature, and is refused without this. */
  dropSignature?: boolean;
}

export interface RegisterInputOptions extends Omit<MakeOptions, 'like'> {
  warn: Warn;
  /** Refuse an input with invalid features, which are otherwise left out. */
  strict?: boolean;
  /** When adding: entries that the input's features are new versions of, beside those that have their ids. */
  supersedes?: Entry[];
}

export type RegisterFileOptions = RegisterInputOptions & OpenOptions;

/** What registering did. */
export interface Registration extends MadeSource {
  /** A line that says how the input was read. */
  reading: string;
  /** Where a source was replaced or added to. */
  turnover?: Turnover;
  ruleChanges: string[];
  superseded: number;
}

/** Several files are read as one data set, as the pages of a service's reply are. */
export async function registerFile(
  path: string | string[],
  to: Destination,
  options: RegisterFileOptions,
): Promise<Registration> {
  const paths = [path].flat();
  return register(to, options, paths.length === 1 ? paths[0] : undefined, async (like) => {
    const expected = like ? expectationsOf([like]) : { expectedFields: namedFields(options.rules) };
    const input = await openInputs(paths, { ...options, ...expected });
    const files: SourceFile[] = [];
    for (const each of paths.filter((name) => name !== STANDARD_INPUT)) {
      files.push(sourceFile(to.registry, each, options, await fileChecksum(each)));
    }
    return { input, files };
  });
}

/** Registers text that is not a file as saved, such as a selection. `file` is where its originals can be found. */
export async function registerInput(
  input: Input,
  to: Destination,
  options: RegisterInputOptions & { file?: SourceFile },
): Promise<Registration> {
  return register(to, options, options.file?.path, () =>
    Promise.resolve({ input, files: options.file ? [options.file] : [] }),
  );
}

export async function registerValues(values: ValueEntry[], to: Destination): Promise<void> {
  await updateRegistry(to.registry, (registry) => {
    const existing = sourceToAddTo(registry, to, 'values');
    const source = makeValueSource(to.source, [...(existing?.values ?? []), ...values]);
    return withSource(registry, { ...existing, ...source });
  });
}

export function sourceFile(registry: string, path: string, format: FormatOptions = {}, sha256?: string): SourceFile {
  // Windows has a prefix for long paths, across which `relative` sees two drives.
  const plain = (given: string): string => resolve(given).replace(/^\\\\\?\\(?=[a-z]:)/i, '');
  const fromRegistry = relative(dirname(plain(registry)), plain(path)).replaceAll(sep, '/');
  return { path: fromRegistry, ...(sha256 && { sha256 }), ...formatOptionsIn(format) };
}

async function register(
  to: Destination,
  options: RegisterInputOptions,
  name: string | undefined,
  open: (like: FeatureSource | undefined) => Promise<{ input: Input; files: SourceFile[] }>,
): Promise<Registration> {
  // Asked before the long work as well as after it, when another process may have got there first.
  const like = sourceToAddTo(await loadRegistry(to.registry), to, 'features');
  let made: MadeSource;
  let reading: string;
  try {
    const { input, files } = await open(like);
    made = await makeSource(to.source, input, { ...options, like });
    const marks = { ...(made.isNested && { nested: true }), ...readingMark(input) };
    const [file, ...moreFiles] = files.map((each) => ({ ...each, ...marks }));
    Object.assign(made.source, { file, moreFiles: moreFiles.length > 0 ? moreFiles : undefined });
    reading = describeReading(input, { crs: made.source.crs, hasGeometry: nounFor(made.source) === 'feature' });
    if (made.source.entries.count === 0) throw made.skipped[0] ?? new InputError('there are no features to register');
    if (options.strict) refuseSkipped(made);
    if (!like) checkNamedFields(made, options.warn);
  } catch (error) {
    throw name === undefined ? error : inFile(name, error);
  }
  let before: Source | undefined;
  let addition: Addition = { source: made.source, superseded: 0, lookAlikes: 0 };
  await updateRegistry(to.registry, async (registry) => {
    const existing = sourceToAddTo(registry, to, 'features');
    before = findSource(registry, to.source);
    if (existing) addition = await inSlices(addToSource(existing, made.source, options.supersedes));
    return withSource(registry, addition.source);
  });
  const { source, superseded, lookAlikes } = addition;
  if (like) warnOfRepeatedIds(source, options.warn);
  if (lookAlikes > 0) options.warn(lookAlikeWarning(lookAlikes));
  if (before?.kind !== 'features') return { ...made, source, reading, superseded, ruleChanges: [] };
  const turnover = await inSlices(turnoverBetween(before, source));
  return {
    ...made,
    source,
    reading,
    superseded,
    turnover,
    ruleChanges: describeRuleChanges(before.rules, source.rules),
  };
}

/** What was left out, and what the source has gained and lost. Each is a phrase. */
export function describeOutcome({
  source,
  features,
  skipped,
  turnover,
  ruleChanges,
  superseded,
}: Registration): string[] {
  const entries = (count: number): string => plural(count, 'entry', 'entries');
  const remarks: string[] = [];
  if (skipped.length > 0) {
    remarks.push(`left out as invalid: ${formatCount(skipped.length)} of ${plural(features, nounFor(source))}`);
  }
  if (turnover) remarks.push(`${entries(turnover.came)} came and ${entries(turnover.went)} went`);
  if (superseded > 0) remarks.push(`replaced the earlier version of ${plural(superseded, nounFor(source))}`);
  if (ruleChanges.length > 0) remarks.push(`rules changed: ${ruleChanges.join('; ')}`);
  return remarks;
}

function refuseSkipped({ skipped, features, source }: MadeSource): void {
  if (skipped.length === 0) return;
  const invalid = `${formatCount(skipped.length)} of ${plural(features, nounFor(source))} invalid`;
  throw new InputError(`${skipped[0].reason}; with ${invalid}, nothing was registered`, skipped[0].place);
}

function lookAlikeWarning(count: number): string {
  const found = `${plural(count, 'entry', 'entries')} may be an earlier version of what was added, and will still match`;
  return `${found}; with no id field that cannot be told, so replace the source to be rid of them`;
}

function sourceToAddTo<Kind extends Source['kind']>(
  registry: Registry,
  { source: name, ifExists, dropSignature }: Destination,
  kind: Kind,
): (Source & { kind: Kind }) | undefined {
  if (name.trim() === '') throw new InputError('a source needs a name');
  const existing = findSource(registry, name);
  if (!existing) return undefined;
  if (!ifExists) throw new SourceExistsError(`there is already a source named ${JSON.stringify(name)}`);
  if (existing.signature !== undefined && !dropSignature) {
    throw new SignedSourceError(`the source ${JSON.stringify(name)} has a signature, which it would lose`);
  }
  if (ifExists === 'replace') return undefined;
  if (existing.kind !== kind) {
    throw new InputError(`the source ${JSON.stringify(name)} holds ${existing.kind}, not ${kind}`);
  }
  return { ...existing, signature: undefined } as Source & { kind: Kind };
}

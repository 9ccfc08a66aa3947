import { InputError, type Warn } from '../base/errors';
import { atOnce, inSlices } from '../base/pacing';
import { isSameCrs } from '../crs/names';
import { invalidError } from '../features/cause';
import type { Input } from '../features/input';
import { Pipeline, type PipelineOptions } from '../features/pipeline';
import { compareText } from '../json/canonical';
import { type Schema, fieldPlanner } from '../signature/field-plan';
import { type Rules, completeRules, fieldFilter, sortedNames } from '../signature/rules';
import { Entries } from './entries';
import { EntriesJob, type FieldsSeen, addFields } from './entries-job';
import { digestOf, entryLines } from './entry-lines';
import type { FeatureSource, ValueEntry, ValueSource } from './source';

export interface MakeOptions extends PipelineOptions {
  rules?: Partial<Rules>;
  /** The source that this one is to be added to, whose rules and types it takes. */
  like?: FeatureSource;
}

export interface MadeSource {
  source: FeatureSource;
  /** How many features were read. Repeats share an entry, and an empty feature gets none. */
  features: number;
  /** The invalid features, which have no entry. */
  skipped: InputError[];
  /** Whether the input was one plain record with GeoJSON features inside, as an API's reply is. */
  isWrapper: boolean;
}

/** Signs every feature of an input. Throws an `InputError` if any of its text is not JSON. */
export async function makeSource(name: string, input: Input, options: MakeOptions = {}): Promise<MadeSource> {
  const { like } = options;
  const isUntyped = input.translated?.untyped === true;
  const rules = completeRules({ ...options.rules, ...(isUntyped && !like && { coerce: true }) }, like?.rules);
  const job = new EntriesJob({ kind: 'entries', rules, cellTypes: isUntyped ? like?.types : undefined });
  const pipeline = new Pipeline(input, job, options);

  const parts: Entries[] = [];
  const fields: FieldsSeen = new Map();
  const skipped: InputError[] = [];
  let features = 0;
  let hasWrapper = false;
  for await (const { batch, origin } of pipeline.pieces()) {
    for (const invalid of batch.invalid) {
      const error = invalidError(input, invalid, origin, features);
      if (invalid.cause.breaks !== 'feature') throw error;
      skipped.push(error);
    }
    parts.push(new Entries(batch.entries));
    addFields(fields, batch.fields);
    features += batch.features;
    hasWrapper ||= batch.startsWithWrapper;
  }
  const source = { kind: 'features', name, rules, crs: pipeline.crs, ...schemaOf(fields, rules) } as const;
  const entries = await inSlices(sealed(parts), options.signal);
  return { source: { ...source, ...entries }, features, skipped, isWrapper: hasWrapper && features === 1 };
}

/** A source with the entries of another as well. Throws an `InputError` unless they were made alike. */
export function* addEntries(source: FeatureSource, more: FeatureSource): Generator<void, FeatureSource> {
  const name = JSON.stringify(source.name);
  if (JSON.stringify(completeRules(source.rules)) !== JSON.stringify(completeRules(more.rules))) {
    throw new InputError(`what is added to the source ${name} must follow its rules; replace it to change them`);
  }
  if (!isSameCrs(source.crs, more.crs)) {
    throw new InputError(`the source ${name} is in ${source.crs}, and what is added to it is in ${more.crs}`);
  }
  refuseRenamedFields(source, more);
  const fields: FieldsSeen = new Map();
  for (const { fields: counted, ignored, types } of [source, more]) {
    addFields(
      fields,
      [...counted, ...ignored].map((field) => [field, Object.hasOwn(types, field) ? types[field] : undefined]),
    );
  }
  const entries = yield* sealed([source.entries, more.entries]);
  return { ...source, ...schemaOf(fields, source.rules), file: source.file ?? more.file, ...entries };
}

export function makeValueSource(name: string, entries: ValueEntry[]): ValueSource {
  const byLine = new Map(entries.map((entry) => [JSON.stringify(entry), entry]));
  const values = [...byLine.keys()].sort(compareText).map((line) => byLine.get(line)!);
  return { kind: 'values', name, values, digest: atOnce(digestOf(entryLines(values))) };
}

/** Where `name` is picked, an export's `NAME` would join the ignored fields, and any value in it would match. */
function refuseRenamedFields(source: FeatureSource, { fields, ignored }: FeatureSource): void {
  const names = [...ignored, ...fields];
  for (const { name, isHashed, own, renamed } of fieldPlanner(source.rules, source)(names).places) {
    const member = renamed.find((index) => index < ignored.length);
    if (!isHashed || own !== undefined || member === undefined) continue;
    const [theirs, ours] = [names[member], name].map((field) => JSON.stringify(field));
    throw new InputError(
      `what is added has the field ${theirs} for the source's ${ours}; rename it, or it would not count`,
    );
  }
}

function* sealed(parts: Entries[]): Generator<void, Pick<FeatureSource, 'entries' | 'digest'>> {
  const unsorted = yield* new Entries().addAll(parts);
  const entries = yield* unsorted.sorted();
  return { entries, digest: yield* digestOf(entryLines(entries)) };
}

function schemaOf(seen: FieldsSeen, rules: Rules): Schema {
  const names = sortedNames(seen.keys());
  const counts = fieldFilter(rules);
  const typed = names.flatMap((name) => {
    const type = seen.get(name) ?? 'text';
    return type === 'text' ? [] : [[name, type] as const];
  });
  return {
    fields: names.filter(counts),
    ignored: names.filter((name) => !counts(name)),
    types: Object.fromEntries(typed),
  };
}

/** A mistyped name in `pick` would leave the intended field unchecked, and so let changed features match. */
export function checkNamedFields({ source: { rules, fields, ignored, entries } }: MadeSource, warn: Warn): void {
  const names = [...fields, ...ignored];
  const noSuch = (name: string): string =>
    `no feature has the field ${JSON.stringify(name)}; the fields are ${names.join(', ') || 'none'}`;
  const needed = [...(rules.pick ?? [])];
  if (rules.idField !== null && entries.columns.ids.length === 0) needed.push(rules.idField);
  const absent = needed.find((name) => !names.includes(name));
  if (absent !== undefined) throw new InputError(noSuch(absent));
  for (const name of rules.omit) if (!names.includes(name)) warn(noSuch(name));
}

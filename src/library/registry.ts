import { dirname } from 'node:path';
import { InputError } from '../base/errors';
import { checkOptions } from '../base/options';
import { conversionLines, remarksIn } from '../changes/converted/summary';
import type { DiffRow } from '../changes/diff/comparison';
import type { DataSet } from '../changes/diff/data-set';
import { OriginalsStore } from '../changes/originals/originals-store';
import { startCheck, warningsAbout } from '../project/check';
import { startComparison } from '../project/compare';
import { registerFile, registerInput } from '../project/register';
import { registryFor, removeFrom, sourcesToCheck } from '../project/sources';
import { type Source, entryCount, expectationsOf } from '../registry/source';
import { loadRegistry } from '../registry/storage';
import { placeForPrograms } from '../reports/diff';
import type { CheckedFeature } from '../verdicts/file-check';
import { statusForPrograms } from '../verdicts/status';
import {
  DIFF_OPTIONS,
  REGISTER_OPTIONS,
  REGISTRY_OPTIONS,
  VERIFY_OPTIONS,
  inData,
  openData,
  openOptions,
  problemIn,
} from './data';
import type {
  Change,
  ConvertedVerdict,
  ConvertedVerifyOptions,
  Data,
  DiffOptions,
  RegisterOptions,
  Registered,
  RegistryOptions,
  SourceInfo,
  Verdict,
  VerifyOptions,
} from './types';

/** Records features as authoritative. */
export async function register(data: Data, options: RegisterOptions): Promise<Registered> {
  if (typeof options?.source !== 'string') throw new InputError('a source needs a name');
  checkOptions(options, REGISTER_OPTIONS, 'register');
  const to = { ...options, registry: pathOf(options, data) };
  const how = { ...options, ...openOptions(options) };
  const made =
    typeof data === 'string' ? registerFile(data, to, how) : registerInput(await openData(data, options), to, how);
  const { source, skipped, turnover, ruleChanges, superseded } = await made;
  const changes = turnover && { changes: { ...turnover, superseded, rules: ruleChanges } };
  return { source: infoOf(source), skipped: skipped.map(problemIn), ...changes };
}

/** Each feature's verdict, in order, with the status `converted` for those that agree with their originals. */
export function verify(data: Data, options: ConvertedVerifyOptions): AsyncGenerator<ConvertedVerdict>;
/** Each feature's verdict, in order. */
export function verify(data: Data, options?: VerifyOptions): AsyncGenerator<Verdict>;
export async function* verify(
  data: Data,
  options: Partial<ConvertedVerifyOptions> = {},
): AsyncGenerator<ConvertedVerdict> {
  checkOptions(options, VERIFY_OPTIONS, 'verify');
  const registry = pathOf(options, data);
  const how = openOptions(options);
  const sources = await sourcesToCheck(registry, { ...how, names: options.sources });
  const chosen = new Map(Object.entries(options.originals ?? {}));
  const store = new OriginalsStore({ ...how, folder: dirname(registry), chosenFile: ({ name }) => chosen.get(name) });
  try {
    const input = await openData(data, options, expectationsOf(sources));
    const request = { ...options, ...how, sources, keepsSignatures: true };
    const { check, file } = startCheck('', input, { ...request, originalsOf: (source) => store.of(source) });
    let isTold = false;
    for await (const features of check.features()) {
      if (file.summary && !isTold) options.onConversion?.(conversionLines(file.summary));
      isTold = true;
      yield* features.map(verdictFrom);
    }
    for (const warning of [...warningsAbout(file), ...remarksIn(file.summary)]) how.warn(warning);
  } catch (error) {
    throw inData(data, error);
  }
}

/** What became of each feature between two data sets: the new one's in order, and then those that were removed. */
export async function* diff(old: Data, now: Data, options: DiffOptions = {}): AsyncGenerator<Change> {
  checkOptions(options, DIFF_OPTIONS, 'diff');
  const dataSet = (data: Data, name: string): DataSet => ({
    name: typeof data === 'string' ? data : name,
    options: openOptions(options),
    open: (expectedFields) => openData(data, options, { expectedFields }),
  });
  const comparison = await startComparison(dataSet(old, 'old'), dataSet(now, 'new'), options);
  if (comparison.summary) options.onConversion?.(conversionLines(comparison.summary));
  for (const remark of remarksIn(comparison.summary)) options.onWarning?.(remark);
  for await (const rows of comparison.rows()) yield* rows.map(changeFrom);
}

export async function listSources(options: RegistryOptions = {}): Promise<SourceInfo[]> {
  checkOptions(options, REGISTRY_OPTIONS, 'listSources');
  return (await loadRegistry(pathOf(options))).sources.map(infoOf);
}

export async function removeSource(name: string, options: RegistryOptions = {}): Promise<void> {
  checkOptions(options, REGISTRY_OPTIONS, 'removeSource');
  await removeFrom(pathOf(options), name);
}

function verdictFrom({ index, place, verdict, source, signature, notes, problem }: CheckedFeature): ConvertedVerdict {
  const { id = null, geometry = null, properties = null } = signature ?? {};
  const { line = null, column = null } = place;
  const status = statusForPrograms(verdict.status);
  const result: ConvertedVerdict = {
    index,
    line,
    column,
    id,
    status,
    source: source?.name ?? null,
    geometry,
    properties,
    notes,
  };
  if (verdict.status === 'blank') result.blank = true;
  if (verdict.detail?.allowed) result.allowed = verdict.detail.allowed;
  if (problem) result.problem = problemIn(problem);
  return result;
}

function changeFrom({ outcome, label, old, new: now, differences, notes, allowed, cause }: DiffRow): Change {
  const change: Change = {
    status: outcome,
    label: label(),
    old: placeForPrograms(old),
    new: placeForPrograms(now),
    differences,
    notes,
  };
  if (allowed) change.allowed = allowed;
  if (cause !== undefined) change.problem = problemIn(new InputError(cause, now ?? old));
  return change;
}

function pathOf({ registry, onWarning }: VerifyOptions, data?: Data): string {
  return registry ?? registryFor(typeof data === 'string' ? data : undefined, onWarning);
}

function infoOf(source: Source): SourceInfo {
  const info = { name: source.name, kind: source.kind, count: entryCount(source), digest: source.digest };
  return source.kind === 'features' ? { ...info, fields: source.fields, rules: source.rules, crs: source.crs } : info;
}

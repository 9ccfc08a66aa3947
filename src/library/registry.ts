import { InputError } from '../base/errors';
import { checkOptions } from '../base/options';
import { registerFile, registerInput } from '../project/register';
import { registryFor, removeFrom, sourcesToCheck } from '../project/sources';
import { type Source, entryCount, knownFields } from '../registry/source';
import { loadRegistry } from '../registry/storage';
import { FileCheck } from '../verdicts/file-check';
import { type SignatureStatus, statusForPrograms } from '../verdicts/status';
import { REGISTER_OPTIONS, REGISTRY_OPTIONS, VERIFY_OPTIONS, inData, openData, openOptions, problemIn } from './data';
import type { Data, RegisterOptions, Registered, RegistryOptions, SourceInfo, Verdict, VerifyOptions } from './types';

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

/** Each feature's verdict, in order. */
export async function* verify(data: Data, options: VerifyOptions = {}): AsyncGenerator<Verdict> {
  checkOptions(options, VERIFY_OPTIONS, 'verify');
  const sources = await sourcesToCheck(pathOf(options, data), { ...openOptions(options), names: options.sources });
  try {
    const input = await openData(data, options, knownFields(...sources));
    for await (const features of new FileCheck(input, sources, {
      ...options,
      warn: options.onWarning,
      keepsSignatures: true,
    }).features()) {
      for (const { index, place, verdict, source, signature, notes, problem } of features) {
        const { id = null, geometry = null, properties = null } = signature ?? {};
        const { line = null, column = null } = place;
        const result = {
          index,
          line,
          column,
          id,
          status: statusForPrograms(verdict.status) as SignatureStatus,
          ...(verdict.status === 'blank' && { blank: true as const }),
          source: source?.name ?? null,
          geometry,
          properties,
          notes,
        };
        yield problem ? { ...result, problem: problemIn(problem) } : result;
      }
    }
  } catch (error) {
    throw inData(data, error);
  }
}

export async function listSources(options: RegistryOptions = {}): Promise<SourceInfo[]> {
  checkOptions(options, REGISTRY_OPTIONS, 'listSources');
  return (await loadRegistry(pathOf(options))).sources.map(infoOf);
}

export async function removeSource(name: string, options: RegistryOptions = {}): Promise<void> {
  checkOptions(options, REGISTRY_OPTIONS, 'removeSource');
  await removeFrom(pathOf(options), name);
}

function pathOf({ registry, onWarning }: VerifyOptions, data?: Data): string {
  return registry ?? registryFor(typeof data === 'string' ? data : undefined, onWarning);
}

function infoOf(source: Source): SourceInfo {
  const info = { name: source.name, kind: source.kind, count: entryCount(source), digest: source.digest };
  return source.kind === 'features' ? { ...info, fields: source.fields, rules: source.rules, crs: source.crs } : info;
}

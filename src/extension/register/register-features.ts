import type * as vscode from 'vscode';
import { fileChecksum } from '../../base/chunks';
import { InputError, inFile } from '../../base/errors';
import { plural } from '../../base/plain-text';
import { JsonAnalysis } from '../../documents/json-analysis';
import { indexesBetween } from '../../documents/marks';
import { textInput } from '../../documents/text';
import type { Input } from '../../features/input';
import type { PipelineOptions } from '../../features/pipeline';
import { type Destination, describeOutcome, registerInput, sourceFile } from '../../project/register';
import { makeSource } from '../../registry/make-source';
import { type SourceFile, findSource, knownFields, nounFor } from '../../registry/source';
import { type Rules, completeRules, namedFields } from '../../signature/rules';
import type { DiskCheck } from '../checks/disk-check';
import { DocumentCheck } from '../checks/document-check';
import { openDocument, openFile } from '../checks/inputs';
import { setContext } from '../commands';
import { describeError, inform, sentence, warn } from '../messages';
import { withProgress } from '../progress';
import type { FolderRegistry } from '../registries';
import { type DestinationQuestion, pickDestination, withConsent } from './pick-destination';
import { pickRules } from './pick-rules';

/** Asks for a source, and for rules if the user wants to choose them, and registers. */
export async function askAndRegister(
  subject: Registrable,
  registry: FolderRegistry,
  question: Omit<DestinationQuestion, 'kind'>,
): Promise<void> {
  const destination = await pickDestination(registry, { ...question, kind: 'features' });
  const existing = findSource(registry.contents, destination.source);
  // A source that is replaced keeps its rules, unless the user changes them.
  let rules = existing?.kind === 'features' ? existing.rules : undefined;
  if (destination.wantsRules) rules = await pickRules(rules ?? completeRules(), await fieldsOf(subject));
  await registerFeatures(subject, registry, destination, rules);
}

export async function registerFeatures(
  subject: Registrable,
  registry: FolderRegistry,
  destination: Destination,
  rules?: Partial<Rules>,
): Promise<void> {
  const name = `"${destination.source}"`;
  const existing = findSource(registry.contents, destination.source);
  const consented = await withConsent(registry, destination);
  const registration = await withProgress(`Registering ${name}`, async (work) => {
    const file = await subject.file(registry.path);
    const options = { ...subject.where, ...work, rules, file, warn: (warning: string) => void warn(warning) };
    const added = destination.ifExists === 'add' && existing?.kind === 'features' ? knownFields(existing) : undefined;
    return registerInput(await subject.open(added ?? namedFields(rules)), consented, options);
  });
  await registry.reload();
  const { source, features, skipped } = registration;
  setContext('hasTried.register', true);
  const count = plural(features - skipped.length, nounFor(source));
  const registered = `Registered ${count}${subject.isAsSaved ? ', as saved,' : ''} as ${name} in ${registry.name}.`;
  const summary = [registered, ...describeOutcome(registration).map(sentence)].join(' ');
  if (skipped.length === 0) void inform(summary);
  else void warn(`${summary} The first invalid one is at ${describeError(inFile(subject.uri.fsPath, skipped[0]))}`);
}

async function fieldsOf(subject: Registrable): Promise<string[]> {
  const options = { ...subject.where, rules: { precision: 'exact' } } as const;
  const { source } = await withProgress('Reading the fields', async (work) =>
    makeSource('', await subject.open(), { ...options, ...work }),
  );
  return source.fields;
}

/** Features to register. They may be read twice: for their fields, and to sign them. */
export interface Registrable {
  uri: vscode.Uri;
  where: Pick<PipelineOptions, 'at' | 'nested' | 'crs'>;
  /** Whether it leaves out edits that are not saved. */
  isAsSaved?: boolean;
  open(expectedFields?: string[]): Promise<Input>;
  /** What to record, in the registry at this path, about where the originals are. */
  file(registry: string): Promise<SourceFile | undefined>;
}

export function wholeFile(check: DocumentCheck | DiskCheck): Registrable {
  const { uri, format, analysis } = check;
  const document = check instanceof DocumentCheck ? check.document : undefined;
  const isSaved = uri.scheme === 'file' && !document?.isDirty;
  // Where the editor has guessed UTF-8 it may have guessed wrong, and the bytes on disk still have every accent.
  const encoding = !document || document.encoding.startsWith('utf') ? format.encoding : document.encoding;
  const open = !document || isSaved ? openFile(uri.fsPath) : openDocument(document);
  const json = analysis instanceof JsonAnalysis ? analysis : undefined;
  const at = json?.pointer;
  const options = {
    ...check.openOptions(),
    encoding,
    warn: (warning: string) => void warn(`${check.name}: ${warning}`),
  };
  return {
    uri,
    where: { at, crs: format.crs, nested: json ? at === undefined && json.isNested : true },
    isAsSaved: check.isAsSaved,
    open: (expectedFields) => open({ ...options, expectedFields }),
    async file(registry) {
      if (uri.scheme !== 'file') return undefined;
      const checksum = isSaved ? await fileChecksum(uri.fsPath) : undefined;
      return sourceFile(registry, uri.fsPath, { ...format, at, encoding }, checksum);
    },
  };
}

/** The features that the selections touch, or that the cursors are in. */
export function selectedFeatures(
  { uri, document, analysis }: DocumentCheck,
  selections: readonly vscode.Selection[],
): Registrable {
  const touched = (range: vscode.Range): number[] =>
    analysis ? indexesBetween(analysis, document.offsetAt(range.start), document.offsetAt(range.end)) : [];
  const indexes = [...new Set(selections.flatMap(touched))];
  if (!analysis || indexes.length === 0) throw new InputError('select the features to register first');
  for (const index of indexes) {
    const cause = analysis.verdict(index).detail?.cause;
    if (!cause) continue;
    const line = document.positionAt(analysis.table.start(index) + cause.within.offset).line + 1;
    throw new InputError(`a selected feature is invalid: ${cause.reason}`, { file: uri.fsPath, line });
  }
  const at = analysis instanceof JsonAnalysis ? analysis.pointer : undefined;
  const lines = indexes.map((index) => analysis.textOf(index)).join(',\n');
  const input = (): Input => ({
    ...textInput(`[${lines}]`),
    translated: { format: 'GeoJSON', crs: analysis.crs, untyped: analysis.checker.options.isUntyped === true },
  });
  return {
    uri,
    where: {},
    open: () => Promise.resolve(input()),
    file: (registry) => Promise.resolve(uri.scheme === 'file' ? sourceFile(registry, uri.fsPath, { at }) : undefined),
  };
}

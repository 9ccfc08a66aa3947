import { inFile } from '../../json/input-error';
import { plural } from '../../json/plain-text';
import { makeSource } from '../../registry/make-source';
import { type Destination, registerInput } from '../../registry/register';
import { findSource, knownFields } from '../../registry/source';
import { type Rules, completeRules, namedFields } from '../../signature/rules';
import { describeError, inform, warn } from '../messages';
import { withProgress } from '../progress';
import type { FolderRegistry } from '../registries';
import { type DestinationQuestion, pickDestination, withConsent } from './pick-destination';
import { pickRules } from './pick-rules';
import type { Subject } from './subject';

/** Asks for a source, and for rules if the user wants to choose them, and registers. */
export async function askAndRegister(
  subject: Subject,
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
  subject: Subject,
  registry: FolderRegistry,
  destination: Destination,
  rules?: Partial<Rules>,
): Promise<void> {
  const name = `"${destination.source}"`;
  const existing = findSource(registry.contents, destination.source);
  const consented = await withConsent(registry, destination);
  const { features, skipped } = await withProgress(`Registering ${name}`, async (work) => {
    const file = await subject.file(registry.path);
    const options = { ...subject.where, ...work, rules, file, warn: (warning: string) => void warn(warning) };
    const added = destination.ifExists === 'add' && existing?.kind === 'features' ? knownFields(existing) : undefined;
    return registerInput(await subject.open(added ?? namedFields(rules)), consented, options);
  });
  await registry.reload();
  const registered = `Registered ${plural(features - skipped.length, 'feature')} as ${name}.`;
  if (skipped.length === 0) return void inform(registered);
  const first = describeError(inFile(subject.uri.fsPath, skipped[0]));
  void warn(`${registered} Left out ${plural(skipped.length, 'invalid feature')}, the first at ${first}`);
}

async function fieldsOf(subject: Subject): Promise<string[]> {
  const options = { ...subject.where, rules: { precision: 'exact' } } as const;
  const { source } = await withProgress('Reading the fields', async (work) =>
    makeSource('', await subject.open(), { ...options, ...work }),
  );
  return source.fields;
}

import { dirname, relative, resolve, sep } from 'node:path';
import { STANDARD_INPUT, fileChecksum } from '../base/chunks';
import { InputError, type Warn, inFile } from '../base/errors';
import { inSlices } from '../base/pacing';
import type { Input } from '../features/input';
import { openInput } from '../formats/open';
import { type FormatOptions, type OpenOptions, formatOptionsIn } from '../formats/options';
import {
  type MadeSource,
  type MakeOptions,
  addEntries,
  checkNamedFields,
  makeSource,
  makeValueSource,
} from '../registry/make-source';
import {
  type FeatureSource,
  type Registry,
  SignedSourceError,
  type Source,
  SourceExistsError,
  type SourceFile,
  type ValueEntry,
  findSource,
  knownFields,
  withSource,
} from '../registry/source';
import { loadRegistry, updateRegistry } from '../registry/storage';
import { namedFields } from '../signature/rules';

/** Where something is registered. A source that is there already is changed only if `ifExists` says how. */
export interface Destination {
  registry: string;
  source: string;
  ifExists?: 'replace' | 'add';
  /** Changing a signed source costs it its signature, and is refused without this. */
  dropSignature?: boolean;
}

export type RegisterFileOptions = Omit<MakeOptions, 'like'> & OpenOptions;

const WRAPPER_WARNING =
  'it was read as one plain record; for the GeoJSON inside it, give the pointer to that, as in --at /data/result';

export async function registerFile(path: string, to: Destination, options: RegisterFileOptions): Promise<MadeSource> {
  return register(to, options, path, async (like) => ({
    input: await openInput(path, { ...options, expectedFields: like ? knownFields(like) : namedFields(options.rules) }),
    file: path === STANDARD_INPUT ? undefined : sourceFile(to.registry, path, options, await fileChecksum(path)),
  }));
}

/** Registers text that is not a file as saved, such as a selection. `file` is where its originals can be found. */
export async function registerInput(
  input: Input,
  to: Destination,
  options: Omit<MakeOptions, 'like'> & { file?: SourceFile; warn: Warn },
): Promise<MadeSource> {
  return register(to, options, options.file?.path, () => Promise.resolve({ input, file: options.file }));
}

export async function registerValues(values: ValueEntry[], to: Destination): Promise<void> {
  await updateRegistry(to.registry, (registry) => {
    const existing = sourceToAddTo(registry, to, 'values');
    const source = makeValueSource(to.source, [...(existing?.values ?? []), ...values]);
    return withSource(registry, { ...existing, ...source });
  });
}

export function sourceFile(registry: string, path: string, format: FormatOptions = {}, sha256?: string): SourceFile {
  const fromRegistry = relative(dirname(resolve(registry)), resolve(path)).replaceAll(sep, '/');
  return { path: fromRegistry, ...(sha256 && { sha256 }), ...formatOptionsIn(format) };
}

async function register(
  to: Destination,
  options: Omit<MakeOptions, 'like'> & { warn: Warn },
  name: string | undefined,
  open: (like: FeatureSource | undefined) => Promise<{ input: Input; file?: SourceFile }>,
): Promise<MadeSource> {
  // Asked before the long work as well as after it, when another process may have got there first.
  const like = sourceToAddTo(await loadRegistry(to.registry), to, 'features');
  let made: MadeSource;
  try {
    const { input, file } = await open(like);
    made = await makeSource(to.source, input, { ...options, like });
    made.source.file = file;
    if (made.source.entries.count === 0) throw made.skipped[0] ?? new InputError('there are no features to register');
    if (made.isWrapper) options.warn(WRAPPER_WARNING);
    if (!like) checkNamedFields(made, options.warn);
  } catch (error) {
    throw name === undefined ? error : inFile(name, error);
  }
  let { source } = made;
  await updateRegistry(to.registry, async (registry) => {
    const existing = sourceToAddTo(registry, to, 'features');
    source = existing ? await inSlices(addEntries(existing, made.source)) : made.source;
    return withSource(registry, source);
  });
  return { ...made, source };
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

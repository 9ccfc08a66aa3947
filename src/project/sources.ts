import { dirname, relative, resolve } from 'node:path';
import { STANDARD_INPUT } from '../base/chunks';
import { InputError, type Warn } from '../base/errors';
import { shellWord } from '../base/shell';
import { REGISTRY_FILE, findRegistry } from '../registry/location';
import { type FeatureSource, type Registry, featureSources, sourceNamed } from '../registry/source';
import { loadRegistry } from '../registry/storage';
import { describeSigning } from '../trust/describe';
import { readKeys } from '../trust/keys';
import { type Signing, type SigningOptions, checkSignings } from '../trust/signing';

/**
 * The registry for a program that has a working folder: the nearest at or above that, else the nearest to the file
 * that it is given, else a new one there. The editor has no such folder, and always takes the nearest to the file.
 */
export function registryFor(file?: string, warn?: Warn): string {
  const ofFolder = findRegistry(process.cwd());
  const ofFile = file === undefined || file === STANDARD_INPUT ? undefined : findRegistry(dirname(resolve(file)));
  if (ofFolder && ofFile && ofFolder !== ofFile) {
    const [used, nearer] = [ofFolder, ofFile].map((path) => relative('', path));
    warn?.(
      `${used} was used, but the file has a nearer registry, which the editor uses: --registry ${shellWord(nearer)}`,
    );
  }
  return ofFolder ?? ofFile ?? resolve(REGISTRY_FILE);
}

/** Which of a registry's sources a check is to count. */
export interface SourceChoice {
  /** The default is all. */
  names?: string[];
  /** A public key or an allowed-signers file. Only the sources that it signed count. */
  signer?: string;
  mayRunPrograms: boolean;
  warn?: Warn;
}

/** A registry as read, and what its signatures show. */
export interface OpenRegistry {
  contents: Registry;
  signings: Map<string, Signing>;
  /** The error for each source that was edited after it was signed, by its name. Nothing may match such a source. */
  voided: Map<string, InputError>;
}

/** Throws an `InputError` if the registry is damaged. */
export async function openRegistry(file: string, options: SigningOptions): Promise<OpenRegistry> {
  return withSignings(await loadRegistry(file), file, options);
}

/** The sources that verdicts may rest on. Throws an `InputError` if there are none, or one of them is void. */
export async function sourcesToCheck(
  file: string,
  choice: SourceChoice,
  registry?: Registry,
): Promise<FeatureSource[]> {
  const { names, signer, mayRunPrograms } = choice;
  const sources = sourcesNamed(registry ?? (await loadRegistry(file)), names, file);
  const keys = signer === undefined ? undefined : await readKeys(signer);
  const { signings, voided } = await withSignings({ sources }, file, { mayRunPrograms, keys });
  for (const error of voided.values()) throw error;
  for (const [name, signing] of signings) {
    const source = `the source ${JSON.stringify(name)}`;
    if (signing.state === 'unchecked') {
      if (keys) throw new InputError(`${source} is ${describeSigning(signing)}`, { file });
      choice.warn?.(`${source} is ${describeSigning(signing)}`);
    } else if (keys && names && signing.state !== 'trusted') {
      throw new InputError(`${source} has no valid signature from ${signer}`, { file });
    }
  }
  const counted = sources.filter(({ name }) => !keys || signings.get(name)?.state === 'trusted');
  if (counted.length > 0) return counted;
  throw new InputError(`no source has a valid signature from ${signer}`, { file });
}

async function withSignings(contents: Registry, file: string, options: SigningOptions): Promise<OpenRegistry> {
  const signings = await checkSignings(contents, options);
  const voided = new Map<string, InputError>();
  for (const [name, { state }] of signings) {
    const reason = `the source ${JSON.stringify(name)} was changed after signing; restore it, import it again or remove it`;
    if (state === 'void') voided.set(name, new InputError(reason, { file }));
  }
  return { contents, signings, voided };
}

/** The sources of features that have these names, or all of them. Throws an `InputError` if that is none. */
function sourcesNamed(registry: Registry, names: string[] | undefined, file: string): FeatureSource[] {
  const named = names?.map((name) => sourceNamed(registry, name));
  const sources = featureSources(registry).filter((source) => named?.includes(source) ?? true);
  if (sources.length > 0) return sources;
  throw new InputError('there are no registered features to check against; run "fingerprint register"', { file });
}

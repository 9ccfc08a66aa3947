import type { Command } from 'commander';
import { InputError } from '../json/input-error';
import { describeSigning } from '../registry/describe';
import { readKeys } from '../registry/signing/keys';
import { checkSignings, voidSources } from '../registry/signing/signing';
import { type FeatureSource, sourcesToCheckIn } from '../registry/source';
import { loadRegistry } from '../registry/storage';
import { type RegistryFlag, addRegistryFlag, registryPath } from './registry-flag';

/** The flags that choose which sources a check counts. */
export interface SourceFlags extends RegistryFlag {
  source?: string[];
  signer?: string;
}

export function addSourceFlags(command: Command): Command {
  const repeated = (name: string, names: string[] = []): string[] => [...names, name];
  return addRegistryFlag(command)
    .option('--source <name>', 'check against this source only; may be repeated', repeated)
    .option('--signer <file>', 'count only sources signed with this public key, or one in this allowed-signers file');
}

export async function sourcesToCheck(flags: SourceFlags): Promise<FeatureSource[]> {
  const file = registryPath(flags);
  return bySigner(sourcesToCheckIn(await loadRegistry(file), flags.source, file), flags, file);
}

async function bySigner(sources: FeatureSource[], flags: SourceFlags, file: string): Promise<FeatureSource[]> {
  const keys = flags.signer === undefined ? undefined : await readKeys(flags.signer);
  const signings = await checkSignings({ sources }, { mayRunPrograms: true, keys });
  for (const error of voidSources(signings, file).values()) throw error;
  for (const [name, signing] of signings) {
    const source = `the source ${JSON.stringify(name)}`;
    if (!keys || signing.state === 'trusted') continue;
    if (signing.state === 'unchecked') throw new InputError(`${source} is ${describeSigning(signing)}`, { file });
    if (flags.source) throw new InputError(`${source} has no valid signature from ${flags.signer}`, { file });
  }
  const counted = sources.filter(({ name }) => !keys || signings.get(name)?.state === 'trusted');
  if (counted.length > 0) return counted;
  throw new InputError(`no source has a valid signature from ${flags.signer}`, { file });
}

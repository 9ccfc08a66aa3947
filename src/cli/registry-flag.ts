import { relative } from 'node:path';
import type { Command } from 'commander';
import { registryFor } from '../project/sources';
import { REGISTRY_FILE } from '../registry/location';
import { warnAbout } from './terminal';

export interface RegistryFlag {
  registry?: string;
}

export function addRegistryFlag(command: Command): Command {
  return command.option('--registry <path>', `the registry (default: the nearest ${REGISTRY_FILE} at or above here)`);
}

/** Relative to the working folder, so that messages are short. */
export function registryPath({ registry }: RegistryFlag, file?: string): string {
  return registry ?? relative('', registryFor(file, warnAbout(file)));
}

import { relative } from 'node:path';
import type { Command } from 'commander';
import { REGISTRY_FILE, findRegistry } from '../registry/location';

export interface RegistryFlag {
  registry?: string;
}

export function addRegistryFlag(command: Command): Command {
  return command.option('--registry <path>', `the registry (default: the nearest ${REGISTRY_FILE} at or above here)`);
}

/** Relative to the working folder, so that messages are short. */
export function registryPath({ registry }: RegistryFlag): string {
  return registry ?? relative('', findRegistry(process.cwd()));
}

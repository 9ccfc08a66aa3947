import type { Command } from 'commander';
import { openRegistry } from '../../project/sources';
import { describeName, describeSource } from '../../trust/describe';
import { examples } from '../arguments';
import { type RegistryFlag, addRegistryFlag, registryPath } from '../registry-flag';
import { printError, printLines } from '../terminal';

export function define(program: Command): void {
  const command = program
    .command('sources')
    .description('list the sources in the registry')
    .addHelpText('after', examples('sources'))
    .action(listSources);
  addRegistryFlag(command);
}

async function listSources(flags: RegistryFlag): Promise<void> {
  const path = registryPath(flags);
  const { contents, signings } = await openRegistry(path, { mayRunPrograms: true });
  const { sources } = contents;
  if (sources.length === 0) return printError(`${path}: nothing is registered`);

  await printLines(
    sources.flatMap((source) => [
      describeName(source),
      ...describeSource(source, signings.get(source.name)).map(([label, text]) => `  ${`${label}:`.padEnd(9)}${text}`),
    ]),
  );
}

import type { Command } from 'commander';
import { removeSourceFrom } from '../../project/source-change';
import { examples } from '../arguments';
import { type RegistryFlag, addRegistryFlag, registryPath } from '../registry-flag';
import { printLines } from '../terminal';

export function define(program: Command): void {
  const command = program
    .command('remove')
    .description('remove a source from the registry')
    .argument('<name>', "the source's name")
    .addHelpText('after', examples('remove salem'))
    .action(remove);
  addRegistryFlag(command);
}

async function remove(name: string, flags: RegistryFlag): Promise<void> {
  const path = registryPath(flags);
  await removeSourceFrom(path, name);
  await printLines([`Removed ${JSON.stringify(name)} from ${path}`]);
}

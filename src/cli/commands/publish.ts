import type { Command } from 'commander';
import { publishSource, sealPath } from '../../trust/publish';
import { examples } from '../arguments';
import { type RegistryFlag, addRegistryFlag, registryPath } from '../registry-flag';
import { printLines } from '../terminal';

interface PublishFlags extends RegistryFlag {
  key: string;
  out: string;
}

export function define(program: Command): void {
  const command = program
    .command('publish')
    .description('write one source as a signed file that others can import')
    .argument('<name>', "the source's name")
    .requiredOption('--key <file>', 'an SSH private key, or a public one whose private half is in an agent')
    .requiredOption('--out <file>', 'where to write it; its signature goes beside it, with .sig added')
    .addHelpText('after', examples('publish salem --key ~/.ssh/id_ed25519 --out salem.fingerprints.jsonl'))
    .action(publish);
  addRegistryFlag(command);
}

async function publish(source: string, flags: PublishFlags): Promise<void> {
  const { key, out } = flags;
  const fingerprint = await publishSource({ registry: registryPath(flags), source, key, out });
  await printLines([`Published ${JSON.stringify(source)} as ${out} and ${sealPath(out)}, with the key ${fingerprint}`]);
}

import type { Command } from 'commander';
import { mergeFiles } from '../../registry/merge/merge';
import { examples } from '../arguments';
import { Exit, printError, setExit } from '../terminal';

const HELP = `${examples('merge base.jsonl ours.jsonl theirs.jsonl')}

To have git use it, run "fingerprint git-setup".`;

export function define(program: Command): void {
  program
    .command('merge')
    .description('merge two versions of a registry, as a git merge driver')
    .argument('<base>', 'the version that both came from')
    .argument('<ours>', 'our version, which the result replaces')
    .argument('<theirs>', 'their version')
    .addHelpText('after', HELP)
    .action(merge);
}

async function merge(base: string, ours: string, theirs: string): Promise<void> {
  const conflicts = await mergeFiles({ base, ours, theirs });
  if (conflicts.length > 0) setExit(Exit.Differences);
  for (const conflict of conflicts) printError(`fingerprint: conflict in ${conflict}`);
}

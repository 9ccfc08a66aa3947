import { join, relative } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/errors';
import { ATTRIBUTES_FILE, setUpGit } from '../../project/git-setup';
import { REGISTRY_FILE } from '../../registry/location';
import { examples } from '../arguments';
import { printLines } from '../terminal';

export function define(program: Command): void {
  program
    .command('git-setup')
    .description('have git compare data files by feature, and merge the registry')
    .addHelpText('after', examples('git-setup'))
    .action(gitSetup);
}

async function gitSetup(): Promise<void> {
  const setup = await setUpGit(process.cwd(), { node: process.execPath, script: join(__dirname, 'cli.js') });
  const attributes = relative('', join(setup.root, ATTRIBUTES_FILE));
  if (!setup.mergesRegistry) {
    throw new InputError(
      `git still does not merge ${REGISTRY_FILE} with our driver; look for another "merge" attribute for it, ` +
        `below ours in ${attributes}, in a subfolder's ${ATTRIBUTES_FILE} or in .git/info/attributes`,
    );
  }
  await printLines([
    setup.hasNewSettings ? 'Set up the diff and merge drivers in this clone.' : 'This clone is set up already.',
    ...(setup.hasNewAttributes ? [`Wrote ${attributes}: commit it, and run this command in every other clone.`] : []),
    ...listed('For the formats that it compares, it overrules these lines of yours:', setup.diffLines.above),
    ...listed('These lines of yours take precedence:', setup.diffLines.below),
    ...(setup.hasNewSettings ? ['For a patch, use "git diff --no-ext-diff --no-textconv --binary".'] : []),
  ]);
}

function listed(heading: string, lines: string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map((line) => `  ${line}`)] : [];
}

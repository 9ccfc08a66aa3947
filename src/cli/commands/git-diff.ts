import type { Command } from 'commander';
import { InputError } from '../../base/errors';
import { formatOptionsIn } from '../../formats/options';
import { diffVersions } from '../../project/git-diff';
import type { Version } from '../../project/git-version';
import { type InputFlags, addInputFlags } from '../input-flags';
import { type RuleFlags, addRuleFlags, rulesIn } from '../rule-flags';
import { printLines, write } from '../terminal';

/** The mode that git gives for a file that is not there. */
const ABSENT = '.';
/** `git apply` skips what it does not know, and would leave this file's edits out. It refuses a hunk with no file. */
const NO_PATCH = '@@ -0,0 +0,0 @@ by feature; for a patch, use --no-ext-diff --no-textconv --binary';

export function define(program: Command): void {
  const command = program
    .command('git-diff', { hidden: true })
    .description("compare two versions of a file by feature, as git's diff driver")
    .usage('[options] -- <what git passes>')
    .allowExcessArguments()
    .action((flags: RuleFlags & InputFlags) => gitDiff(command.args, flags));
  addInputFlags(addRuleFlags(command));
}

/** Git passes seven arguments, two more for a file that was renamed or copied, and one alone for a file in conflict. */
async function gitDiff(args: string[], flags: RuleFlags & InputFlags): Promise<void> {
  if (args.length === 1) return printLines([`* Unmerged path ${args[0]}`]);
  if (args.length < 7) throw new InputError('git-diff is for git to run; to compare two files, use "fingerprint diff"');
  const [name, oldPath, , oldMode, newPath, , newMode, newName = name, header = ''] = args;
  await printLines([
    `diff --fingerprint a/${name} b/${newName}`,
    ...modeLines(oldMode, newMode),
    ...header.split('\n').filter((line) => /^(rename|copy) /.test(line)),
    NO_PATCH,
  ]);
  const versions = { old: version(name, oldPath, oldMode), now: version(newName, newPath, newMode) };
  await diffVersions(versions, { rules: rulesIn(flags), format: formatOptionsIn(flags), write });
}

function version(name: string, path: string, mode: string): Version {
  return mode === ABSENT ? { name } : { name, path };
}

function modeLines(old: string, now: string): string[] {
  if (old === ABSENT) return ['new file'];
  if (now === ABSENT) return ['deleted file'];
  return old === now ? [] : [`old mode ${old}`, `new mode ${now}`];
}

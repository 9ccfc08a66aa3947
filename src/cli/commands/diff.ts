import { type Command, Option } from 'commander';
import { STANDARD_INPUT } from '../../formats/file-chunks';
import { openInput } from '../../formats/open';
import { InputError } from '../../json/input-error';
import { otherCrsMessage } from '../../verify/diagnosis/other-crs';
import { Comparison } from '../../verify/diff/comparison';
import type { DataSet } from '../../verify/diff/data-set';
import { DiffReport } from '../../verify/diff/diff-report';
import { examples } from '../arguments';
import { type InputFlags, addInputFlags, readOptions } from '../input-flags';
import { type RuleFlags, addRuleFlags, rulesIn } from '../rule-flags';
import { Exit, setExit, warnAbout, write } from '../terminal';

interface Flags extends RuleFlags, InputFlags {
  strict?: boolean;
  format: 'text' | 'jsonl';
}

export function define(program: Command): void {
  const command = program
    .command('diff')
    .description('list the features that were changed, added and removed between two files')
    .argument('<old>', 'a file of features or records, or - for standard input')
    .argument('<new>', 'another')
    .option('--strict', 'count what a match forgives, such as a new field, as a difference')
    .addOption(new Option('--format <format>', 'how to report').choices(['text', 'jsonl']).default('text'))
    .addHelpText('after', examples('diff official.geojson mashup.geojson --id-field ref'))
    .action(diff);
  addInputFlags(addRuleFlags(command));
}

async function diff(old: string, now: string, flags: Flags): Promise<void> {
  if (old === STANDARD_INPUT && now === STANDARD_INPUT) throw new InputError('only one file can be standard input');
  const comparison = await Comparison.of(dataSet(old, flags), dataSet(now, flags), rulesIn(flags));
  const report = new DiffReport({ old, new: now }, flags.format, flags.strict);
  for await (const rows of comparison.rows()) {
    const text = report.rows(rows);
    if (report.differs) setExit(Exit.Differences);
    await write(text);
  }
  if (flags.format === 'text') await write(report.summary());
  const otherCrs = otherCrsMessage(now, comparison.analysis, flags.layer);
  if (otherCrs) warnAbout(now)(otherCrs);
}

function dataSet(name: string, flags: Flags): DataSet {
  const options = readOptions(name, flags);
  return { name, options, open: (expectedFields) => openInput(name, { ...options, expectedFields }) };
}

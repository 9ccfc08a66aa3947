import { type Command, Option } from 'commander';
import { inFile } from '../../base/errors';
import { openInput } from '../../formats/open';
import { ByteWriter } from '../../json/bytes';
import { SIGNATURES_CSV_HEADER, signaturesAsCsv, signaturesAsJsonLines } from '../../reports/signatures';
import { namedFields } from '../../signature/rules';
import { signInput } from '../../verdicts/sign-input';
import { examples } from '../arguments';
import { type InputFlags, addInputFlags, readOptions } from '../input-flags';
import { type RuleFlags, addRuleFlags, rulesIn } from '../rule-flags';
import { Exit, setExit, warnAbout, write } from '../terminal';

interface SignaturesFlags extends RuleFlags, InputFlags {
  format: 'jsonl' | 'csv';
}

export function define(program: Command): void {
  const command = program
    .command('signatures')
    .description("print each feature's geometry and properties hashes")
    .argument('<file>', 'a file of features or records, or - for standard input')
    .addOption(new Option('--format <format>', 'how to print them').choices(['jsonl', 'csv']).default('jsonl'))
    .addHelpText('after', examples('signatures official.geojson --id-field ref --format csv'))
    .action(printSignatures);
  addInputFlags(addRuleFlags(command));
}

async function printSignatures(file: string, flags: SignaturesFlags): Promise<void> {
  const rules = rulesIn(flags);
  const options = { ...readOptions(file, flags), rules, expectedFields: namedFields(rules) };
  const isCsv = flags.format === 'csv';
  const out = new ByteWriter();
  let count = 0;
  try {
    for await (const signed of signInput(await openInput(file, options), options)) {
      if (isCsv && count === 0 && signed.ids.length > 0) await write(SIGNATURES_CSV_HEADER);
      count += signed.ids.length;
      await write(isCsv ? signaturesAsCsv(signed) : signaturesAsJsonLines(signed, out));
      for (const { error } of signed.invalid) warnAbout(file, error.place)(`invalid feature: ${error.reason}`);
      if (signed.invalid.length > 0) setExit(Exit.Differences);
    }
  } catch (error) {
    throw inFile(file, error);
  }
  if (count > 0) return;
  warnAbout(file)('there are no features in it');
  setExit(Exit.Differences);
}

import { type Command, Option } from 'commander';
import { InputError, inFile } from '../../base/errors';
import type { Allowance } from '../../changes/converted/seek';
import { remarksIn } from '../../changes/converted/summary';
import { openInput } from '../../formats/open';
import { reportFile } from '../../project/check';
import { Verifier } from '../../project/verifier';
import { CsvReport } from '../../reports/csv';
import { GeoJsonReport } from '../../reports/geojson';
import { jsonlReport } from '../../reports/jsonl';
import type { Report } from '../../reports/report';
import { SarifReport } from '../../reports/sarif';
import { TextReport, missingLines } from '../../reports/text';
import { adviceFor } from '../advice';
import { examples } from '../arguments';
import { type InputFlags, addInputFlags, readOptions } from '../input-flags';
import { registryPath } from '../registry-flag';
import { addAllowanceFlags, allowanceIn } from '../rule-flags';
import { type OriginalFlag, type SourceFlags, addOriginalFlag, addSourceFlags, chosenFiles } from '../source-flags';
import { Exit, printError, setExit, warnAbout, write } from '../terminal';

const REPORTS = {
  text: (isStrict) => new TextReport(isStrict),
  jsonl: () => jsonlReport,
  csv: () => new CsvReport(),
  geojson: () => new GeoJsonReport(),
  sarif: (isStrict) => new SarifReport(isStrict),
} satisfies Record<string, (isStrict: boolean) => Report>;

interface VerifyFlags extends Allowance, InputFlags, SourceFlags, OriginalFlag {
  strict?: boolean;
  missing?: boolean;
  format: keyof typeof REPORTS;
}

export function define(program: Command): void {
  const command = program
    .command('verify')
    .description("check which of a file's features are still the authority's")
    .argument('<file...>', 'files of features or records, or - for standard input')
    .option('--strict', 'count a match with a note, or a converted feature, as a difference')
    .option('--missing', "list the source's features that a file lacks, and count them as differences")
    .addOption(new Option('--format <format>', 'how to report').choices(Object.keys(REPORTS)).default('text'))
    .addHelpText(
      'after',
      examples(
        'verify mashup.geojson --missing',
        'verify web.geojson --converted',
        'verify mashup.geojson --format geojson',
      ),
    )
    .action(verify);
  addInputFlags(addOriginalFlag(addSourceFlags(addAllowanceFlags(command))));
}

async function verify(files: string[], flags: VerifyFlags): Promise<void> {
  if (flags.format === 'geojson' && files.length > 1) throw new InputError('--format geojson takes one file at a time');
  const registries = files.map((file) => registryPath(flags, file));
  const verifiers = new Map<string, Verifier>();
  for (const registry of new Set(registries)) verifiers.set(registry, await verifierFor(registry, flags));
  const report: Report = REPORTS[flags.format](flags.strict === true);
  const failures: string[] = [];
  for (const [i, file] of files.entries()) {
    try {
      await verifyFile(file, files.slice(i + 1), verifiers.get(registries[i])!, report, flags);
    } catch (thrown) {
      const error = inFile(file, thrown);
      if (!(error instanceof InputError)) throw error;
      failures.push(error.message);
      printError(error.message);
      setExit(Exit.Failed);
    }
  }
  await write(report.end?.(failures) ?? '');
}

function verifierFor(registry: string, flags: VerifyFlags): Promise<Verifier> {
  return Verifier.of(registry, {
    names: flags.source,
    signer: flags.signer,
    missing: flags.missing,
    chosenFiles: (sources) => chosenFiles(flags, sources),
    mayRunPrograms: true,
    warn: warnAbout(registry),
  });
}

async function verifyFile(
  file: string,
  later: string[],
  verifier: Verifier,
  report: Report,
  flags: VerifyFlags,
): Promise<void> {
  const options = verifier.openOptions(file, readOptions(file, flags));
  const { missing, file: reported } = await reportFile(file, await openInput(file, options), report, {
    ...options,
    ...verifier.request,
    ...allowanceIn(flags),
    advice: adviceFor(verifier.recorded, flags),
    isStrict: flags.strict,
    narrow: verifier.narrowFor(file, later),
    onDifference: () => setExit(Exit.Differences),
    write,
  });
  if (!report.missing) missing.flatMap((some) => missingLines(some, file)).forEach(printError);
  if (!report.namesConversion) for (const remark of remarksIn(reported.summary)) options.warn(remark);
}

import { dirname } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, inFile } from '../../base/errors';
import { remarksIn } from '../../changes/converted/summary';
import { OriginalsStore } from '../../changes/originals/originals-store';
import { openInput } from '../../formats/open';
import { type AllowanceOptions, type ReportOptions, reportFile } from '../../project/check';
import { sourcesToCheck } from '../../project/sources';
import { type FeatureSource, expectationsOf } from '../../registry/source';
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

interface VerifyFlags extends AllowanceOptions, InputFlags, SourceFlags, OriginalFlag {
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
  const checks = new Map<string, ReportOptions>();
  for (const registry of new Set(registries)) checks.set(registry, await optionsFor(registry, flags));
  const report: Report = REPORTS[flags.format](flags.strict === true);
  const failures: string[] = [];
  for (const [i, file] of files.entries()) {
    try {
      await verifyFile(file, report, flags, checks.get(registries[i])!);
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

async function optionsFor(registry: string, flags: VerifyFlags): Promise<ReportOptions> {
  const choice = { names: flags.source, signer: flags.signer, mayRunPrograms: true, warn: warnAbout(registry) };
  const sources = await sourcesToCheck(registry, choice);
  const chosen = chosenFiles(flags, sources);
  const chosenFile = (source: FeatureSource): string | undefined => chosen.get(source);
  const store = new OriginalsStore({ folder: dirname(registry), mayRunPrograms: true, chosenFile });
  return {
    sources,
    originalsOf: (source) => store.of(source),
    advice: adviceFor(registry, flags, chosenFile),
    missingFrom: !flags.missing ? undefined : flags.source ? 'all' : 'used',
    isStrict: flags.strict,
    ...allowanceIn(flags),
    onDifference: () => setExit(Exit.Differences),
    write,
  };
}

async function verifyFile(file: string, report: Report, flags: VerifyFlags, shared: ReportOptions): Promise<void> {
  const options = { ...readOptions(file, flags), ...expectationsOf(shared.sources) };
  const input = await openInput(file, options);
  const { missing, file: reported } = await reportFile(file, input, report, { ...options, ...shared });
  if (!report.missing) missing.flatMap((some) => missingLines(some, file)).forEach(printError);
  if (!report.countsConverted) for (const remark of remarksIn(reported.summary)) options.warn(remark);
}

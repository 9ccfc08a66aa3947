import type { Allowance } from '../changes/converted/seek';
import { remarksIn } from '../changes/converted/summary';
import { openInput } from '../formats/open';
import { reportFile } from '../project/check';
import { Verifier } from '../project/verifier';
import type { Report } from '../reports/report';
import { missingLines } from '../reports/text';
import { adviceFor } from './advice';
import { type InputFlags, readOptions } from './input-flags';
import { allowanceIn } from './rule-flags';
import { type OriginalFlag, type SourceFlags, chosenFiles } from './source-flags';
import { Exit, printError, setExit, warnAbout, write } from './terminal';

export interface CheckFlags extends Allowance, InputFlags, SourceFlags, OriginalFlag {
  strict?: boolean;
  missing?: boolean;
}

export function verifierFor(registry: string, flags: CheckFlags): Promise<Verifier> {
  return Verifier.of(registry, {
    names: flags.source,
    signer: flags.signer,
    missing: flags.missing,
    chosenFiles: (sources) => chosenFiles(flags, sources),
    mayRunPrograms: true,
    warn: warnAbout(registry),
  });
}

/** `later` are the files that are still to come in this run. */
export async function verifyFile(
  file: string,
  later: string[],
  verifier: Verifier,
  report: Report,
  flags: CheckFlags,
  onDifference = (): void => setExit(Exit.Differences),
): Promise<void> {
  const options = verifier.optionsFor(file, { ...readOptions(file, flags), ...allowanceIn(flags) });
  const { missing, file: reported } = await reportFile(file, await openInput(file, options), report, {
    ...options,
    ...verifier.request,
    advice: adviceFor(verifier.recorded, flags),
    isStrict: flags.strict,
    narrow: verifier.narrowFor(file, later),
    onDifference,
    write,
  });
  if (!report.missing) missing.flatMap((some) => missingLines(some, file)).forEach(printError);
  if (!report.namesConversion) for (const { message } of reported.shortfalls) printError(`${file}: ${message}`);
  if (!report.namesConversion) for (const remark of remarksIn(reported.summary, 'command line')) options.warn(remark);
}

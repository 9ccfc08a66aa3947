import { printable } from '../../base/plain-text';
import { isSameCrs } from '../../crs/names';
import { NEEDS_CRS } from '../../features/pipeline';
import type { Rejudger } from '../../verdicts/analysis';
import type { Ledger } from '../../verdicts/ledger';
import { failingCount } from '../../verdicts/status';
import { Conversions } from '../converted/conversions';

interface CheckedFile {
  crs: string;
  ledger: Ledger;
  needsCrs?: boolean;
  namesNoCrs?: boolean;
  rejudger?: Rejudger;
}

/**
 * What to say of a file with failures that is in another coordinate system than a source that it has features of, or
 * than every source. Nothing if it was reprojected to be compared.
 */
export function crsTrouble(file: CheckedFile): string | undefined {
  const { crs, ledger } = file;
  const conversions = Conversions.of(file);
  if (failingCount(ledger) === 0 || conversions?.all.some(({ geometry }) => geometry)) return undefined;
  if (file.needsCrs) return NEEDS_CRS;
  const differing = ledger.sources.filter((source) => !isSameCrs(crs, source.crs));
  const used = ledger.usedSources().find((source) => differing.includes(source));
  const source = used ?? (differing.length === ledger.sources.length ? differing.at(0) : undefined);
  if (!source) return undefined;
  const own = file.namesNoCrs ? 'names no coordinate system' : `is in ${crs}`;
  const remedy = conversions
    ? 'none could be reprojected and set against an original, so check that --crs names the right one'
    : "--converted reprojects, given the source's original and two systems that are known, and --crs names the right one";
  return printable(
    `the file ${own} and the source ${JSON.stringify(source.name)} is in ${source.crs}, so only equal numbers match; ${remedy}`,
  );
}

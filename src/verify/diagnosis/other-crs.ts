import { crsDifferenceMessage, isSameCrs } from '../../formats/crs';
import type { Ledger } from '../ledger';

/** What to say of a file in another coordinate system than a source that it has features of, or than every source. */
export function otherCrsMessage(
  file: string,
  { crs, ledger }: { crs: string; ledger: Ledger },
  layer?: string,
): string | undefined {
  const differing = ledger.sources.filter((source) => !isSameCrs(crs, source.crs));
  const used = ledger.usedSources().find((source) => differing.includes(source));
  const source = used ?? (differing.length === ledger.sources.length ? differing.at(0) : undefined);
  return source && crsDifferenceMessage({ file, fileCrs: crs, source: source.name, sourceCrs: source.crs, layer });
}

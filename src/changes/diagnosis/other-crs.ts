import { basename } from 'node:path';
import { printable } from '../../base/plain-text';
import { shellWord } from '../../base/shell';
import { DEFAULT_CRS, isSameCrs } from '../../crs/names';
import { withoutExtension } from '../../formats/extensions';
import type { Ledger } from '../../verdicts/ledger';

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

export interface CrsDifference {
  file: string;
  fileCrs: string;
  source: string;
  sourceCrs: string;
  /** The layer that was read, in a file that has several. */
  layer?: string;
}

/** What to say, once, of a file that is in another coordinate system than a source. */
export function crsDifferenceMessage({ file, fileCrs, source, sourceCrs, layer }: CrsDifference): string {
  const hasCode = (crs: string): boolean => /^\w+:\w+$/.test(crs);
  const converted = `${withoutExtension(basename(file))}-converted.gpkg`;
  // A file that names no system, such as CSV, is taken for the default, which GDAL has to be told.
  const from = fileCrs === DEFAULT_CRS ? ['-s_srs', fileCrs] : [];
  const to = ['-t_srs', hasCode(sourceCrs) ? sourceCrs : 'SOURCE.prj'];
  const paths = [converted, file].map((path) => (path.startsWith('-') ? `./${path}` : path));
  const command = ['ogr2ogr', ...from, ...to, ...paths, ...(layer === undefined ? [] : [layer])].map(shellWord);
  return printable(
    `the file is in ${fileCrs} and the source ${JSON.stringify(source)} is in ${sourceCrs}; nothing is reprojected, ` +
      `so only equal numbers match. To convert it: ${command.join(' ')}`,
  );
}

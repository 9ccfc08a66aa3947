import { spawn } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { InputError, type Warn, errorCode } from '../base/errors';
import { printable, shorten } from '../base/plain-text';
import { crsOfWkt } from '../crs/names';
import type { Input } from '../features/input';
import { collect } from '../json/decode';
import { type JsonValue, parse, toText, toValue } from '../json/parse';
import { chooseLayer } from './layers';
import { inChunks } from './lines';
import type { OpenOptions } from './options';
import { checkedText } from './text';
import { shortestFloat } from './values';

const NOT_BUILT_IN = 'this is not a format that is built in';
const INSTALL =
  `${NOT_BUILT_IN}, and GDAL's programs, which read the others, are not on the PATH; install GDAL ` +
  '(apt install gdal-bin, brew install gdal, or OSGeo4W on Windows), or export the data as a GeoPackage';
/** GDAL drops up to three digits where it sees a run of zeros or nines, and a double needs seventeen. */
const DIGITS = 25;
const LONGEST_COMPLAINT = 400;
/** A sheet's first row is its header even if every cell is text, and GML fetches no schema. The user's own settings win. */
const SETTINGS = {
  OGR_XLSX_HEADERS: 'FORCE',
  OGR_XLS_HEADERS: 'FORCE',
  OGR_ODS_HEADERS: 'FORCE',
  GML_DOWNLOAD_WFS_SCHEMA: 'NO',
  GML_DOWNLOAD_SCHEMA: 'NO',
};
/** GML is otherwise given a new file beside it. The `@` lets other formats pass over the option. */
const WRITING_NOTHING = ['-oo', '@WRITE_GFS=NO'];

/** Reads any other format through GDAL. `locate` gives GDAL's own name for something within the file. */
export async function openWithGdal(
  path: string | undefined,
  options: OpenOptions,
  locate: (path: string) => string = resolve,
): Promise<Input> {
  if (path === undefined) {
    throw new InputError(`${NOT_BUILT_IN}, and GDAL needs a file of its own; unpack or save it first`);
  }
  if (!options.mayRunPrograms) throw new InputError(`${NOT_BUILT_IN}, and GDAL is run only in a trusted workspace`);
  // An absolute path can be neither an option nor a database's connection string.
  const dataset = [...WRITING_NOTHING, locate(path)];
  const summary = await collect(
    run('ogrinfo', ['-ro', '-so', '-al', '-nocount', '-noextent', '-nomd', ...dataset], () => {}),
  );
  const reports = String(summary).replaceAll('\r\n', '\n').split('\nLayer name: ').slice(1);
  const layers = reports.map((report) => report.split('\n', 1)[0]);
  const layer = chooseLayer(layers, options.layer);
  const report = reports[layers.indexOf(layer)];

  // GDAL's GeoJSONSeq would reproject to WGS 84, as its GeoJSON does only under RFC7946=YES.
  const output = ['-f', 'GeoJSON', '-lco', `SIGNIFICANT_FIGURES=${DIGITS}`, '-lco', 'WRITE_NON_FINITE_VALUES=YES'];
  const text = run('ogr2ogr', [...output, '/vsistdout/', ...dataset, ...selecting(layer)], options.warn);
  const floats = [...report.matchAll(/^(.*): Real\(Float32\)/gm)].map((match) => match[1]);
  const crs = crsOfWkt(/^(?:Layer )?SRS WKT.*\n(.*(?:\n .*)*)/m.exec(report)?.[1] ?? '');
  const format = /using driver `(.*)' successful/.exec(String(summary))?.[1] ?? 'GDAL';
  return { chunks: inChunks(featureLines(text, floats)), translated: { format, crs, untyped: false } };
}

/** A layer's name comes from the file, and must not be read as an option. */
function selecting(layer: string): string[] {
  if (!layer.startsWith('-')) return [layer];
  return ['-dialect', 'OGRSQL', '-sql', `SELECT * FROM "${layer.replace(/["\\]/g, '\\$&')}"`];
}

/** GDAL writes each feature of a collection on a line of its own. */
async function* featureLines(chunks: AsyncIterable<Buffer>, floats: string[]): AsyncGenerator<string> {
  let unfinished = '';
  let isInList = false;
  for await (const text of checkedText(chunks)) {
    const lines = text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (isInList && line.startsWith('{')) yield withShortFloats(line.slice(0, line.lastIndexOf('}') + 1), floats);
      else isInList ||= line.startsWith('"features"');
    }
  }
  if (!isInList) throw new InputError('GDAL wrote something other than a list of features');
}

function withShortFloats(line: string, floats: string[]): string {
  if (floats.length === 0) return line;
  const feature = toValue(parse(line)) as { properties: Record<string, JsonValue> };
  for (const name of floats) {
    const value = feature.properties[name];
    if (typeof value === 'number') feature.properties[name] = shortestFloat(value);
  }
  return toText(feature);
}

/** What a program prints. It is run with no shell, and ended if the reader stops early. */
async function* run(program: string, args: string[], warn: Warn): AsyncGenerator<Buffer> {
  // Windows looks for a program in the working folder first, and that folder may have come with the data.
  const cwd = dirname(process.execPath);
  const env = { ...SETTINGS, ...process.env };
  const child = spawn(program, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'], windowsHide: true });
  const ended = new Promise<number | null | Error>((settle) => child.on('error', settle).on('close', settle));
  const complaints = collect(child.stderr).then(String, () => '');
  try {
    yield* child.stdout as AsyncIterable<Buffer>;
    const outcome = await ended;
    if (errorCode(outcome) === 'ENOENT') throw new InputError(INSTALL);
    if (outcome instanceof Error) throw new InputError(`${program} cannot be run: ${outcome.message}`);
    const lines = (await complaints).split(/\r?\n/);
    const tidy = (line: string): string => printable(shorten(line.replace(/^\w+ \d+: /, ''), LONGEST_COMPLAINT));
    // GDAL may report that a file is cut short and still end as if all were well.
    const error = lines.find((line) => line.startsWith('ERROR'));
    if (error !== undefined) throw new InputError(`GDAL cannot read it: ${tidy(error)}`);
    if (outcome !== 0) throw new InputError(`${NOT_BUILT_IN}, nor one that GDAL can read; is it damaged or cut short?`);
    const warning = lines.find((line) => line.startsWith('Warning'));
    if (warning !== undefined) warn(`GDAL says: ${tidy(warning)}`);
  } finally {
    child.kill();
  }
}

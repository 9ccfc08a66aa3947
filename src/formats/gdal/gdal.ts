import { resolve } from 'node:path';
import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import type { Input } from '../../features/input';
import { collect } from '../../json/decode';
import { type JsonValue, parse, toText, toValue } from '../../json/parse';
import { MEASURES_LEFT_OUT } from '../geometry/types';
import type { OnDisk } from '../input-file';
import { chooseLayer } from '../layers';
import { inChunks } from '../lines';
import type { OpenOptions } from '../options';
import type { SheetRow } from '../tables/sheet';
import { releasing } from '../temporary';
import { checkedText } from '../text';
import { isExpected, shortestFloat } from '../values';
import { type GdalInstallation, findGdal } from './installation';
import { type LayerReport, reportsIn } from './layer-report';
import { NOT_BUILT_IN, run } from './run';

const INSTALL =
  `${NOT_BUILT_IN}, and GDAL's programs, which read the others, were not found; install GDAL ` +
  '(apt install gdal-bin, brew install gdal, or QGIS or OSGeo4W), name its folder in FINGERPRINT_GDAL, ' +
  'or export the data as a GeoPackage';
/** GDAL drops up to three digits where it sees a run of zeros or nines, and a double needs seventeen. */
const DIGITS = 25;
/** GML is otherwise given a new file beside it. The `@` lets other formats pass over the option. */
const WRITING_NOTHING = ['-oo', '@WRITE_GFS=NO'];
export const SPREADSHEETS = ['XLS', 'XLSX', 'ODS'];

export const FETCHING_NOTHING = { GML_DOWNLOAD_WFS_SCHEMA: 'NO', GML_DOWNLOAD_SCHEMA: 'NO' };
/** GML keeps `007` and its attributes, and a sheet comes as its bare cells. */
export const SETTINGS = {
  ...FETCHING_NOTHING,
  GML_ATTRIBUTES_TO_OGR_FIELDS: 'YES',
  GML_FIELDTYPES: 'ALWAYS_STRING',
  ...Object.fromEntries(SPREADSHEETS.map((driver) => [`OGR_${driver}_HEADERS`, 'DISABLE'])),
  ...Object.fromEntries(SPREADSHEETS.map((driver) => [`OGR_${driver}_FIELD_TYPES`, 'STRING'])),
};

export interface Layer extends LayerReport {
  gdal: GdalInstallation;
  driver: string;
  path: string;
}

export interface OpenLayer extends Pick<Input, 'translated'> {
  lines: AsyncIterable<string>;
}

/** How GDAL is set up, and what is made of the layer that it then finds. */
export interface GdalSteps {
  settings: Record<string, string>;
  openLayer(layer: Layer, options: OpenOptions): Promise<OpenLayer>;
}

interface Converted {
  id?: JsonValue;
  properties: Record<string, JsonValue>;
}

export function canRunGdal({ mayRunPrograms, gdalFolder }: OpenOptions): boolean {
  return mayRunPrograms && findGdal(gdalFolder) !== undefined;
}

/** Reads any other format through GDAL. `locate` is called only once it is clear that GDAL can be run. */
export async function openWithGdal(
  locate: () => Promise<OnDisk>,
  options: OpenOptions,
  steps: GdalSteps = { settings: SETTINGS, openLayer },
): Promise<Input> {
  if (!options.mayRunPrograms) throw new InputError(`${NOT_BUILT_IN}, and GDAL is run only in a trusted workspace`);
  const gdal = findGdal(options.gdalFolder);
  if (!gdal) throw new InputError(INSTALL);
  const data = await locate();
  try {
    // An absolute path can be neither an option nor a database's connection string.
    const path = resolve(data.path);
    const layer = await describeLayer(gdal, path, steps.settings, options);
    const { lines, translated } = await steps.openLayer(layer, options);
    return { chunks: releasing(inChunks(lines), () => data.release()), translated };
  } catch (error) {
    data.release();
    throw error;
  }
}

export async function describeLayer(
  found: GdalInstallation,
  path: string,
  settings: object,
  options: OpenOptions,
): Promise<Layer> {
  // The user's own settings win.
  const unset = Object.entries(settings).filter(([name]) => process.env[name] === undefined);
  const gdal = { ...found, env: { ...Object.fromEntries(unset), ...found.env } };
  const args = ['-ro', '-so', '-al', '-nocount', '-noextent', '-nomd', ...WRITING_NOTHING, path];
  const summary = String(await collect(run(gdal, 'ogrinfo', args, () => {})));
  const reports = reportsIn(summary);
  const names = reports.map(({ name }) => name);
  const driver = /using driver `(.*)' successful/.exec(summary)?.[1] ?? 'GDAL';
  return { ...reports[names.indexOf(chooseLayer(names, options.layer))], gdal, driver, path };
}

async function openLayer(layer: Layer, options: OpenOptions): Promise<OpenLayer> {
  const { name, driver, fields } = layer;
  if (SPREADSHEETS.includes(driver)) {
    const { openSheet } = await import('../tables/sheet');
    return openSheet(sheetRows(layer, options), { format: driver, layer: name }, options);
  }
  const isGml = driver === 'GML';
  if (isGml) await (await import('./gml')).warnOfUnreadGml(layer.path, layer, options);
  // GML with no schema has no types.
  return openFeatures(layer, options, isGml && [...fields.values()].every((type) => type.startsWith('String')));
}

/** Opens a layer as the features that GDAL makes of it. */
export function openFeatures(layer: Layer, options: OpenOptions, untyped = false): OpenLayer {
  const { name, driver, crs, crsDefinition, geometryTypes } = layer;
  warnOfUnreadGeometry(layer, options);
  const geometryColumns =
    geometryTypes.length === 0 ? [] : layer.geometryColumns.length > 0 ? layer.geometryColumns.slice(0, 1) : undefined;
  const translated = { format: driver, layer: name, geometryColumns, crs, crsDefinition, untyped };
  return { lines: featureLines(layer, options), translated };
}

function warnOfUnreadGeometry({ geometryColumns, geometryTypes: [type = ''] }: Layer, { warn }: OpenOptions): void {
  const [first, ...others] = geometryColumns.map(quoted);
  if (others.length > 0) warn(`only the geometry in ${first} is in a signature, and not that in ${others.join(', ')}`);
  if (type.includes('Measured')) warn(MEASURES_LEFT_OUT);
  if (/Curve|Circular|Multi Surface/.test(type)) {
    warn('if it has arcs, they are signed as the straight lines that GDAL makes of them');
  }
}

async function* featureLines(layer: Layer, options: OpenOptions): AsyncGenerator<string> {
  const { key, fields } = layer;
  const floats = [...fields.keys()].filter((name) => fields.get(name) === 'Real(Float32)');
  // As in a GeoPackage, the key is a property only where it is wanted.
  const isKeyWanted = key !== undefined && !fields.has(key) && isExpected(key, options);
  for await (const line of convertedLines(layer, options)) {
    if (floats.length === 0 && !isKeyWanted) {
      yield line;
      continue;
    }
    const feature = toValue(parse(line)) as unknown as Converted;
    for (const name of floats) {
      const value = feature.properties[name];
      if (typeof value === 'number') feature.properties[name] = shortestFloat(value);
    }
    if (isKeyWanted) feature.properties[key] = feature.id ?? null;
    yield toText({ ...feature } as JsonValue);
  }
}

async function* sheetRows(layer: Layer, options: OpenOptions): AsyncGenerator<SheetRow[]> {
  const names = [...layer.fields.keys()];
  let number = 0;
  for await (const line of convertedLines(layer, options)) {
    const { properties } = JSON.parse(line) as { properties: Record<string, string | null> };
    yield [{ number: ++number, cells: names.map((name) => String(properties[name] ?? '')) }];
  }
}

/** GDAL writes each feature of a collection on a line of its own. */
async function* convertedLines({ gdal, path, name, key }: Layer, { warn }: OpenOptions): AsyncGenerator<string> {
  // GDAL's GeoJSONSeq would reproject to WGS 84, as its GeoJSON does only under RFC7946=YES.
  const output = ['-f', 'GeoJSON', '-lco', `SIGNIFICANT_FIGURES=${DIGITS}`, '-lco', 'WRITE_NON_FINITE_VALUES=YES'];
  if (key !== undefined) output.push('-preserve_fid');
  const args = [...output, '/vsistdout/', ...WRITING_NOTHING, path, ...selecting(name)];
  let unfinished = '';
  let isInList = false;
  for await (const text of checkedText(run(gdal, 'ogr2ogr', args, warn))) {
    const lines = text.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (isInList && line.startsWith('{')) yield line.slice(0, line.lastIndexOf('}') + 1);
      else isInList ||= line.startsWith('"features"');
    }
  }
  if (!isInList) throw new InputError('GDAL wrote something other than a list of features');
}

/** A layer's name comes from the file, and must not be read as an option. */
function selecting(layer: string): string[] {
  if (!layer.startsWith('-')) return [layer];
  return ['-dialect', 'OGRSQL', '-sql', `SELECT * FROM "${layer.replace(/["\\]/g, '\\$&')}"`];
}

import { stat } from 'node:fs/promises';
import { type Peeked, STANDARD_INPUT, fileChunks, peek } from '../base/chunks';
import { InputError } from '../base/errors';
import type { Input } from '../features/input';
import { gunzip } from './archives';
import { earlierSourceOf } from './earlier';
import { extensionOf, withoutExtension } from './extensions';
import { type InputFile, fileOnDisk } from './input-file';
import { openJson } from './json/open-json';
import { LayerChoiceError } from './layers';
import type { OpenOptions } from './options';
import { HEAD_BYTES, recognise } from './recognise';
import { refuseShortDatabase } from './sqlite-header';

const MOST_WARNINGS = 20;
/** These are zip archives, but each is one data set. */
const ZIPPED_DOCUMENTS = ['xlsx', 'xlsm', 'ods', 'kmz'];

/**
 * Opens a file, a folder or standard input, of any format that we read. Bad input throws an `InputError`, here or from
 * the chunks; it is a `LayerChoiceError` where the user has to name a layer. Read the chunks, or end them early, to
 * free what is open.
 */
export async function openInput(path: string, given: OpenOptions): Promise<Input> {
  const options = { ...sayingOnce(given), earlier: earlierSourceOf(path, given.knownSources) };
  try {
    const stats = path === STANDARD_INPUT ? undefined : await stat(path);
    if (stats?.isDirectory()) {
      return await withNamedGeometry(await (await import('./datasets')).openFolder(path, options), options);
    }
    const file = stats?.isFile() ? fileOnDisk(path, stats.size) : { name: path, read: () => fileChunks(path) };
    return await withNamedGeometry(await openFile(file, options), options);
  } catch (error) {
    throw error instanceof LayerChoiceError ? new LayerChoiceError(error.layers, error.wanted, { file: path }) : error;
  }
}

/** Opens several files as one data set. */
export async function openInputs(paths: string[], options: OpenOptions): Promise<Input> {
  return paths.length === 1
    ? openInput(paths[0], options)
    : (await import('./join')).joinFiles(paths, options, openInput);
}

/** Opens bytes that have no name, as standard input is opened. */
export async function openBytes(chunks: AsyncIterable<Buffer>, options: OpenOptions): Promise<Input> {
  const once = sayingOnce(options);
  return withNamedGeometry(await openFile({ name: '', read: () => chunks }, once), once);
}

/** A table of any format that has no geometry of its own gets it from the fields that the options name. */
async function withNamedGeometry(input: Input, options: OpenOptions): Promise<Input> {
  const isBareTable = input.translated?.geometryColumns?.length === 0;
  if (!isBareTable || (options.longitude ?? options.latitude ?? options.wkt) === undefined) return input;
  return (await import('./json/records')).openRecords(input, options);
}

/** Readers warn at each feature that gives cause. The user hears each warning once, and of one misreading. */
function sayingOnce(options: OpenOptions): OpenOptions {
  const said = new Set<string>();
  let isMisreadingSaid = false;
  return {
    ...options,
    warn(message) {
      if (said.has(message) || said.size > MOST_WARNINGS) return;
      said.add(message);
      options.warn(said.size > MOST_WARNINGS ? 'there are more warnings than are shown' : message);
    },
    onMisread(source, message) {
      if (isMisreadingSaid) return;
      isMisreadingSaid = true;
      if (options.onMisread) options.onMisread(source, message);
      else options.warn(message);
    },
  };
}

/** Finds a file's format and hands it to that format's reader, which is loaded only now. */
export async function openFile(file: InputFile, options: OpenOptions): Promise<Input> {
  const start = await peek(file.read(), HEAD_BYTES);
  try {
    return { isUnpacked: file.isUnpacked, ...(await openAsRecognised(file, start, options)), fileSize: file.size };
  } catch (error) {
    await start.chunks.return?.();
    throw error;
  }
}

async function openAsRecognised(file: InputFile, start: Peeked, options: OpenOptions): Promise<Input> {
  const { head, chunks } = start;
  const format = recognise(head, extensionOf(file.name));
  // The limits on archives would multiply with each level.
  const isZippedDocument = file.archiveBytes !== undefined && ZIPPED_DOCUMENTS.includes(extensionOf(file.name));
  if ((format === 'gzip' || (format === 'zip' && !isZippedDocument)) && file.isUnpacked) {
    throw new InputError('it is an archive within an archive; unpack the outer one first');
  }
  switch (format) {
    case 'json':
      return openJson(file, chunks, options);
    case 'gzip':
      return openFile({ name: withoutGz(file.name), isUnpacked: true, read: () => gunzip(chunks) }, options);
    case 'zip':
      return (await import('./zip')).openZip(file, chunks, options);
    case 'csv':
      return (await import('./tables/csv')).openCsv(chunks, options);
    case 'kml':
      return (await import('./kml/kml')).openKml([{ read: () => chunks }], options);
    case 'gpx':
      return (await import('./gpx')).openGpx(file, chunks, options);
    case 'parquet': {
      const [{ openParquet }, { onDisk }] = await Promise.all([import('./parquet/parquet'), import('./temporary')]);
      return openParquet(await onDisk(file, chunks), options);
    }
    case 'shapefile':
      return (await import('./shapefile/shapefile')).openShapefile(file, chunks, options);
    case 'geopackage':
      return (await import('./geopackage/geopackage')).openGeoPackage(file, chunks, options);
    case 'flatgeobuf':
      return (await import('./flatgeobuf')).openFlatGeobuf(chunks, options);
    case 'sqlite':
    case 'other': {
      if (format === 'sqlite') refuseShortDatabase(head, file.size ?? Infinity);
      const [{ openWithGdal }, { onDisk }] = await Promise.all([import('./gdal/gdal'), import('./temporary')]);
      if (file.extract) await chunks.return?.();
      return openWithGdal(() => file.extract?.() ?? onDisk(file, chunks), options);
    }
  }
}

function withoutGz(name: string): string {
  return extensionOf(name) === 'gz' ? withoutExtension(name) : name;
}

import { toUtf8 } from '../json/decode';
import { InputError } from '../json/input-error';
import { extensionOf, withoutExtension } from './extensions';
import { gunzip } from './gzip';
import type { Input, OpenOptions } from './input';
import type { InputFile } from './input-file';
import { mayBeConverted } from './json-dialect';
import { type Peeked, peek } from './peek';
import { HEAD_BYTES, recognise } from './recognise';
import { refuseShortDatabase } from './sqlite-header';

/** Finds a file's format and hands it to that format's reader, which is loaded only now. */
export async function openFile(file: InputFile, options: OpenOptions): Promise<Input> {
  const start = await peek(file.read(), HEAD_BYTES);
  try {
    return { isUnpacked: file.isUnpacked, ...(await openAsRecognised(file, start, options)) };
  } catch (error) {
    await start.chunks.return?.();
    throw error;
  }
}

async function openAsRecognised(file: InputFile, start: Peeked, options: OpenOptions): Promise<Input> {
  const { head, chunks } = start;
  const format = recognise(head, extensionOf(file.name));
  // The limits on archives would multiply with each level.
  if ((format === 'gzip' || format === 'zip') && file.isUnpacked) {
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
      return (await import('./csv/csv')).openCsv(chunks, options);
    case 'kml':
      return (await import('./kml/kml')).openKml([{ read: () => chunks }], options);
    case 'shapefile':
      return (await import('./shapefile/shapefile')).openShapefile(file, chunks, options);
    case 'geopackage':
      return (await import('./geopackage/geopackage')).openGeoPackage(file, chunks, options);
    case 'flatgeobuf':
      return (await import('./flatgeobuf')).openFlatGeobuf(chunks);
    case 'sqlite':
    case 'other':
      if (format === 'sqlite') refuseShortDatabase(head, file.size ?? Infinity);
      await chunks.return?.();
      return (await import('./gdal')).openWithGdal(file.path, options);
  }
}

async function openJson(file: InputFile, bytes: AsyncIterable<Buffer>, options: OpenOptions): Promise<Input> {
  const { head, chunks } = await peek(toUtf8(bytes, options.warn), HEAD_BYTES);
  if (options.at || !mayBeConverted(head)) return { chunks, size: file.size };
  return (await import('./json-document')).openJsonDocument(chunks, options);
}

function withoutGz(name: string): string {
  return extensionOf(name) === 'gz' ? withoutExtension(name) : name;
}

import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import zlib from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { InputError, errorMessage } from '../base/errors';
import { printable, quoted } from '../base/plain-text';
import type { Input } from '../features/input';
import { collect } from '../json/decode';
import { checkUnpackedSize } from './archives';
import { datasetsAmong, openDataset } from './datasets';
import { extensionOf } from './extensions';
import { openWithGdal } from './gdal';
import { type InputFile, findBeside } from './input-file';
import { openFile } from './open';
import type { OpenOptions } from './options';

/** A spreadsheet of Excel or LibreOffice is a zip archive with one of these in it. */
const SPREADSHEET_PARTS = ['[Content_Types].xml', 'mimetype'];

/** Opens the data in a zip archive. Its entries are streamed, and none is written to disk by its own name. */
export async function openZip(
  file: InputFile,
  chunks: AsyncIterableIterator<Buffer>,
  options: OpenOptions,
): Promise<Input> {
  const entries = await readEntries(file, chunks);
  const names = entries.map(({ name }) => name);
  if (names.some((name) => SPREADSHEET_PARTS.includes(name))) return openWithGdal(file.path, options);

  const folders = new Set(names.flatMap((name) => /^.*?\.gdb(?=\/)/i.exec(name) ?? []));
  const datasets = datasetsAmong([...names, ...folders]);
  const kml = datasets.filter((name) => extensionOf(name) === 'kml');
  if (kml.length > 0 && (extensionOf(file.name) === 'kmz' || kml.includes('doc.kml'))) {
    const { openKml } = await import('./kml/kml');
    const documents = entries.filter(({ name }) => kml.includes(name));
    return { isUnpacked: true, ...(await openKml(documents, options)) };
  }
  if (datasets.length === 0) {
    throw new InputError('there is no file in the archive of a format that is built in; unpack it first');
  }
  return openDataset(datasets, options, (name, inner) => {
    if (!folders.has(name)) return openFile(entries[names.indexOf(name)], inner);
    return openWithGdal(file.path, inner, (archive) => `/vsizip/{${resolve(archive)}}/${name}`);
  });
}

async function readEntries(file: InputFile, chunks: AsyncIterableIterator<Buffer>): Promise<InputFile[]> {
  const files: InputFile[] = [];
  const beside = async (name: string, extension: string): Promise<InputFile | undefined> => {
    const names = files.map((other) => other.name);
    const found = findBeside(name, extension, names);
    return files.find((other) => other.name === found);
  };
  try {
    const zip = await openArchive(file, chunks);
    let unpacked = 0;
    for await (const entry of zip.eachEntry()) {
      // The library holds each entry to the size that it declares.
      checkUnpackedSize((unpacked += entry.uncompressedSize), zip.fileSize);
      const { fileName: name, uncompressedSize: size } = entry;
      if (name.endsWith('/')) continue;
      files.push({
        name,
        size,
        isUnpacked: true,
        read: () => unpack(zip, entry),
        beside: (part) => beside(name, part),
      });
    }
  } catch (error) {
    throw asInputError(error);
  }
  if (new Set(files.map(({ name }) => name)).size < files.length) {
    throw new InputError('two files in the archive have the same name');
  }
  return files;
}

async function openArchive({ path, size }: InputFile, chunks: AsyncIterableIterator<Buffer>): Promise<ZipFile> {
  const settings = { lazyEntries: true, autoClose: false };
  if (path === undefined || size === undefined) return yauzl.fromBufferPromise(await collect(chunks), settings);
  await chunks.return?.();
  return yauzl.fromRandomAccessReaderPromise(new RangeReader(path), size, settings);
}

/** Opens the file anew for each range, so that there is nothing to close when a reader stops. */
class RangeReader extends yauzl.RandomAccessReader {
  constructor(private readonly path: string) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return createReadStream(this.path, { start, end: end - 1 });
  }
}

async function* unpack(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  const name = quoted(entry.fileName);
  if (entry.isEncrypted()) throw new InputError(`${name} in the archive has a password; unpack it first`);
  let checksum = 0;
  try {
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = zlib.crc32(chunk, checksum);
      yield chunk;
    }
  } catch (error) {
    throw asInputError(error);
  }
  if (checksum !== entry.crc32) throw new InputError(`${name} in the archive is damaged`);
}

function asInputError(error: unknown): unknown {
  if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall !== undefined) return error;
  const message = errorMessage(error);
  if (/end of central directory/i.test(message)) {
    return new InputError('the zip archive has no end; is the file cut short?');
  }
  return new InputError(`the zip archive cannot be read: ${printable(message)}`);
}

import { stat } from 'node:fs/promises';
import { STANDARD_INPUT, fileChunks } from '../base/chunks';
import type { Input } from '../features/input';
import { readersFor } from './earlier';
import { type InputFile, fileOnDisk } from './input-file';
import { LayerChoiceError } from './layers';
import { type OpenOptions, namesGeometry } from './options';
import { Readers } from './readers';

const MOST_WARNINGS = 20;

/**
 * Opens a file, a folder or standard input, of any format that we read. Bad input throws an `InputError`, here or from
 * the chunks; it is a `LayerChoiceError` where the user has to name a layer. Read the chunks, or end them early, to
 * free what is open.
 */
export async function openInput(path: string, given: OpenOptions): Promise<Input> {
  const options = sayingOnce(given);
  const readers = await readersFor(path, given);
  try {
    const stats = path === STANDARD_INPUT ? undefined : await stat(path);
    if (stats?.isDirectory()) {
      return await withNamedGeometry(
        await (await import('./datasets')).openFolder(path, options, readers),
        options,
        readers,
      );
    }
    const file = stats?.isFile() ? fileOnDisk(path, stats.size) : { name: path, read: () => fileChunks(path) };
    return await withNamedGeometry(await readers.open(file, options), options, readers);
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
  const readers = new Readers();
  return withNamedGeometry(await readers.open({ name: '', read: () => chunks }, once), once, readers);
}

/** Opens bytes that have a name, by which their format may be told. */
export function openFile(file: InputFile, options: OpenOptions): Promise<Input> {
  return new Readers().open(file, options);
}

/** A table of any format that has no geometry of its own gets it from the fields that the options name. */
async function withNamedGeometry(input: Input, options: OpenOptions, readers: Readers): Promise<Input> {
  const isBareTable = input.translated?.geometryColumns?.length === 0;
  return isBareTable && namesGeometry(options) ? readers.records(input, options) : input;
}

/** Readers warn at each feature that gives cause. The user hears each warning once. */
function sayingOnce(options: OpenOptions): OpenOptions {
  const said = new Set<string>();
  return {
    ...options,
    warn(message) {
      if (said.has(message) || said.size > MOST_WARNINGS) return;
      said.add(message);
      options.warn(said.size > MOST_WARNINGS ? 'there are more warnings than are shown' : message);
    },
  };
}

import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../base/errors';
import type { Input } from '../features/input';
import { DATA_EXTENSIONS, extensionOf, withoutExtension } from './extensions';
import { openWithGdal } from './gdal';
import { fileOnDisk } from './input-file';
import { LayerChoiceError, chooseLayer } from './layers';
import { openFile } from './open';
import type { OpenOptions } from './options';

/** Formats that have no layers of their own. */
const FLAT_EXTENSIONS = ['shp', 'fgb', 'csv', 'tsv', 'dbf'];

/** Of the files in an archive or folder, those that are data sets, and not a part of one or a note about one. */
export function datasetsAmong(names: string[]): string[] {
  const visible = names.filter((name) => !/(^|\/)(\.[^./]|__MACOSX\/)/.test(name));
  const withExtension = (extensions: string[]): string[] =>
    visible.filter((name) => extensions.includes(extensionOf(name)));
  const choices = [withExtension([...DATA_EXTENSIONS, 'gdb']), withExtension(['dbf', 'txt', 'zip', 'kmz', 'gz'])];
  return (choices.find((choice) => choice.length > 0) ?? []).sort();
}

/** Opens one of several data sets, each of which is a layer. A layer within one of them is `data set/layer`. */
export async function openDataset(
  datasets: string[],
  options: OpenOptions,
  open: (dataset: string, options: OpenOptions) => Promise<Input>,
): Promise<Input> {
  const [only] = datasets;
  const isLayered = datasets.length === 1 && !FLAT_EXTENSIONS.includes(extensionOf(only));
  if (isLayered) return open(only, options);

  const layers = layerNames(datasets);
  const outer = layers.find((layer) => options.layer?.startsWith(`${layer}/`) && !layers.includes(options.layer));
  const layer = outer ?? chooseLayer(layers, options.layer);
  const inner = outer === undefined ? undefined : options.layer?.slice(outer.length + 1);
  try {
    return await open(datasets[layers.indexOf(layer)], { ...options, layer: inner });
  } catch (error) {
    if (!(error instanceof LayerChoiceError)) throw error;
    throw new LayerChoiceError(
      error.layers.map((name) => `${layer}/${name}`),
      inner && options.layer,
    );
  }
}

/** The shortest form that tells them all apart. */
function layerNames(datasets: string[]): string[] {
  const stems = datasets.map(withoutExtension);
  const forms = [stems.map((stem) => stem.slice(stem.lastIndexOf('/') + 1)), stems];
  return forms.find((form) => new Set(form).size === datasets.length) ?? datasets;
}

/** The files by which a folder shows that it is one data set: a File Geodatabase or an Arc/Info coverage. */
const GDAL_PARTS = ['gdbtable', 'adf'];

/** Opens a folder that is one data set, or one of Shapefiles, which are then its layers. */
export async function openFolder(path: string, options: OpenOptions): Promise<Input> {
  const names = await readdir(path);
  if (names.some((name) => GDAL_PARTS.includes(extensionOf(name)))) return openWithGdal(path, options);
  const datasets = datasetsAmong(names);
  if (!datasets.some((name) => extensionOf(name) === 'shp')) throw new InputError('is a folder, not a file');
  return openDataset(datasets, options, async (name, inner) => {
    const file = join(path, name);
    const stats = await stat(file);
    return stats.isDirectory() ? openWithGdal(file, inner) : openFile(fileOnDisk(file, stats.size), inner);
  });
}

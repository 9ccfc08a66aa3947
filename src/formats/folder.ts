import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../json/input-error';
import { datasetsAmong, openDataset } from './datasets';
import { extensionOf } from './extensions';
import { openWithGdal } from './gdal';
import type { Input, OpenOptions } from './input';
import { fileOnDisk } from './input-file';
import { openFile } from './open-file';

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

import type { Input } from '../../features/input';
import { repeatsFault } from '../earlier';
import { canRunGdal, openWithGdal } from '../gdal/gdal';
import type { InputFile, OnDisk } from '../input-file';
import { chooseLayer } from '../layers';
import { inChunks } from '../lines';
import type { OpenOptions } from '../options';
import { isFilledRow, openSheet } from '../tables/sheet';
import { Workbook } from './workbook';

/** Opens a sheet of a workbook, given the parts in its archive. `locate` gives the file itself, should GDAL need it. */
export async function openXlsx(
  parts: InputFile[],
  locate: () => Promise<OnDisk>,
  options: OpenOptions,
): Promise<Input> {
  const workbook = await Workbook.open(parts, options);
  const names = [...workbook.sheets.keys()];
  const layer = chooseLayer(options.layer === undefined ? await filledSheets(workbook, names) : names, options.layer);
  if ((await options.earlier?.isUnchanged()) && canRunGdal(options)) {
    await tellOfFaults(workbook, layer, options);
    return openWithGdal(locate, options);
  }
  const attachments = await workbook.attachmentsOf(layer);
  if (attachments.includes('comments')) options.warn("the sheet's notes and comments are in no signature");
  if (attachments.includes('hyperlink')) options.warn("the addresses behind the sheet's links are in no signature");
  const { lines, translated } = await openSheet(workbook.rows(layer), { format: 'xlsx', layer }, options);
  return { chunks: inChunks(lines), translated };
}

/** A new workbook comes with spare sheets, and they are no layers to choose from. */
async function filledSheets(workbook: Workbook, names: string[]): Promise<string[]> {
  if (names.length === 1) return names;
  const filled: string[] = [];
  for (const name of names) {
    for await (const rows of workbook.rows(name)) {
      if (!rows.some(isFilledRow)) continue;
      filled.push(name);
      break;
    }
  }
  return filled;
}

/** The first release had GDAL read a sheet as plain records, with its first row for the header. */
async function tellOfFaults(workbook: Workbook, layer: string, options: OpenOptions): Promise<void> {
  const plain = { mayRunPrograms: false, warn: () => {} };
  const rows = workbook.rows(layer);
  const sheet = await openSheet(rows, { format: 'xlsx' }, plain).catch(() => undefined);
  await rows.return(undefined);
  if (sheet?.layout.title !== undefined) repeatsFault('took a title for the header', options);
  if (sheet?.translated.geometryColumns?.length) repeatsFault('did not find the geometry in the sheet', options);
  if (workbook.dateSystem === '1904') repeatsFault('read its dates four years early', options);
}

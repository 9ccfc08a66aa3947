import type { Input } from '../../features/input';
import type { InputFile } from '../input-file';
import { chooseLayer } from '../layers';
import { inChunks } from '../lines';
import type { OpenOptions } from '../options';
import { rowReaderFor } from '../tables/rows';
import { isFilledRow, openSheet } from '../tables/sheet';
import { Workbook } from './workbook';

/** Opens a sheet of a workbook, given the parts in its archive. */
export async function openXlsx(parts: InputFile[], options: OpenOptions, readerFor = rowReaderFor): Promise<Input> {
  const workbook = await Workbook.open(parts, options);
  const layer = await chooseSheet(workbook, options.layer);
  const attachments = await workbook.attachmentsOf(layer);
  if (attachments.includes('comments')) options.warn("the sheet's notes and comments are in no signature");
  if (attachments.includes('hyperlink')) options.warn("the addresses behind the sheet's links are in no signature");
  const { lines, translated } = await openSheet(workbook.rows(layer), { format: 'xlsx', layer }, options, readerFor);
  return { chunks: inChunks(lines), translated };
}

export async function chooseSheet(workbook: Workbook, wanted: string | undefined): Promise<string> {
  const names = [...workbook.sheets.keys()];
  return chooseLayer(wanted === undefined ? await filledSheets(workbook, names) : names, wanted);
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

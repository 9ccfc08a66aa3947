import { InputError } from '../../base/errors';
import type { Translation } from '../../features/input';
import { lineFor } from '../lines';
import type { OpenOptions } from '../options';
import {
  SAMPLED_ROWS,
  type TableLayout,
  headerByNames,
  headerByShape,
  isFilled,
  layoutFrom,
  warnOfTitle,
} from './header';
import { type Cell, rowReaderFor } from './rows';

export interface SheetRow {
  /** As the spreadsheet shows it. */
  number: number;
  cells: Cell[];
}

export interface OpenSheet {
  lines: AsyncGenerator<string>;
  translated: Translation;
  layout: TableLayout;
}

export function isFilledRow({ cells }: SheetRow): boolean {
  return cells.some((cell) => isFilled(String(cell)));
}

/** Reads a spreadsheet's rows, which come in batches, by the rules for any table. */
export async function openSheet(
  batches: AsyncGenerator<SheetRow[]>,
  names: Pick<Translation, 'format' | 'layer'>,
  options: OpenOptions,
  readerFor = rowReaderFor,
): Promise<OpenSheet> {
  const first: SheetRow[] = [];
  try {
    while (first.length < SAMPLED_ROWS) {
      const next = await batches.next();
      if (next.done) break;
      first.push(...next.value.filter(isFilledRow));
    }
    if (first.length === 0) throw new InputError('the sheet is empty');
    const top = first.slice(0, SAMPLED_ROWS).map(({ cells, number }, index) => ({
      cells: cells.map(String),
      followsGap: index > 0 && number > first[index - 1].number + 1,
    }));
    const named = headerByNames(top, options);
    const headerIndex = named >= 0 ? named : headerByShape(top);
    const layout = layoutFrom(top, headerIndex);
    warnOfTitle(layout, `row ${first[headerIndex].number}`, options);
    const reader = readerFor(layout, options);

    const numbers: number[] = [];
    const lineOfRow = ({ number, cells }: SheetRow): string => {
      numbers.push(number);
      return lineFor(() => reader.read(cells));
    };
    const lines = async function* (): AsyncGenerator<string> {
      try {
        yield* first.slice(headerIndex + 1).map(lineOfRow);
        for await (const batch of batches) yield* batch.filter(isFilledRow).map(lineOfRow);
      } finally {
        await batches.return(undefined);
      }
    };
    return {
      lines: lines(),
      layout,
      translated: { ...names, ...reader.translation(), lineOf: (index) => numbers[index] },
    };
  } catch (error) {
    await batches.return(undefined);
    throw error;
  }
}

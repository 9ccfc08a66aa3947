// read-excel-file empties a cell that holds an error, misses the 1904 date system as LibreOffice marks it, and builds
// each sheet whole at whatever size a cell's address claims. So the parts are streamed through the readers of zip and XML.
import { posix } from 'node:path';
import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { MAX_VALUE_BYTES } from '../../json/limits';
import type { InputFile } from '../input-file';
import type { OpenOptions } from '../options';
import type { Cell } from '../tables/rows';
import type { SheetRow } from '../tables/sheet';
import { numberIn } from '../values';
import { type Element, childElements, childOf, elementsWhere } from '../xml';
import { type DateStyle, type DateSystem, dateStyleOf, dateText } from './dates';

const MOST_COLUMNS = 16_384;
/** What a string costs in memory beside its characters. */
const STRING_BYTES = 24;

interface Relationship {
  id: string;
  type: string;
  part: string;
}

/** The parts of an xlsx file, as ECMA-376 lays them out. */
export class Workbook {
  /** The part of each worksheet, by the sheet's name. */
  readonly sheets = new Map<string, string>();
  dateSystem: DateSystem = '1900';
  private readonly strings: string[] = [];
  private readonly styles: (DateStyle | undefined)[] = [];

  private constructor(
    private readonly parts: InputFile[],
    private readonly options: OpenOptions,
  ) {}

  static async open(parts: InputFile[], options: OpenOptions): Promise<Workbook> {
    // Each part names its own encoding.
    const workbook = new Workbook(parts, { ...options, encoding: undefined });
    await workbook.load();
    return workbook;
  }

  async *rows(sheet: string): AsyncGenerator<SheetRow[]> {
    let number = 0;
    for await (const batch of this.batches(this.sheets.get(sheet)!, ['row'])) {
      yield batch.map((row) => {
        number = Number(row.attributes.r) || number + 1;
        return { number, cells: this.cellsOf(row, number) };
      });
    }
  }

  /** The kinds of other parts that a sheet refers to, such as `comments`. */
  async attachmentsOf(sheet: string): Promise<string[]> {
    return (await this.relationshipsOf(this.sheets.get(sheet)!)).map(({ type }) => type);
  }

  private async load(): Promise<void> {
    const root = await this.relationshipsOf('');
    const main = root.find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
    const related = await this.relationshipsOf(main);
    const applications = this.partNamed('docProps/app.xml') ? await this.all('docProps/app.xml', ['Application']) : [];
    if (applications.some(({ text }) => text.includes('Microsoft'))) this.dateSystem = '1900 in Excel';
    for (const { name, attributes } of await this.all(main, ['workbookPr', 'sheet'])) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) this.dateSystem = '1904';
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const target = related.find((relationship) => relationship.id === id);
      if (name !== 'sheet') continue;
      if (!target) throw new InputError(`the workbook has lost its sheet ${quoted(attributes.name ?? '')}`);
      if (target.type === 'worksheet') this.sheets.set(unescaped(attributes.name ?? ''), target.part);
    }
    for (const { type, part } of related) {
      // Some writers list these and leave them out. A cell that needs one will say so.
      if (type === 'sharedStrings' && this.partNamed(part)) await this.loadStrings(part);
      if (type === 'styles' && this.partNamed(part)) await this.loadStyles(part);
    }
  }

  private async loadStrings(part: string): Promise<void> {
    let bytes = 0;
    for await (const batch of this.batches(part, ['si'])) {
      // A copy, since a slice would keep the whole piece of XML that it came from.
      for (const text of batch.map((item) => Buffer.from(richText(item), 'utf16le').toString('utf16le'))) {
        bytes += text.length + STRING_BYTES;
        this.strings.push(text);
      }
      if (bytes > MAX_VALUE_BYTES) throw new InputError("the workbook's texts are over the limit of 256 MB");
    }
  }

  private async loadStyles(part: string): Promise<void> {
    const lists = await this.all(part, ['numFmts', 'cellXfs']);
    const codes = new Map<number, string>();
    for (const { attributes } of lists.flatMap((list) => childElements(list, 'numFmt'))) {
      codes.set(Number(attributes.numFmtId), attributes.formatCode);
    }
    for (const { attributes } of lists.flatMap((list) => childElements(list, 'xf'))) {
      this.styles.push(dateStyleOf(Number(attributes.numFmtId), codes.get(Number(attributes.numFmtId))));
    }
  }

  private cellsOf(row: Element, number: number): Cell[] {
    const cells: Cell[] = [];
    let column = -1;
    for (const cell of childElements(row, 'c')) {
      const next = cell.attributes.r === undefined ? column + 1 : columnIn(cell.attributes.r);
      if (next <= column || next >= MOST_COLUMNS) throw damaged('a cell is out of place', number);
      column = next;
      const value = this.valueOf(cell, number);
      if (value === '') continue;
      while (cells.length < column) cells.push('');
      cells.push(value);
    }
    return cells;
  }

  private valueOf(cell: Element, row: number): Cell {
    const { t: type = 'n', s: style } = cell.attributes;
    if (type === 'inlineStr') return richText(childOf(cell, 'is'));
    const value = childOf(cell, 'v')?.text ?? '';
    if (value === '') {
      // A program that writes formulas and does not calculate them leaves no result.
      const formula = type === 'str' ? undefined : childOf(cell, 'f')?.text;
      return formula ? `=${formula}` : '';
    }
    if (type === 'b') return /^(1|true)$/.test(value);
    if (type === 's') {
      const text = this.strings[Number(value)] as string | undefined;
      if (text === undefined) throw damaged('a cell refers to a text that it does not have', row);
      return text;
    }
    const number = type === 'n' ? numberIn(value.trim()) : undefined;
    if (number === undefined) return unescaped(value);
    const dateStyle = this.styles[Number(style ?? 0)];
    return (dateStyle && dateText(Number(number), dateStyle, this.dateSystem)) ?? String(number);
  }

  private async relationshipsOf(part: string): Promise<Relationship[]> {
    const { dir, base } = posix.parse(part);
    const list = posix.join(dir, '_rels', `${base}.rels`);
    const elements = this.partNamed(list) ? await this.all(list, ['Relationship']) : [];
    return elements.map(({ attributes: { Id: id, Type: type = '', Target: target = '' } }) => ({
      id,
      type: type.slice(type.lastIndexOf('/') + 1),
      part: target.startsWith('/') ? target.slice(1) : posix.join(dir, target),
    }));
  }

  private partNamed(name: string): InputFile | undefined {
    return this.parts.find((part) => part.name.toLowerCase() === name.toLowerCase());
  }

  private async all(part: string, names: string[]): Promise<Element[]> {
    const elements: Element[] = [];
    for await (const batch of this.batches(part, names)) {
      if (elements.push(...batch) > 1_000_000) {
        throw new InputError(`the part ${quoted(part)} of the workbook is damaged`);
      }
    }
    return elements;
  }

  private async *batches(name: string, names: string[]): AsyncGenerator<Element[]> {
    const part = this.partNamed(name);
    if (!part) throw new InputError(`the workbook has lost its part ${quoted(name)}`);
    try {
      yield* elementsWhere((element) => names.includes(element.name), part.read(), this.options);
    } catch (error) {
      // A line of the XML is no place that the user could find.
      throw error instanceof InputError ? new InputError(`the workbook is damaged: ${error.reason}`) : error;
    }
  }
}

function damaged(reason: string, line: number): InputError {
  return new InputError(`the workbook is damaged: ${reason}`, { line });
}

/** From 0, for an address such as `AB12`. */
function columnIn(address: string): number {
  const letters = /^[A-Z]*/.exec(address.toUpperCase())![0];
  return [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) - 1;
}

/** The text of all its runs, without the guide to pronunciation. */
function richText(item: Element | undefined): string {
  const texts = item?.children.map((child) => (child.name === 'r' ? childOf(child, 't') : child)) ?? [];
  return unescaped(texts.map((text) => (text?.name === 't' ? text.text : '')).join(''));
}

/** What XML cannot hold is written as `_x000D_`. */
function unescaped(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

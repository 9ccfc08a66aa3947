import type { Geometry } from 'geojson';
import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import { readWkb } from '../geometry/wkb';
import { readWkt } from '../geometry/wkt';
import { type Properties, type Row, Unreadable } from '../lines';
import type { OpenOptions } from '../options';
import { isExpected, ordinateIn } from '../values';
import { type GeometryColumns, isHexWkb } from './columns';
import { type TableLayout, isFilled } from './layout';

/** Points or spaces may group the thousands. */
const DECIMAL_COMMA = /^[+-]?(\d+|\d{1,3}([. \u00a0\u202f]\d{3})+),\d+(e[+-]?\d+)?$/i;
/** These could be either a fraction or a number of thousands. */
const THOUSANDS_COMMA = /^[+-]?[1-9]\d{0,2},\d{3}$/;
const THOUSANDS_POINT = /^[+-]?[1-9]\d{0,2}(\.\d{3})+$/;
/** How R, pandas and databases write that a row has no place. */
const NO_VALUE = /^(NA|NaN|NULL|\\N)?$/i;

/** Turns a table's cells into features or records. Every property is text. */
export class RowReader {
  private readonly header: string[];
  private readonly fields: number[];
  private readonly hasDecimalCommas: boolean;

  constructor(
    layout: TableLayout,
    private readonly geometry: GeometryColumns | undefined,
    options: OpenOptions,
  ) {
    const header = (this.header = layout.header);
    this.fields = [...header.keys()].filter((i) => !geometry?.indexes.includes(i) || isExpected(header[i], options));
    const names = this.fields.map((index) => header[index]);
    const repeated = names.find((name, index) => name !== '' && names.indexOf(name) < index);
    if (repeated !== undefined) throw new InputError(`two columns are named ${quoted(repeated)}; rename one`);
    this.hasDecimalCommas = hasDecimalCommas(layout, geometry);
    const doubt = this.hasDecimalCommas ? doubtAbout(layout.rows.flat()) : undefined;
    if (doubt) options.warn(doubt);
  }

  read(cells: string[]): Row {
    const { header } = this;
    if (cells.length > header.length && cells.slice(header.length).some(isFilled)) {
      throw new Unreadable(
        `the row has ${cells.length} cells and the header has ${header.length}; is a quote missing?`,
      );
    }
    const properties: Properties = [];
    for (const index of this.fields) {
      const value = this.withPoint(cells[index] ?? '');
      // A column with no name goes by GDAL's name for it, unless it is only a gap.
      if (header[index] !== '' || value !== '') properties.push([header[index] || `field_${index + 1}`, value]);
    }
    return { properties, geometry: this.geometry && this.geometryIn(cells, this.geometry) };
  }

  private geometryIn(cells: string[], { kind, indexes }: GeometryColumns): Geometry | null {
    const texts = indexes.map((index) => cells[index]?.trim() ?? '');
    if (texts.every((text) => NO_VALUE.test(text))) return null;
    if (kind === 'text') return isHexWkb(texts[0]) ? readWkb(Buffer.from(texts[0], 'hex')) : readWkt(texts[0]);
    const coordinates = texts.slice(0, NO_VALUE.test(texts[2] ?? '') ? 2 : 3).map((text, i) => {
      const ordinate = ordinateIn(this.withPoint(text.replace('\u2212', '-')));
      if (ordinate !== undefined) return ordinate;
      const problem = text === '' ? 'is empty' : `holds ${quoted(text)}, which is not a number`;
      throw new Unreadable(`the column ${quoted(this.header[indexes[i]])} ${problem}`);
    });
    return { type: 'Point', coordinates };
  }

  private withPoint(cell: string): string {
    return this.hasDecimalCommas && DECIMAL_COMMA.test(cell) ? cell.replace(/[.\s]/g, '').replace(',', '.') : cell;
  }
}

/** The coordinates tell best, being numbers for certain. Otherwise it takes semicolons, and no more points than commas. */
function hasDecimalCommas({ delimiter, rows }: TableLayout, geometry: GeometryColumns | undefined): boolean {
  const columns = geometry?.kind === 'point' ? geometry.indexes : [];
  const lead = commasOverPoints(rows.flatMap((row) => columns.map((index) => row[index]?.trim() ?? '')));
  return lead === 0 ? delimiter === ';' && commasOverPoints(rows.flat()) >= 0 : lead > 0;
}

/** For a table that is read with decimal commas. */
function doubtAbout(cells: string[]): string | undefined {
  const commas = cells.filter((cell) => DECIMAL_COMMA.test(cell));
  if (commas.length === 0) return undefined;
  if (commas.every((cell) => THOUSANDS_COMMA.test(cell))) {
    return `${quoted(commas[0])} is read as a fraction; if its comma groups thousands, save it without`;
  }
  const point = cells.find((cell) => THOUSANDS_POINT.test(cell));
  return (
    point &&
    `the table has decimal commas, but ${quoted(point)} is read as it stands; if its point groups thousands, save it without`
  );
}

function commasOverPoints(cells: string[]): number {
  const commas = cells.filter((cell) => DECIMAL_COMMA.test(cell) && !THOUSANDS_COMMA.test(cell));
  const points = cells.filter((cell) => /^[+-]?\d+\.\d+$/.test(cell) && !THOUSANDS_POINT.test(cell));
  return commas.length - points.length;
}

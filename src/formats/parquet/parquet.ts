import { InputError } from '../../base/errors';
import { quoted } from '../../base/plain-text';
import type { Input } from '../../features/input';
import type { JsonValue } from '../../json/parse';
import type { OnDisk } from '../input-file';
import { LineWriter, type Row } from '../lines';
import type { OpenOptions } from '../options';
import { releasing } from '../temporary';
import { isExpected } from '../values';
import { ParquetFile } from './file';
import { geoColumnsOf, geometryIn } from './geo';
import { valueOf } from './values';

/** Where pandas keeps the numbers of a table's rows. */
const ROW_NUMBERS = '__index_level_0__';

/** Opens GeoParquet as features, and any other Parquet as plain records. */
export function openParquet(data: OnDisk, options: OpenOptions): Input {
  let file: ParquetFile | undefined;
  const release = (): void => {
    file?.close();
    data.release();
  };
  try {
    file = new ParquetFile(data.path);
    const { chunks, translated } = openTable(file, options);
    return { chunks: releasing(chunks, release), translated };
  } catch (error) {
    release();
    throw error;
  }
}

function openTable(file: ParquetFile, options: OpenOptions): Input & { chunks: AsyncGenerator<Buffer> } {
  const names = file.columns.map(({ element }) => element.name);
  const repeated = names.find((name, index) => names.indexOf(name) < index || name === '__proto__');
  if (repeated !== undefined) throw new InputError(`the column ${quoted(repeated)} cannot be told apart; rename it`);
  const geoColumns = geoColumnsOf(file.metadata, file.columns);
  const primary = geoColumns.at(0);
  const key = file.columns.find(({ element }) => element.name === ROW_NUMBERS && element.type === 'INT64');
  const derived = [key?.element.name, ...geoColumns.map(({ covering }) => covering)];
  const fields = file.columns
    .map((node, index) => ({
      node,
      index,
      name: names[index],
      geo: geoColumns.find(({ name }) => name === names[index]),
    }))
    .filter(({ name }) => name !== primary?.name && (!derived.includes(name) || isExpected(name, options)));
  const keyIndex = names.indexOf(ROW_NUMBERS);
  const primaryIndex = primary ? names.indexOf(primary.name) : -1;

  function rowOf(cells: unknown[]): Row {
    return {
      id: key && valueOf(cells[keyIndex], key),
      // A second geometry is a property, so that it counts too.
      properties: fields.map(({ name, index, node, geo }) => [
        name,
        geo ? (geometryIn(cells[index], geo, options.warn) as JsonValue) : valueOf(cells[index], node),
      ]),
      geometry: primary && geometryIn(cells[primaryIndex], primary, options.warn),
    };
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    const writer = new LineWriter();
    for await (const rows of file.rows()) {
      for (const cells of rows) {
        writer.row(() => rowOf(cells));
        if (writer.isFull) yield await writer.take();
      }
    }
    yield writer.end();
  }
  const translated = {
    format: primary ? 'GeoParquet' : 'Parquet',
    geometryColumns: primary ? [primary.name] : [],
    crs: primary?.crs,
    crsDefinition: primary?.crsDefinition,
    untyped: false,
  };
  return { chunks: chunks(), translated };
}

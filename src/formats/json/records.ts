import type { Geometry } from 'geojson';
import { InputError } from '../../base/errors';
import { folded, quoted } from '../../base/plain-text';
import { pointerHint, withHint } from '../../base/shell';
import { FeatureReader } from '../../features/feature-reader';
import type { Input, Translation } from '../../features/input';
import { toValue } from '../../json/parse';
import { parsePointer } from '../../json/pointer-text';
import { Kind, NONE, type Tape, type Token, isString } from '../../json/tape';
import type { Feature, Form } from '../../signature/feature';
import { GeometryCells, namedColumns } from '../geometry/cells';
import { type Row, inChunks, lineFor } from '../lines';
import type { OpenOptions } from '../options';
import { isExpected } from '../values';
import { FeatureLines, textOfFeature } from './feature-lines';
import { propertiesAt } from './tape-values';

/** Whether JSON that starts like this holds plain records. */
export function startsWithRecord(head: Buffer, at: string | undefined): boolean {
  let form: Form | undefined;
  const reader = new FeatureReader((feature) => (form ??= feature.form), { at });
  try {
    reader.push(head);
    reader.end();
  } catch (error) {
    // The head may end anywhere. If the file does, reading it will say so.
    if (!(error instanceof InputError)) throw error;
  }
  return form === undefined ? !head.includes('"Feature') : form === 'record';
}

/** Opens records as features, with the geometry in the fields that the options name. */
export function openRecords(input: Input, options: OpenOptions): Input {
  const { kind, names } = namedColumns(options)!;
  if (names.includes(undefined)) throw new InputError('--longitude and --latitude go together');
  const fields = names as string[];
  const cells = new GeometryCells(kind, fields, options);
  const unseen = new Set(fields);

  function geometryOf(tape: Tape, tokens: Token[]): Geometry | null {
    const texts = tokens.map((token, index) => {
      if (token === NONE) return '';
      unseen.delete(fields[index]);
      if (tape.kind(token) === Kind.Null) return '';
      return isString(tape.kind(token)) ? tape.string(token) : tape.text(token);
    });
    const geometry = cells.read(texts);
    translated.crs = cells.crs;
    return geometry;
  }

  function rowOf({ tape, properties: record, id, form }: Feature): Row {
    const tokens = fields.map((field) => valueNamed(tape, record, field));
    const keys = tape.keys(record);
    const properties = propertiesAt(tape, record).filter(
      ([name], index) => !tokens.includes(tape.valueAfter(keys[index])) || isExpected(name, options),
    );
    const hasId = form === 'feature' && id !== NONE;
    return { id: hasId ? toValue(tape, id) : undefined, properties, geometry: geometryOf(tape, tokens) };
  }

  // A row of another format may come as a feature with no geometry.
  const isRecord = ({ form }: Feature): boolean => form === 'record' || input.translated !== undefined;
  const records = new FeatureLines(input, { at: options.at }, (feature) =>
    isRecord(feature) ? lineFor(() => rowOf(feature)) : textOfFeature(feature),
  );
  async function* lines(): AsyncGenerator<string> {
    yield* records.lines();
    for (const field of records.count > 0 ? unseen : []) {
      throw new InputError(withHint(`no record has the field ${quoted(field)}`, pointerHint(field)));
    }
  }
  const translated: Translation = {
    format: 'JSON',
    untyped: false,
    lineOf: records.lineOf,
    ...input.translated,
    geometryColumns: fields,
  };
  return { ...input, size: undefined, chunks: inChunks(lines()), translated };
}

/** The value of a field, in any letter case, or of a nested one that a JSON Pointer names. */
function valueNamed(tape: Tape, record: Token, name: string): Token {
  const exact = tape.member(record, name);
  if (exact !== NONE) return exact;
  if (name.startsWith('/')) return parsePointer(name).reduce((token, step) => stepInto(tape, token, step), record);
  const key = tape.keys(record).find((candidate) => folded(tape.string(candidate)) === folded(name));
  return key === undefined ? NONE : tape.valueAfter(key);
}

function stepInto(tape: Tape, token: Token, step: string): Token {
  if (token !== NONE && tape.kind(token) === Kind.Array) return tape.items(token)[Number(step)] ?? NONE;
  return tape.member(token, step);
}

import type { FeatureSource } from '../../registry/source';
import { type Field, propertyKeys } from '../originals/original';
import { type Pair, isRowNumber, totalWeight } from './copy';
import type { FieldPlacing } from './field-conversion';
import { findEmptyRenamings, findRenamings } from './renaming';
import type { SamplePairs } from './sample-pairs';
import { textIn } from './spelling';
import { looksLike } from './value-conversion';

/** Measures that a tool fills in for itself. */
const MEASURE =
  /^(shape[._]*(st)?_?(area|are|ar_\d|length|leng|len|le_\d)(\(\)|_*)|st_?(area|length|perimeter)[(_]+\w*\)?)$/i;

/** Learns which fields a file has dropped or renamed. `present` are those that it is known to have. */
export function learnFieldPlacing(
  { fields }: FeatureSource,
  sample: SamplePairs,
  present: ReadonlySet<string>,
  file: { isUntyped: boolean; isReprojected: boolean },
): FieldPlacing {
  const { pairs, usedByOthers } = sample;
  const isWholeFile = pairs.every(({ weight }) => weight <= 1);
  const unseen = fields.filter(
    (name) => !present.has(name) && !pairs.some(({ copy }) => copy.showsField(name, usedByOthers)),
  );
  const empty = unseen.filter((name) => isWholeFile && lacking(pairs, name) === 0);
  const absent = unseen.filter((name) => !empty.includes(name));
  const renamed = new Map([...findRenamings(pairs, absent, fields), ...findEmptyRenamings(pairs, empty, usedByOthers)]);
  const gone = absent.filter((name) => !renamed.has(name) && !isInIdMember(pairs, name));
  const dropped = isEditOfOne(gone, sample, file.isUntyped) ? [] : gone;

  const isKeptByTool = (name: string): boolean => {
    const valueOf = ({ copy }: Pair): Field | undefined =>
      renamed.has(name) ? copy.extras.get(renamed.get(name)!) : copy.fields.get(name);
    const filled = pairs.filter((pair) => valueOf(pair) && pair.original.fields.has(name));
    const differing = filled.filter(
      (pair) => textIn(valueOf(pair)!.hashed) !== textIn(pair.original.fields.get(name)!.hashed),
    );
    const isThroughout = totalWeight(differing) > totalWeight(filled) / 2;
    if (isThroughout && (differing.length > 1 || isRowNumber(name) || file.isReprojected)) return true;
    const numbers = filled.map((pair): [number, number] => [pair.index, Number(textIn(valueOf(pair)!.hashed))]);
    return isRowNumber(name) && differing.length > 0 && isNumbering(numbers, differing.length);
  };
  const isToolsField = (name: string): boolean => (isRowNumber(name) || MEASURE.test(name)) && !dropped.includes(name);
  return { renamed, dropped, keptByTools: fields.filter(isToolsField).filter(isKeptByTool) };
}

/** How many of the file's features have an original with a value in a field. */
function lacking(pairs: Pair[], name: string): number {
  return totalWeight(pairs.filter(({ original }) => original.fields.has(name)));
}

/** Whether each of the fields that have gone is missed in one feature only, among others that went through nothing. */
function isEditOfOne(gone: string[], { pairs, failing }: SamplePairs, isTable: boolean): boolean {
  const isOfOne = (name: string): boolean => lacking(pairs, name) === 1;
  if (pairs.length < 2 || !gone.every(isOfOne)) return false;
  if (pairs.length > failing.length) return true;
  // A column shows that it was dropped where other features have lost their empty values too.
  const hadEmpty = ({ original }: Pair): boolean =>
    gone.some((name) => !original.fields.has(name) && propertyKeys(original.feature).has(name));
  return !isTable && !pairs.some(hadEmpty);
}

function isInIdMember(pairs: Pair[], name: string): boolean {
  const agreeing = pairs.filter(({ original, copy }) => {
    const [old, now] = [original.fields.get(name), copy.fields.get(name)];
    return old && now && looksLike(old.hashed, now.hashed);
  });
  return agreeing.length >= pairs.length / 2;
}

/** Whether numbers count the rows that they are in, or did until some of those were deleted. */
function isNumbering(numbers: [index: number, number: number][], differing: number): boolean {
  const ahead = numbers.toSorted(([a], [b]) => a - b).map(([index, number]) => number - index);
  if (ahead[0] !== 0 && ahead[0] !== 1) return false;
  return ahead.every((lead, i) => lead === ahead[0] || (differing > 1 && lead >= ahead[i - 1]));
}

import { formatCount, listOfWords, plural, quoted } from '../../base/plain-text';
import type { Conversion } from './conversion';
import { lossBetween } from './losses';
import { FEWEST_DECIMALS } from './number-spellings';
import type { Offer, OfferEvidence } from './offer';

const MOST_LOOKED_AT = 2000;
const MOST_TRIED = 300;
const MOST_NAMED = 3;
const THROUGHOUT = 0.8;

/** The values that differ in one field, among the changed features that were looked at. */
interface DifferingColumn {
  field: string;
  nameInFile: string;
  values: { feature: number; old: string | undefined; now: string | undefined }[];
}

/** Where most features whose values differ have one from a column that was rounded to too few decimals. */
export function* decimalsOffer(evidence: OfferEvidence): Generator<void, Offer | undefined> {
  const { columns } = yield* differingColumns(evidence, MOST_TRIED);
  const rounded: (Rounding & { name: string })[] = [];
  for (const column of columns) {
    const rounding = yield* roundingOf(column, evidence.conversion);
    // One value among others that needed no rounding is as likely to be an edit.
    const isOfColumn = rounding.features.length > 1 || evidence.count === 1;
    if (isOfColumn && rounding.features.length > column.values.length / 2) {
      rounded.push({ ...rounding, name: quoted(column.nameInFile) });
    }
  }
  const explained = new Set(rounded.flatMap(({ features }) => features));
  const differing = new Set(columns.flatMap(({ values }) => values.map(({ feature }) => feature)));
  if (explained.size <= differing.size / 2) return undefined;
  const valueDecimals = Math.min(...rounded.map(({ decimals }) => decimals));
  const names =
    rounded.length > MOST_NAMED ? plural(rounded.length, 'field') : listOfWords(rounded.map(({ name }) => name));
  const orMore = rounded.some(({ decimals }) => decimals > valueDecimals) ? ' or more' : '';
  return {
    cause: `${names} ${rounded.length === 1 ? 'was' : 'were'} rounded to ${plural(valueDecimals, 'decimal')}${orMore}`,
    needs: { valueDecimals },
  };
}

/** Names the cause where a field lost its meaning in several features, as tools make it do. */
export function* lossRemarks(evidence: OfferEvidence): Generator<void, string[]> {
  const { conversion, count, changedCount } = evidence;
  const { columns, looked } = yield* differingColumns(evidence, MOST_LOOKED_AT);
  const inFile = (times: number): number => Math.round((times * changedCount) / looked);
  const remarks: string[] = [];
  for (const { nameInFile, values } of columns) {
    const tallies = new Map<string, number>();
    for (const { old, now } of values) {
      const loss = lossBetween(old, now);
      if (loss !== undefined) tallies.set(loss, (tallies.get(loss) ?? 0) + 1);
    }
    const told = [...tallies].filter(([, times]) => times > 1);
    const isThroughout = (times: number): boolean => times > 1 && inFile(times) >= THROUGHOUT * count;
    // In a file that was not converted, the diagnosis tells of a field that differs throughout, and has a remedy.
    if (!conversion.isTrivial && isThroughout(values.length) && !told.some(([, times]) => isThroughout(times))) {
      told.unshift(['differs', values.length]);
    }
    for (const [what, times] of told) {
      const share = `${looked < changedCount ? 'about ' : ''}${formatCount(inFile(times))} of ${formatCount(count)}`;
      remarks.push(`${quoted(nameInFile)} ${what}, in ${share}`);
    }
    yield;
  }
  return remarks;
}

interface Rounding {
  decimals: number;
  /** Those whose values would agree if it were allowed for. */
  features: number[];
}

/** The most decimals that let as many values agree as any would. Each is tried, so that the offer holds. */
function* roundingOf({ field, values }: DifferingColumn, { fields }: Conversion): Generator<void, Rounding> {
  const agreeingAt = (decimals: number): number[] => {
    const trial = fields.values.withDecimals(decimals);
    return values.filter(({ old, now }) => trial.wayBetween(field, old, now)).map(({ feature }) => feature);
  };
  // A renamed field may differ only by a value under its old name, which no rounding mends.
  const isStray = values.some(({ old, now }) => fields.values.wayBetween(field, old, now));
  const features = isStray ? [] : agreeingAt(0);
  for (let decimals = FEWEST_DECIMALS - 1; decimals > 0 && features.length > 0; decimals--) {
    yield;
    if (agreeingAt(decimals).length === features.length) return { decimals, features };
  }
  return { decimals: 0, features };
}

function* differingColumns(
  { conversion: { fields }, changed }: OfferEvidence,
  most: number,
): Generator<void, { columns: DifferingColumn[]; looked: number }> {
  const columns = new Map<string, DifferingColumn>();
  let looked = 0;
  for (const { copy, judgement } of changed(most)) {
    for (const field of judgement.differing) {
      const column = columns.get(field) ?? { field, nameInFile: fields.renamed.get(field) ?? field, values: [] };
      // A feature with no value may not have the name either.
      if (column.nameInFile === field && copy.has(field)) column.nameInFile = copy.nameOf(field);
      const [old, now] = [judgement.original.fields.get(field)?.hashed, fields.valueIn(copy, field)?.hashed];
      column.values.push({ feature: looked, old, now });
      columns.set(field, column);
    }
    looked++;
    yield;
  }
  return { columns: [...columns.values()], looked };
}

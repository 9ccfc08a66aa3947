import assert from 'node:assert/strict';
import fc from 'fast-check';
import { spellingName } from '../../../src/changes/converted/spelling';
import { isSpellingName } from '../../../src/changes/converted/spelling-names';
import { looseText } from '../../../src/changes/converted/spellings';
import { ValueConversion } from '../../../src/changes/converted/value-conversion';
import { forAll } from '../../support/property';

const HOUR = 3_600_000;
const hashed = (value) => (value === null ? undefined : JSON.stringify(value));

/** A conversion of one column, from pairs of an original's value and a copy's. */
function conversionOf(pairs, options = {}) {
  const sample = pairs.map(([old, now]) => ({ old: hashed(old), now: hashed(now), weight: 1 }));
  return new ValueConversion(() => sample, { isUntyped: false, ...options });
}

const wayOf = (conversion, [old, now]) => conversion.wayBetween('f', hashed(old), hashed(now));
const verdicts = (conversion, pairs) => pairs.map((pair) => wayOf(conversion, pair) !== undefined);
const namesUsed = (conversion, pairs) => [
  ...new Set(pairs.flatMap((pair) => wayOf(conversion, pair) ?? []).map(spellingName)),
];

const moment = (n) => Date.UTC(2015, 0, 1, 10, 30) + n * 41 * 24 * HOUR + (n % 7) * HOUR;
const utc = (time) => new Date(time).toJSON().replace('.000', '');
function local(timeZone) {
  const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  return (text) => clock.format(new Date(text)).replace(' ', 'T');
}
const day = (n) => utc(moment(n)).slice(0, 10);
const ordered = (text) => text.replace(/(\d+)-(\d+)-(\d+)/, '$2/$3/$1');
const fraction = (n) => ((n + 1) * Math.SQRT2) % 1;
const orNone = (n) => (n % 2 ? null : n + 0.5);
const list = (n) => [`a${n}`, 'b,c', n];
const later = (hours) => (text) => utc(Date.parse(text) + hours * HOUR);
const guid = (n) => `abcdef12-1111-4222-8333-${String(n).padStart(12, '0')}`;

/** The source's value in row n, how a tool writes a value, an edit to a value, and the spelling's name. */
const COLUMNS = [
  [orNone, (v) => v ?? ' ', (v) => (v === null ? 0 : null), 'blanks for no value'],
  [orNone, (v) => v ?? 'NA', (v) => (v === null ? 0 : null), 'NA for no value'],
  [(n) => orNone(n) ?? 'NA', (v) => (v === 'NA' ? null : v), (v) => (v === 'NA' ? 0 : 'NA'), 'no value for NA'],
  [(n) => ` a${n}`, (v) => v.trim(), (v) => `${v}x`, 'padding removed'],
  [(n) => `a${n}`.repeat(1 + (n % 2)), (v) => v.padEnd(6), (v) => `x${v}`, 'padding added (to a width of 6)'],
  [(n) => `a\n${n}\n`, (v) => v.replaceAll('\n', '\r\n'), (v) => v.replace('\n', ' '), 'line breaks as CRLF'],
  [(n) => `a\r\n${n}`, (v) => v.replaceAll('\r', ''), (v) => v.replace('\n', '\n\r\n'), 'line breaks as LF'],
  [list, (v) => JSON.stringify(v), (v) => v.toReversed(), 'lists as text (JSON)'],
  [list, (v) => `(${v.length}:${v})`, (v) => v.slice(1), 'lists as text (GDAL)'],
  [(n) => [n % 2 === 0, true], (v) => `(2:${v.map(Number)})`, (v) => [!v[0], true], 'lists as text (GDAL)'],
  [(n) => [n % 2 === 0], (v) => v.map(Number), (v) => [!v[0]], 'booleans as 1/0 (in lists)'],
  [(n) => `[${n},2]`, JSON.parse, (v) => v.replace('2]', '3]'), 'text as lists (JSON)'],
  [
    (n) => [n, `t${n}`, true, [n], 'true'][n % 5],
    (v) => (v.at?.(0) === 't' ? v : JSON.stringify(v)),
    () => -1,
    'numbers as text',
  ],
  [(n) => `${n}.50`, Number, (v) => `1${v}`, 'text as numbers'],
  [(n) => n / 2, (v) => (v % 1 ? String(v).replace('.', ',') : v), (v) => v + 0.5, 'decimal commas'],
  [(n) => 1234 + n, (v) => v.toLocaleString('en'), (v) => v / 1000, 'thousands marked (with commas)'],
  [(n) => fraction(n) * 10 ** (n % 3), (v) => Number(v.toFixed(6)), (v) => v + 1e-6, 'rounded to 6 decimals'],
  [fraction, Math.fround, (v) => v + 1e-6, 'float32'],
  [(n) => n % 2 === 0, (v) => (v ? 'Y' : 'N'), (v) => !v, 'booleans as Y/N'],
  [(n) => 'tf'[n % 2], (v) => v === 't', (v) => (v === 't' ? 'f' : 't'), 'booleans as true/false (from t/f)'],
  [guid, (v) => `{${v.toUpperCase()}}`, (v) => v.replace('1111', '1112'), 'GUIDs respelled (upper case, in braces)'],
  [day, ordered, (v) => later(24)(v).slice(0, 10), 'dates as month/day/year'],
  [(n) => utc(moment(n)), Date.parse, later(1), 'dates as epoch milliseconds'],
  [(n) => utc(moment(n)), local('UTC'), later(1), 'dates taken as UTC'],
  [(n) => utc(moment(n)), local('Asia/Kolkata'), later(1), 'dates in another zone (UTC+05:30)'],
  [(n) => utc(moment(n)), local('America/Los_Angeles'), later(1), 'dates in another zone (America/Los_Angeles)'],
  [(n) => utc(moment(n)), local('Europe/London'), later(-1), 'dates in another zone (Europe/London)'],
  [(n) => utc(moment(n)), local('Asia/Tehran'), later(1), 'dates in another zone (Asia/Tehran)'],
].map(([valueAt, write, edit, name]) => ({ valueAt, write, edit, name }));

function pairsOf({ valueAt, write, edit }, size, isEdited = () => false) {
  return Array.from({ length: size }, (_, n) => [valueAt(n), write(isEdited(n) ? edit(valueAt(n)) : valueAt(n))]);
}

const SHARES = { one: (n) => n === 4, 'a third': (n) => n % 3 === 1, most: (n) => n % 5 > 0 };

describe('a column that a tool wrote anew', () => {
  for (const column of COLUMNS) {
    const { name } = column;
    it(`is learned as "${name}", which hides no edit and writes a value again`, () => {
      const pairs = pairsOf(column, 90);
      const conversion = conversionOf(pairs);
      assert.ok(verdicts(conversion, pairs).every(Boolean));
      assert.ok(namesUsed(conversion, pairs).includes(name), namesUsed(conversion, pairs).join());
      for (const [old, now] of pairs) {
        const respelled = conversion.respell('f', old === null ? undefined : { hashed: hashed(old) });
        assert.equal(respelled ?? JSON.stringify(old), JSON.stringify(now));
      }
      for (const [share, isEdited] of Object.entries(SHARES)) {
        const copy = pairsOf(column, 90, isEdited);
        const passing = verdicts(conversionOf(copy), copy);
        assert.deepEqual(
          passing.flatMap((passes, n) => (passes && isEdited(n) ? n : [])),
          [],
          share,
        );
        // Many clocks that are an hour out show a second zone, and nothing says which is the edit.
        const isAmbiguous = /zone|UTC/.test(name) && share !== 'one';
        if (!isAmbiguous) {
          assert.deepEqual(
            passing,
            copy.map((_, n) => !isEdited(n)),
            share,
          );
        }
      }
    });
  }

  const rows = (valueAt) => Array.from({ length: 30 }, (_, n) => valueAt(n));
  const swapped = (n) => (n % 5 ? `0${1 + (n % 4)}/09/2020` : `09/0${1 + (n % 4)}/2020`);
  for (const [what, pairs] of [
    ['most values rounded', rows((n) => [fraction(n), n % 5 ? Number(fraction(n).toFixed(6)) : fraction(n)])],
    ['most empty values made NA', rows((n) => [null, n % 5 ? 'NA' : null])],
    ['most values given a space', rows((n) => [`a${n}`, n % 5 ? `a${n} ` : `a${n}`])],
    ['NA put where Namibia has it too', rows((n) => [n % 2 ? null : 'NA', 'NA'])],
    ["Namibia's code emptied", rows((n) => (n % 2 ? ['NA', null] : ['ZA', 'ZA']))],
    ['north turned into F', rows((n) => ['NNNS'[n % 4], 'F'])],
    ['tiny values all set to 0', rows((n) => [fraction(n) / 1e7, 0])],
    ['day and month swapped in most', rows((n) => [`2020-09-0${1 + (n % 4)}`, swapped(n)])],
    ['a number in a list turned to text', rows((n) => [[n], `["${n}"]`])],
  ]) {
    it(`is not learned from ${what}`, () => {
      const differing = pairs.filter(([old, now]) => old !== now);
      assert.deepEqual(
        verdicts(conversionOf(pairs), differing),
        differing.map(() => false),
      );
    });
  }

  it('takes one clock that is an hour ahead of UTC for an edit, and not for summer in London', () => {
    const pairs = [
      ['2020-01-05T10:00:00Z', '2020-01-05T10:00:00'],
      ['2020-07-05T10:00:00Z', '2020-07-05T11:00:00'],
    ];
    assert.deepEqual(verdicts(conversionOf(pairs), pairs), [true, false]);
  });

  it("allows odd spaces only at the ends of a Shapefile's text", () => {
    const pairs = [
      ['a', ' a'],
      [null, ' '],
      ['b c', 'b  c'],
      ['d', 'd\t'],
      ['e', 'e'],
      [null, null],
    ];
    const passing = (sourceFormat) => verdicts(conversionOf(pairs, { sourceFormat }), pairs.slice(0, 4));
    assert.deepEqual(passing('Shapefile'), [true, true, false, false]);
    assert.deepEqual(passing('KML'), [false, false, false, false]);
  });

  it('may have few decimals only when asked, and a record keeps that apart from rounding that leaves 7 digits', () => {
    const pairs = [
      [12345.6789, 12345.68],
      [0.6789, 0.68],
    ];
    const recorded = { f: namesUsed(conversionOf(pairs), pairs) };
    assert.deepEqual(verdicts(conversionOf([], { recorded }), pairs), [true, false]);
    assert.deepEqual(verdicts(conversionOf(pairs, { valueDecimals: 3 }), pairs), [true, false]);
    assert.deepEqual(namesUsed(conversionOf(pairs, { valueDecimals: 2 }), pairs), ['rounded to 2 decimals']);
  });
});

describe("a record of a column's spellings", () => {
  it('passes what was learned and no edit, whatever the sample', () =>
    forAll(
      fc.property(
        fc.constantFrom(...COLUMNS),
        fc.integer({ min: 1, max: 60 }),
        fc.integer({ min: 1, max: 2 ** 16 - 1 }),
        (column, size, editedRows) => {
          const isEdited = (n) => ((editedRows >> (n % 16)) & 1) === 1;
          const [clean, edited] = [pairsOf(column, size), pairsOf(column, size, isEdited)];
          const learned = conversionOf(clean);
          const names = namesUsed(learned, clean);
          assert.deepEqual(
            names.filter((name) => !isSpellingName(name)),
            [],
          );
          const before = verdicts(learned, clean);
          for (const sample of [[], clean, edited]) {
            const held = conversionOf(sample, { recorded: { f: names } });
            assert.deepEqual(verdicts(held, clean), before);
            // A clock that was an hour out before may have been edited into line.
            const expected = before.map((passes, n) => passes && !isEdited(n));
            assert.deepEqual(
              verdicts(held, edited).map((passes, n) => passes && before[n]),
              expected,
            );
            assert.equal(held.keepsLooseText('f'), learned.keepsLooseText('f'));
          }
          if (!learned.keepsLooseText('f')) return;
          for (const [old, now] of clean.filter((_, n) => before[n])) {
            assert.equal(looseText(hashed(now) ?? ''), looseText(hashed(old) ?? ''));
          }
        },
      ),
      100,
    ));

  it('refuses a name that no spelling has', () => {
    const typos = [
      '',
      'numbers as txt',
      'rounded to 1 decimals',
      'dates as ISO',
      'dates in another zone',
      'dates in another zone (America/Los_Angles)',
      'dates in another zone (UTC+25:00)',
      'booleans as Y/F',
    ];
    assert.deepEqual(typos.filter(isSpellingName), []);
  });
});

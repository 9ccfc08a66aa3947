import assert from 'node:assert/strict';
import fc from 'fast-check';
import { InputError } from '../../src/base/errors';
import { atOnce } from '../../src/base/pacing';
import { analyzeTable } from '../../src/documents/table-analysis';
import { textInput } from '../../src/documents/text';
import { openCsv } from '../../src/formats/tables/csv';
import { makeSource } from '../../src/registry/make-source';
import { knownFields } from '../../src/registry/source';
import { FileAnalysis } from '../../src/verdicts/file-analysis';
import { STATUSES } from '../../src/verdicts/status';
import { anyGeometry, feature, place } from '../support/geojson';
import { forAll } from '../support/property';
import { sourceOf } from '../support/sources';

const options = (sources = []) => ({ mayRunPrograms: false, warn: () => {}, expectedFields: knownFields(...sources) });
const analyze = (text, sources = [], more = {}) =>
  atOnce(analyzeTable(text, sources, { ...options(sources), ...more }, true));
const opened = (text, sources = []) => openCsv(textInput(text).chunks, options(sources));
const indexes = (analysis) => [...Array(analysis.total).keys()];
const statuses = (analysis) => indexes(analysis).map((index) => analysis.status(index));
const applied = (text, { start, end, text: inserted }) => text.slice(0, start) + inserted + text.slice(end);
const repair = (fields, geometry?) => ({
  fields: new Map(Object.entries(fields).map(([name, value]) => [name, JSON.stringify(value)])),
  geometry: JSON.stringify(geometry),
});

const official = [
  place('Café', 1.5, 2.5, { seats: 10 }),
  place('The "Depot", east', 3.5, 4.5, { seats: 20 }),
  place('Two\nlines', 5.5, 6.5, { seats: 30 }),
];
const CSV = 'name,seats,lon,lat\nCafé,10,1.5,2.5\n"The ""Depot"", east",20,3.5,4.5\n"Two\nlines",30,5.5,6.5\n';
const TABLES = [
  CSV,
  `Places of the city\r\n\r\n${CSV.replace(/(?<=[t5])\n/g, '\r\n')}\r\n`,
  'sep=;\nname;seats;lon;lat\nCafé;10;1,5;2,5\n;;;\nCafé;11;1,5;2,5',
  'name, seats, WKT\nCafé, 10, POINT (1.5 2.5)\n"Two\nlines", 30, "POINT (5.5 6.5)"\n',
  'sku\tcount\nA\t1\nB\t2\n',
];
const typed = fc.constantFrom('', '1', 'x', ' ', ',', ';', '\t', '"', '""', '\n', '\r\n', '\r', 'Café,10,1.5,2.5\n');
const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 0, 0, 1, 2, 20), typed);

function editedBy(text, changes) {
  const edits = changes.map(([at, length, inserted]) => {
    const offset = at % (text.length + 1);
    const removed = text.slice(offset, offset + length).length;
    text = text.slice(0, offset) + inserted + text.slice(offset + removed);
    return { offset, removed, inserted: inserted.length };
  });
  return { text, edits };
}

function unlessRefused(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

describe('the analysis of a table in the editor', () => {
  let sources;
  before(async () => (sources = [await sourceOf(official)]));

  it('gives each row a verdict and a span, and finds the cells of a field and of the geometry', () => {
    const text = CSV.replace('20', '21').replace('name', 'NAME');
    const analysis = analyze(text, sources);
    const at = ({ start, end }) => text.slice(start, end);
    assert.deepEqual(statuses(analysis), ['match', 'properties-changed', 'match']);
    assert.deepEqual(
      [at(analysis.fieldSpan(1, 'seats')), at(analysis.fieldSpan(2, 'name')), at(analysis.geometrySpan(1))],
      ['21', '"Two\nlines"', '3.5,4.5'],
    );
    assert.equal(analysis.indexAt(text.indexOf('lines')), 2);
  });

  it('reads nothing unasked that no source could have a row of', () => {
    const unasked = (text, against) => atOnce(analyzeTable(text, against, options(against)));
    assert.deepEqual(
      [unasked(CSV, []), unasked('a,b\n1,2\n', sources), unasked('', sources)],
      Array(3).fill(undefined),
    );
    assert.equal(unasked(CSV, sources).count('match'), 3);
  });

  it('says where a quote is left open, and keeps the rows above it', () => {
    const { total, breakdown } = analyze(`${CSV}"Open,1,2,3\nmore,1,2,3\n`, sources);
    assert.deepEqual([total, breakdown.position.line], [3, 6]);
  });

  it('takes line breaks in cells as they are saved, until the text is edited', () => {
    const [savedText, shown] = [CSV.replace(/(?<=[t5])\n/g, '\r\n'), CSV.replaceAll('\n', '\r\n')];
    const analysis = analyze(shown, sources, { savedText });
    assert.deepEqual([analysis.count('match'), analyze(shown, sources).count('match')], [3, 2]);
    assert.equal(analysis.update(`${shown} `, [{ offset: shown.length, removed: 0, inserted: 1 }]), false);
  });

  it('reads any text as the command line reads the file', async () => {
    let compared = 0;
    await forAll(
      fc.asyncProperty(fc.constantFrom(...TABLES), fc.array(edit, { maxLength: 5 }), async (start, changes) => {
        const { text } = editedBy(start, changes);
        const analysis = unlessRefused(() => analyze(text, sources));
        const file = await opened(text, sources)
          .then((input) => FileAnalysis.of(input, sources))
          .catch((error) => assert.ok(error instanceof InputError));
        assert.equal(analysis === undefined || analysis.breakdown !== undefined, file === undefined);
        if (!file) return;
        const rows = (each) => indexes(each).map((index) => [each.textOf(index), each.verdict(index)]);
        assert.deepEqual(rows(analysis), rows(file));
        assert.deepEqual(
          indexes(analysis).map((index) => analysis.table.position(index).line),
          indexes(file).map((index) => file.placeOf(index).line),
        );
        compared++;
      }),
      250,
    );
    assert.ok(compared > 120, `only ${compared} tables could be read`);
  });

  it('equals a fresh analysis after any edits', () => {
    const summary = (analysis) => ({
      rows: indexes(analysis).map((i) => [analysis.table.start(i), analysis.table.end(i), analysis.verdict(i)]),
      counts: STATUSES.map((status) => analysis.count(status)),
      rest: [analysis.crs, analysis.holds, analysis.breakdown],
    });
    let updates = 0;
    const events = fc.array(fc.array(edit, { minLength: 1, maxLength: 3 }), { maxLength: 5 });
    forAll(
      fc.property(fc.constantFrom(...TABLES), events, (start, all) => {
        let text = start;
        let analysis = analyze(text, sources);
        for (const changes of all) {
          const next = editedBy(text, changes);
          const fresh = unlessRefused(() => analyze((text = next.text), sources));
          if (analysis?.update(text, next.edits)) {
            assert.deepEqual(summary(analysis), summary(fresh));
            updates++;
          } else analysis = fresh;
        }
      }),
      250,
    );
    assert.ok(updates > 80, `only ${updates} edits were followed`);
  });

  it('reads again only the row that is typed in, in a table of many slices', () => {
    const text = CSV + `"Long\n${'x'.repeat(300)}",1,2,3\n`.repeat(5000);
    const analysis = analyze(text, sources);
    const offset = analysis.table.end(4000);
    const edited = `${text.slice(0, offset)}x${text.slice(offset)}`;
    let read = 0;
    const slice = (start, end) => ((read += end - start), edited.slice(start, end));
    assert.ok(analysis.update({ length: edited.length, slice }, [{ offset, removed: 0, inserted: 1 }]));
    assert.deepEqual([analysis.total, analysis.indexesWith('invalid'), read < 5000], [5003, [4000], true]);
  });

  describe('writes', () => {
    const restored = (text, ...args) => applied(text, analyze(text).restoreEdit(0, repair(...args)));
    const moved = { type: 'Point', coordinates: [7.25, 8] };

    for (const [name, before, after] of [
      ['quotes where a value needs them', 'n,s,x,y\na,1,1,2\n', 'n,s,x,y\n"b, ""c""",2.5,7.25,8\n'],
      [
        'quotes where the table has them',
        '"n","s","x","y"\n"a","1",1,2\n',
        '"n","s","x","y"\n"b, ""c""","2.5",7.25,8\n',
      ],
      ['decimal commas', 'n;s;x;y\na;1;1,5;2,5\n', 'n;s;x;y\n"b, ""c""";2,5;7,25;8\n'],
      ['cells that a short row lacks', 'x,y,n,s\n1,2\n', 'x,y,n,s\n7.25,8,"b, ""c""",2.5\n'],
      ['pairs', 'n,s,location\na,1,"(2.5, 1.5)"\n', 'n,s,location\n"b, ""c""",2.5,"(8, 7.25)"\n'],
      ['an SRID', 'n,s,wkt\na,1,SRID=3857;POINT(1 2)\n', 'n,s,wkt\n"b, ""c""",2.5,SRID=3857;POINT (7.25 8)\n'],
    ]) {
      it(name, () => assert.equal(restored(before, { n: 'b, "c"', s: 2.5 }, moved), after));
    }

    it('nothing where the table has no place for it, and says so', () => {
      const line = { type: 'LineString', coordinates: [moved.coordinates, [0, 0]] };
      assert.throws(() => restored(CSV, { owner: 'x' }), /no column "owner"/);
      assert.throws(() => restored(CSV, {}, line), /hold points, not a LineString/);
      assert.throws(() => restored(CSV, {}, { ...moved, coordinates: [1, 2, 3] }), /no column for an elevation/);
    });

    it('any geometry so that it has its signature, in each notation', async () => {
      const models = ['POINT (1 2)', '0101000020E6100000000000000000F03F0000000000000040', JSON.stringify(moved)];
      const isWritable = (geometry) => !/null|\[\]/.test(JSON.stringify(geometry));
      const withDimensions = (geometry, count) =>
        JSON.parse(JSON.stringify(geometry), (_, value) =>
          typeof value[0] === 'number' ? [...value, 5].slice(0, count) : value,
        );
      await forAll(
        fc.asyncProperty(
          anyGeometry().filter(isWritable),
          fc.constantFrom(2, 3),
          fc.constantFrom(...models),
          async (any, count, model) => {
            const geometry = withDimensions(any, count);
            const source = await sourceOf([feature({ n: 'a' }, geometry)], { precision: 'exact' });
            const text = restored(`n,geom\na,"${model.replaceAll('"', '""')}"\n`, {}, geometry);
            assert.deepEqual(statuses(analyze(text, [source])), ['match']);
          },
        ),
      );
    });

    it('missing features as rows that match, with the line ends of the table', async () => {
      const missing = official.slice(0, 2).map((each) => JSON.stringify(each));
      for (const text of ['NAME;seats;lon;lat\r\nOwn;1;9,5;9,5\r\n', 'name,seats,x,y', 'name\tseats\tx\ty\t\n']) {
        const inserted = applied(text, analyze(text, sources).insertEdit(missing));
        assert.deepEqual(statuses(analyze(inserted, sources)).slice(-2), ['match', 'match']);
        assert.equal(/[^\r]\n/.test(inserted), !text.includes('\r'));
      }
      const { source } = await makeSource('records', await opened('sku,n\nA,1\nB,2\n'));
      const records = 'sku,n\nA,1\n';
      assert.equal(applied(records, analyze(records, [source]).insertEdit(['{"sku":"B","n":"2"}'])), `${records}B,2\n`);
    });
  });
});

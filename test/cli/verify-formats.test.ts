import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { jsonLines, project } from '../support/cli';
import { collection, feature, point } from '../support/geojson';

const EXAMPLES = path.resolve(__dirname, '../../examples');
const example = (name) => fs.readFileSync(path.join(EXAMPLES, name), 'utf8');

function registering(official, files, flags = []) {
  const made = project({ 'official.geojson': official, ...files });
  assert.equal(made.run(['register', 'official.geojson', '--source', 's', ...flags]).status, 0);
  return made;
}

const mashup = () =>
  registering(example('official.geojson'), { 'my copy.geojson': example('mashup.geojson') }, ['--id-field', 'ref']);

describe('verify --format geojson', () => {
  /** The export of a file, having checked that it is JSON and gets the same statuses. */
  function exported({ run, write }, file, statuses = undefined) {
    const statusesOf = (name) =>
      jsonLines(run(['verify', name, '--format', 'jsonl']).stdout).map(({ status }) => status);
    const text = run(['verify', file, '--format', 'geojson']).stdout;
    write('export.geojson', text);
    const { features } = JSON.parse(text);
    const written = features.map((each) => each.properties?.['fingerprint-status'] ?? each['fingerprint-status']);
    assert.deepEqual([statusesOf('export.geojson'), written], [statuses ?? statusesOf(file), statusesOf(file)]);
    return { text, features };
  }

  it('colours each feature by its status, and exports an export unchanged', () => {
    const files = mashup();
    const { text, features } = exported(files, 'my copy.geojson');
    const colours = (i) => ['marker-color', 'stroke', 'fill'].map((name) => features[i].properties[name]);
    assert.deepEqual(
      [0, 1, 3].map(colours),
      ['#00ff00', '#ff0000', '#ffbf00'].map((colour) => [colour, colour, colour]),
    );
    assert.equal(files.run('verify export.geojson --format geojson').stdout, text);
  });

  it("keeps values as written, and the collection's own members", () => {
    const crs = '"crs":{"type":"name","properties":{"name":"EPSG:3857"}}';
    const values = '"big":9007199254740993,"d":1.50,"s":"\\u00e9","fill":"gravel"';
    const one = `{"type":"Feature","id":7,"properties":{${values}, /* c */},"geometry":{"type":"Point","coordinates":[1.0,2e0]}}`;
    const copy = `{"name":"mine","type":"FeatureCollection","features":[${one}],${crs},"licence":"CC0"}`;
    const { text } = exported(
      registering(collection(feature({ a: 1 }, point(1, 2))), { 'copy.json': copy }),
      'copy.json',
    );
    for (const part of [values, '"id":7', '[1.0,2e0]', '"name":"mine"', `],${crs},"licence":"CC0"}`]) {
      assert.ok(text.includes(part), part);
    }
  });

  it('leaves alone a field that the source has', () => {
    const own = [{ fill: '#123456', status: 'open', Stroke: 'x', 'fingerprint-status': 'y' }, { status: 'shut' }];
    const official = collection(...own.map((properties, i) => feature(properties, point(i, 0))));
    const { run, write } = registering(official, {});
    write('export.geojson', run('verify official.geojson --format geojson').stdout);
    assert.equal(run('verify export.geojson').status, 0);
    const [first] = JSON.parse(run('verify export.geojson --format geojson').stdout).features;
    assert.deepEqual([first.properties, first.fill], [{ ...own[0], 'marker-color': '#00ff00' }, '#00ff00']);
  });

  it('keeps invalid features invalid, and makes features of records and bare geometries', () => {
    const lines = [
      '{"a":1}', '{"type":"Point","coordinates":[1,2]}', '{"type":"Feature","properties":[],"geometry":null}',
      '{"type":"Feature","properties":3,"geometry":null}', '{"a":1,"a":2}', '{"type":"Feature","properties":{"a":1,"a":2}}',
      '{"type":"Feature",oops}', '{"a":1}',
    ]; // prettier-ignore
    const files = registering([{ a: 1 }], {
      'copy.jsonl': lines.join('\n'),
      'list.json': collection(feature({}, point(1, 2)), 42, { a: 1 }),
    });
    exported(files, 'copy.jsonl', ['match', 'unknown', 'unknown', 'invalid', 'invalid', 'invalid', 'invalid', 'match']);
    exported(files, 'list.json', ['unknown', 'invalid', 'invalid']);
  });

  it("gives a table's cells the source's types", () => {
    const official = collection(feature({ n: 5, zip: '007', ok: true }, point(1, 2)));
    const files = registering(official, {
      'copy.csv': 'N,zip,ok,lon,lat\n5,007,true,1,2\n6,007,true,1,2\n5,007,true,x,2\n',
    });
    const { features } = exported(files, 'copy.csv', ['match', 'properties-changed', 'invalid']);
    assert.deepEqual([features[0].properties.N, features[0].properties.zip], [5, '007']);
  });

  it('names the coordinate system of another format', () => {
    const esri = { spatialReference: { wkid: 2227 }, features: [{ attributes: { a: 1 }, geometry: { x: 1, y: 2 } }] };
    const { text } = exported(
      registering(collection(feature({ a: 1 }, point(1, 2))), { 'esri.json': esri }),
      'esri.json',
    );
    assert.equal(JSON.parse(text).crs.properties.name, 'urn:ogc:def:crs:EPSG::2227');
    assert.equal(text.match(/"crs"/g).length, 1);
  });

  it('writes an empty collection, and refuses two files', () => {
    const { run } = registering([{ a: 1 }], { 'none.json': collection() });
    assert.deepEqual(JSON.parse(run('verify none.json --format geojson').stdout), collection());
    assert.equal(run('verify none.json none.json --format geojson').status, 2);
  });
});

describe('verify --format csv', () => {
  it('has a row for each feature and each missing entry', () => {
    const rows = parseCsv(mashup().run(['verify', 'my copy.geojson', '--format', 'csv', '--missing']).stdout, {
      columns: true,
    });
    const { label, status, details, line } = rows[3];
    assert.deepEqual(
      [label, status, details, line],
      ['Keizer', 'properties-changed', 'population: 37895 → 39000', '10'],
    );
    assert.deepEqual([rows.length, rows.at(-1).label, rows.at(-1).status], [20, 'Yamhill County', 'missing']);
  });

  it('has no cell that a spreadsheet would run', () => {
    const { run } = registering([{ name: '=A1', '@b': 1 }], { 'copy.json': [{ name: '=A1', '@b': 2 }] }, [
      '--id-field',
      'name',
    ]);
    const [row] = parseCsv(run('verify copy.json --format csv').stdout, { columns: true });
    assert.deepEqual([row.id, row.label, row.details], ["'=A1", "'=A1", "'@b: 1 → 2"]);
  });
});

describe('verify --format sarif', () => {
  function validLog(text) {
    const folder = path.dirname(require.resolve('@microsoft/jest-sarif/package.json'));
    const Ajv = require(require.resolve('ajv', { paths: [folder] }));
    const ajv = new Ajv({ schemaId: 'auto', format: 'full' });
    ajv.addMetaSchema(require(require.resolve('ajv/lib/refs/json-schema-draft-04.json', { paths: [folder] })));
    const validate = ajv.compile(require(path.join(folder, 'lib/schemas/sarif-2.1.0-rtm.5.json')));
    const log = JSON.parse(text);
    assert.ok(validate(log), JSON.stringify(validate.errors));
    assert.equal(validate({ ...log, version: '2' }), false);
    return log.runs[0];
  }

  it('is valid, with a result for each failure', () => {
    const { results } = validLog(mashup().run(['verify', 'my copy.geojson', '--format', 'sarif', '--missing']).stdout);
    const { ruleId, message, locations } = results[2];
    assert.deepEqual(
      [results.length, ruleId, message.text],
      [10, 'geometry-changed', 'Geometry changed: Dallas (s); moved 790 m'],
    );
    assert.deepEqual(locations[0].physicalLocation.artifactLocation, { uri: 'my%20copy.geojson' });
  });

  it('is valid with no results, and when a file cannot be read', () => {
    const { results, invocations } = validLog(
      mashup().run('verify official.geojson absent.json --format sarif').stdout,
    );
    assert.deepEqual([results, invocations[0].executionSuccessful], [[], false]);
  });

  it('makes no link or placeholder of data', () => {
    const { run } = registering([{ a: 1 }], { 'copy.json': [{ name: '[x](y) {0}' }] });
    assert.equal(
      validLog(run('verify copy.json --format sarif').stdout).results[0].message.text,
      'Unknown: \\[x\\](y) {{0}}',
    );
  });
});

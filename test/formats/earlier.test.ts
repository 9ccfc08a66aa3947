import assert from 'node:assert/strict';
import fs from 'node:fs';
import { atOnce } from '../../src/base/pacing';
import { analyzeTable } from '../../src/documents/table-analysis';
import { readersFor } from '../../src/formats/earlier';
import { formatOptionsIn } from '../../src/formats/options';
import { readRegistry } from '../../src/registry/registry-reader';
import { expectationsOf, featureSources } from '../../src/registry/source';
import { readingProject, zipOf } from './support';

/** What the first release did to each file, or nothing where it read the file rightly. */
const FAULTS = {
  'earlier/readme.zip': 'took "readme.txt" for the data',
  'earlier/fields.zip': 'took "fields.csv" for the data',
  'earlier/plain.zip': undefined,
  'earlier/both.csv': undefined,
  'earlier/pages.json': 'took each page of features for one record',
  'earlier/places.xlsx': 'did not find the geometry',
  'earlier/padded.dbf': 'took the padding',
  'earlier/records.json': 'ignored the fields',
  'arcgis-error-reply/error.geojson': 'error reply for a record',
  'arcgis-kml/b.kml': undefined,
  'arcgis-pages/wrapped.json': 'took each page',
  'crs-unread/old.shp': 'did not read its coordinate system',
  'crs-unread/ewkb.csv': 'did not read its coordinate system',
  'csv-header/last-unnamed.csv': 'took a row of data for the header',
  'csv-header/r-table.tsv': 'took a row of data for the header',
  'csv-point-as-header/a.csv': 'took a row of data for the header',
  'csv-point-as-header/blanks.csv': 'took a row of data for the header',
  'csv-portals/pair.csv': 'did not find the geometry in "Location"',
  'csv-portals/census.tsv': 'did not find the geometry',
  'csv-portals/json-cell.csv': 'did not find the geometry',
  'csv-portals/xcoord.csv': 'did not find the geometry',
  'gml-unseen-edits/a.gml': 'left out XML attributes',
  'gpx-heights/a.gpx': 'left out heights and times',
  'kml-old-schema/a.kml': 'left out the placemarks of a schema',
  'kml-spelling/indented.kml': 'took the indentation',
  'kml-unseen-edits/a.kml': 'left out a placemark\'s "times"',
  'kml-unseen-edits/c.kml': 'left out a placemark\'s "snippet"',
  'kml-unseen-edits/twice.kml': 'read only the first',
  'second-geometry/a.csv': 'did not find the geometry',
  'xlsx-coordinates/a.csv': undefined,
  'xlsx-sheets/a.xlsx': undefined,
  'xlsx-sheets/date-system.xlsx': 'four years early',
  'xlsx-sheets/title-rows.xlsx': 'took a title for the header',
  'xlsx-sheets/header-spaces.xlsx': undefined,
  'xlsx-sheets/na-value.xlsx': undefined,
};

describe('a source of the first release', () => {
  let p;
  let headers;
  before(() => {
    p = readingProject('.');
    fs.copyFileSync(p.file('earlier.jsonl'), p.file('.fingerprints.jsonl'));
    headers = p
      .read('earlier.jsonl')
      .match(/^\{"source".*/gm)
      .map((line) => JSON.parse(line));
  });

  async function check(source, file = source) {
    const format = formatOptionsIn(headers.find((header) => header.source === source).file);
    const warnings = [];
    const statuses = await p.verify(file, { ...format, sources: [source], onWarning: (text) => warnings.push(text) });
    return { statuses, told: warnings.filter((text) => text.includes('earlier release')) };
  }

  for (const [file, fault] of Object.entries(FAULTS)) {
    it(`still matches ${file}, and ${fault ? 'is said once to have been misread' : 'nothing is said'}`, async () => {
      const { statuses, told } = await check(file);
      // That release read the empty row below a title too, and gave it no entry.
      const rows = file.endsWith('title-rows.xlsx') ? statuses.slice(1) : statuses;
      assert.deepEqual(rows, Array(headers.find(({ source }) => source === file).count).fill('match'));
      assert.equal(told.length, fault ? 1 : 0);
      if (fault) assert.ok(told[0].includes(fault) && told[0].endsWith('register it again with --replace'), told[0]);
    });
  }

  const openAsRegistered = (path) =>
    p.open(path, { knownSources: [{ name: 's', fields: [], hasGeometry: true, file: { path } }] });

  it('has a cut character in its text only where no encoding was named', async () => {
    assert.equal((await openAsRegistered('dbf-cut-character/a.shp')).rows[0].properties.name, 'Mühlenst');
    fs.rmSync(p.file('dbf-cut-character/a.cpg'));
    const { rows, warnings } = await openAsRegistered('dbf-cut-character/a.shp');
    assert.equal(rows[0].properties.name, 'MÃ¼hlenstÃ');
    assert.match(warnings.join(), /which misread a text that was cut within a character/);
  });

  it("lacks a placemark's geometry of a type from before KML 2.1", async () => {
    p.write(
      'old.kml',
      '<kml><Placemark><MultiPoint><Point><coordinates>1,2</coordinates></Point></MultiPoint></Placemark></kml>',
    );
    const { rows, warnings } = await openAsRegistered('old.kml');
    assert.equal(rows[0].geometry, null);
    assert.match(warnings.join(), /which left out a geometry/);
  });

  async function inEditor(file, isSaved) {
    const registry = await readRegistry([fs.readFileSync(p.file('earlier.jsonl'))]);
    const sources = featureSources(registry).filter(({ name }) => name === file);
    const warnings = [];
    const options = {
      ...formatOptionsIn(sources[0].file),
      ...expectationsOf(sources),
      mayRunPrograms: false,
      warn: (text) => warnings.push(text),
    };
    const steps = await (await readersFor(p.file(file), options, isSaved)).csvSteps();
    const analysis = atOnce(analyzeTable(p.read(file), sources, { ...options, steps }, true));
    const statuses = Array.from({ length: analysis.total }, (_, index) => analysis.status(index));
    return { analysis, statuses, told: warnings.filter((text) => text.includes('earlier release')) };
  }

  it('has the same verdicts and warning for a table in the editor', async () => {
    for (const file of Object.keys(FAULTS).filter((name) => name.endsWith('sv'))) {
      const { statuses, told } = await inEditor(file, true);
      assert.deepEqual({ statuses, told }, await check(file), file);
    }
  });

  it('takes a row for the header in the editor only while the table is as saved', async () => {
    const file = 'csv-point-as-header/blanks.csv';
    const text = p.read(file);
    const { analysis } = await inEditor(file, true);
    assert.equal(analysis.update(`${text}\n`, [{ offset: text.length, removed: 0, inserted: 1 }]), false);
    const { statuses, told } = await inEditor(file, false);
    assert.ok(!statuses.includes('match'));
    assert.match(told.join(), /nothing can match it until you register it again/);
  });

  it('lets no edited copy match by what was taken for its data', async () => {
    p.write(
      'copy/readme.zip',
      zipOf({ 'a.gml': p.read('zip-of-gml/b.gml'), 'readme.txt': p.read('zip-of-gml/readme.txt') }),
    );
    const { statuses, told } = await check('earlier/readme.zip', 'copy/readme.zip');
    assert.deepEqual(statuses, ['unknown']);
    assert.match(told.join(), /took "readme.txt" for the data/);
    const table = await check('csv-point-as-header/blanks.csv', 'csv-point-as-header/blanks-edited.csv');
    assert.ok(!table.statuses.includes('match'));
  });

  it('shows only the edit in a copy of a table that was read as records', async () => {
    p.write('copy/xcoord.csv', `${p.read('csv-portals/xcoord.csv')}Well,1,2\n`);
    assert.deepEqual((await check('csv-portals/xcoord.csv', 'copy/xcoord.csv')).statuses, ['match', 'unknown']);
  });

  it('is read rightly, with nothing said, once it is registered again', async () => {
    const source = 'kml-unseen-edits/c.kml';
    await p.register(source, { source });
    assert.deepEqual(await check(source), { statuses: ['match'], told: [] });
    assert.deepEqual(await check(source, 'kml-unseen-edits/d.kml'), { statuses: ['properties-changed'], told: [] });
  });
});

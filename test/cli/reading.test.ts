import assert from 'node:assert/strict';
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { FIXTURES, readingProject } from '../formats/support';

describe('reading on the command line', () => {
  it('registers several pages as one source, and says how it read them', () => {
    const { run } = readingProject('arcgis-pages');
    const { stdout, stderr } = run('register p1.json p2.json --source s');
    assert.match(stdout, /^Registered 4 features.*\n {2}Read as Esri JSON, 2 files, in OGC:CRS84\n$/);
    assert.equal(stderr, '');
    assert.match(run('verify all.geojson --strict --missing').stdout, /4 of 4 authoritative/);
  });

  it('says that x and y were taken for a place, and can be told that they are none', () => {
    const { run } = readingProject('csv-not-places');
    assert.match(run('register a.csv --source s').stdout, /Read as CSV, geometry from "x" and "y", in OGC:CRS84/);
    assert.match(
      run('register a.csv --source s --replace --no-geometry').stdout,
      /Read as CSV, records with no geometry/,
    );
    assert.deepEqual([run('verify a.csv --strict').status, run('verify b.csv').status], [0, 1]);
  });

  it('takes an encoding', () => {
    const { run } = readingProject(undefined, { 'a.csv': 'n\nŁódź\n', 'b.csv': iconv.encode('n\nŁódź\n', 'cp1250') });
    run('register a.csv --source s');
    assert.deepEqual([run('verify b.csv').status, run('verify b.csv --encoding cp1250').status], [1, 0]);
  });

  it('reads GeoParquet and a workbook from standard input', () => {
    const { run } = readingProject('parquet');
    run('register cities.geojson --source s');
    for (const name of ['parquet/cities.parquet', 'workbooks/cities-1900.xlsx']) {
      const { stdout } = run('verify - --strict --missing', { input: fs.readFileSync(`${FIXTURES}/${name}`) });
      assert.match(stdout, /13 of 13 authoritative/, name);
    }
  });
});

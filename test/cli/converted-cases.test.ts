import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { inCase } from '../support/cases';
import { jsonLines } from '../support/cli';
import { place } from '../support/geojson';

const given = (name, title, steps) => inCase(`converted/${name}`, title, steps);

describe('verify --converted', () => {
  for (const [name, source, copy, conversion, made] of [
    ['booleans', 'a.geojson', 'postgres.csv', 'booleans as t/f in open'],
    ['booleans', 'lower.csv', 'a.geojson', 'booleans as true/false in open'],
    ['boolean-advice', 'a.geojson', 'b.shp', 'booleans as 1/0 in open', ['b.shp a.geojson']],
    ['csv-number-spelling', 'a.csv', 'excel.csv', 'numbers respelled in acres'],
    ['date-midnight', 'a.geojson', 'b.csv', 'dates at midnight in built'],
    ['display-names', 'a.geojson', 'b.csv', 'site_name as Site Name'],
    ['epoch-ms', 'a.json', 'b.geojson', 'dates as epoch milliseconds in built'],
    ['excel-coordinates', 'a.csv', 'b.csv', 'rounded to 10 significant digits (within 1 cm)'],
    ['excel-dates', 'a.csv', 'b.csv', 'dates as month/day/year in built'],
    ['five-mm', 'a.geojson', 'b.geojson', 'coordinates within 1 cm'],
    ['float-noise', 'a.geojson', 'b.geojson', 'noise in the last digits in depth'],
    ['float-noise', 'a.geojson', 'c.geojson', 'float32 in depth'],
    ['sub-mm', 'one-a.geojson', 'one-b.geojson', 'coordinates within 1 cm'],
    ['projected-precision', 'a.geojson', 'b.gdb', 'coordinates within 1 cm', ['-f OpenFileGDB b.gdb a.geojson']],
    ['csv-crs-advice', 'a.gpkg', 'b.csv', 'reprojected from EPSG:3857', ['a.gpkg w.geojson -t_srs EPSG:3857']],
  ]) {
    given(name, `passes ${name}/${copy}: ${conversion}`, ({ register, says, ogr2ogr }) => {
      for (const args of made ?? []) ogr2ogr(args);
      register(source);
      assert.ok(says(`verify ${copy} --converted`, 0).includes(`converted from "s": ${conversion}\n`));
    });
  }

  given('display-names', 'changes the statuses and the exit code only when it is given', ({ register, run }) => {
    register('a.geojson');
    const outcome = (flags) => {
      const { status, stdout } = run(`verify b.csv --format jsonl ${flags}`.trim());
      const [first] = jsonLines(stdout);
      return [status, first.status, first.allowed];
    };
    assert.deepEqual(outcome(''), [1, 'properties-changed', undefined]);
    assert.deepEqual(outcome('--converted'), [0, 'converted', ['site_name as Site Name']]);
    assert.deepEqual(outcome('--converted --strict').slice(0, 2), [1, 'converted']);
    assert.deepEqual(outcome('--tolerance 2').slice(0, 2), [0, 'converted']);
  });

  given(
    'advice-hides-edit',
    'finds an edit in a renamed field, and advises no --omit',
    ({ register, says, ogr2ogr }) => {
      ogr2ogr('a.shp a.geojson');
      register('a.shp');
      assert.doesNotMatch(
        says('verify edited.geojson', 1, /population_2020: 100 → 9999/, /5 converted, 1 prop/),
        /--omit/,
      );
    },
  );

  given('leading-zeros', 'does not pass lost leading zeros', ({ register, says }) => {
    register('a.geojson');
    says('verify b.csv --converted', 1, /6 properties changed\n {2}"zip" lost its leading zeros, in 6 of 6/);
  });

  given('null-to-zero-only', 'does not pass 0 for no value', ({ register, says }) => {
    register('a.geojson');
    says('verify b.geojson --converted', 1, /"floors" had empty values that became 0, in 4 of 6/);
  });

  given('objectid-churn', 'names the fields that tools fill in as not compared', ({ register, says }) => {
    register('a.geojson');
    const notCompared = /not compared: OBJECTID, Shape_Area and Shape_Length/;
    says(
      'verify c.geojson --converted',
      1,
      /Alder \(s\)\n {2}use: "park" → "lot"\nc.geojson: 0 match, 5 conv/,
      notCompared,
    );
  });

  given('same-name-lines', 'pairs a line whose name another has', ({ register, says }) => {
    register('a.geojson');
    const text = says(
      'verify b.geojson --converted --missing',
      1,
      /geometry-changed: A \(s\)\n {2}1 vertex moved 11.1 m/,
    );
    assert.doesNotMatch(text, /missing/);
  });

  given('unlabelled-crs', 'asks for --crs where numbers have no label', ({ register, says, ogr2ogr, read, write }) => {
    ogr2ogr('p.geojson w.geojson -t_srs EPSG:2249');
    write('a.geojson', { ...JSON.parse(read('p.geojson')), crs: undefined });
    register('a.geojson', /cannot be in degrees, and it does not say what they are in.*--crs/);
    assert.doesNotMatch(says('verify w.geojson --converted', 1, /register it again with --crs/), /map units/);
    register('a.geojson --replace --crs EPSG:2249');
    says('verify w.geojson --converted', 0, /reprojected from EPSG:2249/);
    register('w.geojson --replace');
    says('verify a.geojson --converted --crs EPSG:2249', 0, /6 converted/);
    says('diff a.geojson w.geojson --converted --crs EPSG:2249', 0, /6 converted/);
  });

  given('display-names', 'says once what the original would allow', ({ register, says, file }) => {
    register('a.geojson');
    fs.rmSync(file('a.geojson'));
    assert.equal(says('verify b.csv --converted', 1).match(/The original is unavailable.*reprojected/g).length, 1);
  });

  given('csv-number-spelling', 'gives diff the same counts either way', ({ says }) => {
    const counts = (files) => says(`diff ${files} --converted`, 0).split('\n')[0];
    assert.equal(counts('a.csv excel.csv'), counts('excel.csv a.csv'));
  });
});

describe('the evidence that a conversion needs', () => {
  const wells = 'wells.geojson --id-field ref';

  given('renamed-few-values', 'compares a renamed field of two features, or of flags', ({ register, says }) => {
    register(wells);
    says('verify two.geojson --converted', 1, /\n {2}depth: /, /1 converted, 1 properties changed/);
    says('verify web.geojson --converted', 1, /is_potable: false → true/, /13 converted, 7 properties changed/);
  });

  given('renamed-first-twelve', 'counts all rows for a renamed field', ({ register, says }) => {
    register(wells);
    says('verify web.geojson --converted', 1, /38 converted, 12 properties changed/);
  });

  given('renamed-rare-value', 'compares a renamed field that was made constant', ({ register, says }) => {
    register(wells);
    says('verify web.geojson --converted', 1, /quality: "unsafe" → "safe"/, /18 converted, 2 properties changed/);
    says('diff wells.geojson web.geojson --converted --id-field ref', 1, /quality: "unsafe" → "safe"/);
  });

  given('mashup-shared-column', 'takes an empty value under a name of other rows for absent', ({ register, says }) => {
    register(wells);
    says('register schools.geojson --source schools --id-field code', 0);
    says('verify web.geojson --converted', 0, /3 match, 3 converted/, /name as well_name/);
  });

  given('one-key-deleted', 'takes a key that one feature lacks for an edit', ({ register, says }) => {
    const edit = /hazard: "arsenic" → no value/;
    says('diff wells.geojson edited.geojson', 1, edit);
    register(wells);
    says('verify edited.geojson', 1, edit);
    says('verify edited.geojson --converted', 1, edit);
  });

  given('objectid-after-delete', 'trusts the geometry over a row number', ({ register, says, read, write }) => {
    register('wells.geojson --id-field OBJECTID');
    says('verify web.geojson --converted', 0, /9 converted/);
    says('verify one.geojson --converted', 0, /1 converted/);
    const web = JSON.parse(read('web.geojson'));
    web.features.push(place('Ours', 10, 10, { OBJECTID: 10 }));
    write('web.geojson', web);
    says('verify web.geojson --converted', 1, /9 converted, 1 unknown/);
  });

  given('same-values-elsewhere', 'pairs unique values at any distance, or with no geometry', ({ register, says }) => {
    register('source.geojson');
    for (const [file, difference] of [
      ['table.csv', /geometry removed/],
      ['centres.geojson', /a Polygon became a Point/],
      ['shifted.geojson', /moved/],
    ]) {
      assert.doesNotMatch(says(`verify ${file} --converted`, 1, difference, /geometry changed/), /unknown/);
    }
  });

  given('tolerance-unknown', 'looks as far as the tolerance for renamed features', ({ register, says }) => {
    register(wells);
    says('verify web.geojson --tolerance 80', 0, /6 converted/);
  });

  given('invented-records-pass', 'passes no record by values that tell none apart', ({ register, says }) => {
    register('permits.csv --id-field permit');
    for (const file of ['invented.csv', 'fruit.csv']) {
      assert.doesNotMatch(says(`verify ${file} --converted`, 1, /unknown/), /\d converted|changed/);
    }
    says('verify one-row.csv --converted', 1, /1 properties changed/);
  });

  given(
    'prj-edited-since',
    'keeps to the definition that was registered',
    ({ register, says, run, read, write, folder }) => {
      const gdal = (...args) => execFileSync('ogr2ogr', args, { cwd: folder });
      const exported = (file) => gdal(file, 'wells.shp', '-t_srs', 'EPSG:4326', '-lco', 'COORDINATE_PRECISION=6');
      const system = '+proj=tmerc +lat_0=0 +lon_0=-123 +k=0.9996 +x_0=500001 +y_0=0 +datum=WGS84 +units=m';
      gdal('wells.shp', 'points.geojson', '-a_srs', system);
      register('wells.shp --id-field ref');
      exported('good.geojson');
      write('wells.prj', read('wells.prj').replace('500001', '500301'));
      exported('moved.geojson');
      says('verify good.geojson --converted', 0);
      assert.equal(run('verify moved.geojson --converted').status, 1);
    },
  );

  given('diff-says-register', 'tells diff of its own flag', ({ says }) => {
    assert.doesNotMatch(says('diff old.geojson new.geojson --converted', 1, /--crs/), /register/);
  });
});

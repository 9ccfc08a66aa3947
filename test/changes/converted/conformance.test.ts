import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { diff } from '../../../src';
import { conformanceFolder } from '../../support/conformance';
import { variants } from '../../support/variants';

describe("other people's data, converted by GDAL and mapshaper", () => {
  const sets = ['cycle_hire_osm', 'london-docks', 'parks_a', 'sids', 'streets'];
  for (const set of variants(sets, (name) => ['parks_a', 'streets'].includes(name))) {
    it(`is recognised in each copy of ${set}, and each edit in it by that edit alone`, async function () {
      const folder = conformanceFolder(this, 'conversions');
      const files = fs.readdirSync(join(folder, set));
      const published = files.find((name) => /^published\.(shp|gpkg|geojson)$/.test(name));
      const { count, moved, edited } = JSON.parse(fs.readFileSync(join(folder, set, 'truth.json'), 'utf8'));
      for (const copy of files.filter((name) => !/^(published|truth)\./.test(name))) {
        const found = [];
        const changes = diff(join(folder, set, published), join(folder, set, copy), { converted: true });
        for await (const { status, old, new: now, differences } of changes) {
          const what = differences.map(({ kind, distance }) => (Math.abs(distance - 4) < 1.1 ? 'moved 4 m' : kind));
          if (status !== 'unchanged' && status !== 'converted') found.push([old?.index, now?.index, ...what]);
        }
        const editsOf = (index) => [
          ...(moved.includes(index) ? ['moved 4 m'] : []),
          ...(edited.includes(index) ? ['field'] : []),
        ];
        const planted = Array.from({ length: count }, (_, index) => [index, index, ...editsOf(index)]);
        assert.deepEqual(
          found,
          planted.filter(({ length }) => length > 2),
          copy,
        );
      }
    });
  }
});

import assert from 'node:assert/strict';
import fc from 'fast-check';
import { reportFile } from '../../src/project/check';
import { GeoJsonReport } from '../../src/reports/geojson';
import { statusForPrograms } from '../../src/verdicts/status';
import { collection, point } from '../support/geojson';
import { forAll, splitAt } from '../support/property';
import { checked, sourceOf } from '../support/sources';

async function exported(text, sources, cuts = []) {
  const report = new GeoJsonReport();
  let output = '';
  const write = async (part) => void (output += part);
  await reportFile('copy', { chunks: splitAt(Buffer.from(text), cuts) }, report, { sources, write });
  return output + report.end();
}

const names = fc.constantFrom('a', 'id', 'fill', 'FILL', 'Stroke', 'status', 'marker-color', 'fingerprint-status');
const properties = fc.dictionary(names, fc.constantFrom(1, 'x', '#123456', '#00ff00', 'match', '', null), {
  maxKeys: 3,
});
const geometry = fc.constantFrom(null, point(0, 0), point(1, 1));
const valid = fc.record(
  { type: fc.constant('Feature'), id: fc.nat(2), properties, geometry },
  { requiredKeys: ['type'] },
);
const odd = fc.oneof(
  properties,
  geometry,
  fc.record({ type: fc.constant('Feature'), properties: fc.constantFrom(3, [], null) }),
);

describe('the GeoJSON export', () => {
  it('gets the same statuses as the file, whatever its fields are named', () =>
    forAll(
      fc.asyncProperty(
        fc.array(valid),
        fc.array(fc.oneof(valid, valid, odd)),
        fc.constantFrom(null, 'id', 'fill'),
        fc.boolean(),
        async (official, more, idField, isCollection) => {
          const sources = [await sourceOf(official, { idField })];
          const text = JSON.stringify(isCollection ? collection(...official, ...more) : [...official, ...more]);
          const statusesOf = async (copy) =>
            (await checked(copy, sources)).features.map(({ verdict }) => statusForPrograms(verdict.status));
          assert.deepEqual(await statusesOf(await exported(text, sources)), await statusesOf(text));
        },
      ),
    ));

  it("keeps the collection's own members however the file is cut into chunks", () =>
    forAll(
      fc.asyncProperty(fc.array(valid, { minLength: 1 }), fc.array(fc.nat()), async (features, cuts) => {
        const file = { name: 'é', ...collection(...features), licence: { by: ['ü'] } };
        const output = JSON.parse(await exported(JSON.stringify(file, null, 1), [], cuts));
        assert.deepEqual({ ...output, features }, file);
      }),
    ));
});

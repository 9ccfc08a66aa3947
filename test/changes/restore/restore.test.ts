import assert from 'node:assert/strict';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { inSlices } from '../../../src/base/pacing';
import { analyzeJson } from '../../../src/documents/json-analysis';
import { planRestoration, restorableParts } from '../../../src/documents/review/restore';
import { Explainer } from '../../../src/changes/explain/explainer';
import { isChanged } from '../../../src/verdicts/status';
import { featureFrom } from '../../../src/features/label';
import { registered } from '../../support/changes';
import { feature, point } from '../../support/geojson';
import { forAll } from '../../support/property';

async function restored(official, text, { part = undefined, margin = '', rules = { idField: 'ref' } } = {}) {
  const { source, originals } = await registered(official, rules);
  const start = `[\n${margin}`;
  const document = `${start}${text}\n]`;
  const analysis = await inSlices(analyzeJson(document, [source], 'records'));
  if (!isChanged(analysis.status(0))) return undefined;
  const explainer = new Explainer(analysis, async () => originals);
  part ??= restorableParts(0, analysis.verdict(0), await explainer.assignmentOf(source))[0];
  const [edit] = (await planRestoration(analysis, explainer, { changed: [0], absent: [], part })).restored;
  const result = (document.slice(0, edit.start) + edit.text + document.slice(edit.end)).slice(start.length, -2);
  const { checker } = analysis;
  assert.equal(checker.check(featureFrom(result)).status, 'match');
  return result;
}

const SALEM = feature({ ref: 1, name: 'Salem', note: null }, point(1.5, 2));
const OTHER = feature({ ref: 2, name: 'Keizer', note: 'n', size: 3 }, point(5, 6));
const AT = '"geometry": {"type": "Point", "coordinates": [1.5, 2]}';
const withProperties = (properties) => `{"type": "Feature", "properties": ${properties}, ${AT}}`;

describe('restoring', () => {
  for (const [what, before, after] of [
    [
      'keeps extra fields and renamed keys',
      '{"REF": 1, "NAME": "x", "mine": 1.50}',
      '{"REF": 1, "NAME": "Salem", "mine": 1.50}',
    ],
    ['adds a field on the same line', '{ "ref": 1 }', '{ "ref": 1, "name": "Salem" }'],
    ['fills an empty object', '{}', '{"ref": 1, "name": "Salem"}'],
    ['replaces null', 'null', '{"ref": 1, "name": "Salem"}'],
    [
      'empties a field that the original has empty',
      '{"ref": 1, "name": "Salem", "note": "x"}',
      '{"ref": 1, "name": "Salem", "note": null}',
    ],
    [
      'removes a first field that the original lacks',
      '{"size": 1, "ref": 1, "name": "Salem"}',
      '{"ref": 1, "name": "Salem"}',
    ],
    ['removes a last field', '{ "ref": 1, "name": "Salem", "size": 1 }', '{ "ref": 1, "name": "Salem" }'],
    [
      'removes a line',
      '{\r\n\t"ref": 1,\r\n\t"name": "Salem", // ok\r\n\t"size": 1\r\n}',
      '{\r\n\t"ref": 1,\r\n\t"name": "Salem" // ok\r\n}',
    ],
    ['adds a line after a comment', '{\r\n\t"ref": 1 // id\r\n}', '{\r\n\t"ref": 1, // id\r\n\t"name": "Salem"\r\n}'],
    ['keeps a trailing comma', '{\n  "ref": 1,\n}', '{\n  "ref": 1,\n  "name": "Salem",\n}'],
    [
      'settles a name that two keys claim',
      '{"ref": 1, "NAME": "a", "Name": "b"}',
      '{"ref": 1, "NAME": "a", "Name": "b", "name": "Salem"}',
    ],
  ]) {
    it(what, async () => assert.equal(await restored([SALEM, OTHER], withProperties(before)), withProperties(after)));
  }

  it('changes only the ordinates that differ', async () => {
    const text = (x) =>
      `{"properties":{"ref":1,"name":"Salem"},"geometry":{"coordinates":[${x}, /* é */ 2.0],"type":"Point","mine":1}}`;
    assert.equal(await restored([SALEM], text(9)), text(1.5));
  });

  const ring = [[0, 0], [1, 0], [1, 1], [0, 0]]; // prettier-ignore
  const area = feature({ ref: 1 }, { type: 'Polygon', coordinates: [ring] });
  for (const indent of ['', '  ', '    ', '\t']) {
    it(`writes new lists as the feature does, at the indentation ${JSON.stringify(indent)}`, async () => {
      const text = (value) => JSON.stringify(value, null, indent).replaceAll('\n', `\r\n${indent}`);
      for (const geometry of [point(7, 8), null, { type: 'Polygon', coordinates: [ring.toSpliced(1, 0, [5, 5])] }]) {
        assert.equal(await restored([area], text({ ...area, geometry }), { margin: indent }), text(area));
      }
    });
  }

  it("keeps GDAL's spacing, and a position a line", async () => {
    const text = (positions, join) =>
      `{ "properties": { "ref": 1 }, "geometry": { "type": "Polygon", "coordinates": ${join(positions)} } }`;
    const gdal = (positions) => `[ [ ${positions.map(([x, y]) => `[ ${x}, ${y} ]`).join(', ')} ] ]`;
    const lines = (positions) => `[\n  [\n${positions.map(([x, y]) => `    [${x}, ${y}]`).join(',\n')}\n  ]\n]`;
    for (const join of [gdal, lines]) {
      assert.equal(await restored([area], text(ring.toSpliced(1, 1), join)), text(ring, join));
    }
  });

  it('makes a mixed feature either of the two that it is made of', async () => {
    const text = JSON.stringify({ ...SALEM, geometry: OTHER.geometry });
    assert.deepEqual(JSON.parse(await restored([SALEM, OTHER], text, { part: 'geometry' })), SALEM);
    assert.deepEqual(JSON.parse(await restored([SALEM, OTHER], text, { part: 'properties' })), OTHER);
  });

  it('makes a Feature of a record or a bare geometry that lacks the other half', async () => {
    for (const half of [{ ref: 1, name: 'Salem' }, SALEM.geometry]) {
      assert.deepEqual(
        JSON.parse(await restored([SALEM], JSON.stringify(half))),
        feature({ ref: 1, name: 'Salem' }, SALEM.geometry),
      );
    }
  });

  it('always ends in a match, and keeps extra fields, however the text is laid out', async () => {
    const position = fc.array(
      fc.integer({ min: -99, max: 99 }).map((n) => n / 7),
      { minLength: 2, maxLength: 3 },
    );
    const list = (item) => fc.array(item, { maxLength: 3 });
    const shape = (type, coordinates) => fc.record({ type: fc.constant(type), coordinates });
    const simple = fc.oneof(
      shape('Point', position),
      shape('LineString', list(position)),
      shape('MultiPolygon', list(list(list(position)))),
    );
    const geometry = fc.option(
      fc.oneof(simple, fc.record({ type: fc.constant('GeometryCollection'), geometries: list(simple) })),
    );
    const value = fc.oneof(
      fc.jsonValue({ maxDepth: 2, stringUnit: 'grapheme' }),
      fc.constantFrom('', ' ', null, '2020/01/02'),
    );
    const properties = (...names) => fc.dictionary(fc.constantFrom(...names), value);
    const official = fc.record({
      type: fc.constant('Feature'),
      properties: properties('a', 'b', 'é', 'a_long_field_name'),
      geometry,
    });
    const copy = fc.record({
      properties: properties('a', 'A', 'B', 'b', 'e\u0301', 'A_LONG_FIE', 'a_long_fie'),
      geometry,
    });
    const gaps = fc.array(fc.constantFrom('', '', ' ', '\n  ', '\r\n\t', ' // c\n', '/* , */'), {
      minLength: 1,
      maxLength: 7,
    });
    const rules = fc.record({
      trim: fc.boolean(),
      coerce: fc.boolean(),
      ignoreZ: fc.boolean(),
      idField: fc.constant('id'),
    });
    let restorations = 0;
    await forAll(
      fc.asyncProperty(official, official, copy, gaps, rules, async (first, second, edited, blanks, chosenRules) => {
        let count = 0;
        const text = JSON.stringify({
          type: 'Feature',
          id: 1,
          ...edited,
          properties: { ...edited.properties, mine: 7 },
        }).replace(/"(?:[^"\\]|\\.)*"|[[{,:]|([\]}])/g, (token, close) => {
          const blank = blanks[count++ % blanks.length];
          return close ? blank + token : token + blank;
        });
        const result = await restored([{ ...first, id: 1 }, second], text, { rules: chosenRules });
        if (result === undefined) return;
        restorations++;
        assert.equal(parse(result).properties.mine, 7);
      }),
      500,
    );
    assert.ok(restorations > 250);
  });
});

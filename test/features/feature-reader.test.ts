import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FeatureReader } from '../../src/features/feature-reader';
import { collection, collectionText, feature, place, point } from '../support/geojson';
import { forAll, splitAt } from '../support/property';

const [a, b, c] = [place('é😀', 1, 2), place('b', 3, 4), place('c', 5, 6)].map((each) => JSON.stringify(each));
const CRS = '"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}';

function readChunks(chunks, options) {
  const result = { features: [], crs: undefined, error: undefined };
  const reader = new FeatureReader(({ tape, form, start, end, problem }) => {
    const { offset, line, column } = reader.countTo(start);
    result.features.push({
      text: tape.bytes.toString('utf8', start, end),
      form,
      offset,
      line,
      column,
      problem: problem?.reason,
    });
  }, options);
  try {
    chunks.forEach((chunk) => reader.push(chunk));
    reader.end();
  } catch (error) {
    assert.equal(error.name, 'InputError', error.stack);
    result.error = error.message;
  }
  return { ...result, crs: reader.crs };
}

/** Reads a text whole, and checks that a byte at a time gives the same. */
function read(text, options = {}) {
  const bytes = Buffer.from(text);
  const whole = readChunks([bytes], options);
  assert.deepEqual(
    readChunks(
      [...bytes].map((byte) => Buffer.from([byte])),
      options,
    ),
    whole,
  );
  return whole;
}

function texts(text, options?) {
  const { features, error } = read(text, options);
  assert.equal(error, undefined);
  return features.map((each) => (each.problem ? `! ${each.problem}` : each.text));
}

describe('the feature reader', () => {
  it('refuses a feature whose list of "features" comes before its type, as that list was read in its place', () => {
    const text = `{"features":[${a}],"geometry":null,"properties":{"edited":true},"type":"Feature"}`;
    for (const searches of [false, true]) {
      assert.match(read(text, { searches }).error, /Feature has a list of "features"/);
    }
  });

  const shapes = {
    'a FeatureCollection': collectionText([a, b]),
    'a collection whose type comes last': `{"features":[${a},${b}],"name":"x","type":"featurecollection"}`,
    'a collection with no type': `{"features":[${a},${b}]}`,
    'an array': ` [${a},${b}] `,
    'one feature a line, with blank lines and CRLF': `\r\n${a}\r\n\r\n${b}`,
    'a sequence with record separators': `\x1e${a}\n\x1e${b}\n`,
    'features copied out of a list': `${a},\n${b},`,
    'comments and trailing commas': `// x\n{"features":[/* [ */${a}, // y\n${b},],}`,
    'a collection a line': `{"features":[${a}]}\n{"type":"FeatureCollection","features":[${b}]}`,
  };
  for (const [name, text] of Object.entries(shapes)) it(`reads ${name}`, () => assert.deepEqual(texts(text), [a, b]));

  it('tells features, bare geometries and records apart', () => {
    const formOf = (value) =>
      read(JSON.stringify(value))
        .features.map(({ form }) => form)
        .join();
    assert.equal(formOf(feature(null)), 'feature');
    assert.equal(formOf({ ...feature(null), features: [feature(null)] }), 'feature');
    assert.equal(formOf(point(1, 2)), 'geometry');
    assert.equal(formOf({ type: 'feature', title: 'Dark mode' }), 'record');
    assert.equal(formOf({ type: 'point', x: 1 }), 'record');
    assert.equal(formOf({ model: 'T', features: ['wheels'] }), 'record');
    assert.equal(formOf(collection()), '');
  });

  it('counts lines and columns as an editor does', () => {
    const { features } = read(`[\r\n ${a},${b},\r${c}]`);
    const places = features.map(({ offset, line, column }) => [offset, line, column]);
    assert.deepEqual(places, [
      [4, 2, 2],
      [5 + a.length, 2, 3 + a.length],
      [7 + a.length + b.length, 3, 1],
    ]);
  });

  it('finds the coordinate system before the features, after them, or on a geometry', () => {
    assert.equal(read(`{${CRS},"features":[${a}]}`).crs, 'EPSG:3857');
    assert.equal(read(`{"features":[${a}],${CRS}}`).crs, 'EPSG:3857');
    assert.equal(read(`{"type":"Point",${CRS},"coordinates":[1,2]}`).crs, 'EPSG:3857');
  });

  it('follows a pointer, or searches, to features inside a larger document', () => {
    const reply = `{"meta":{"at":{"type":"Point","coordinates":[1,2]}},"data":[0,{"a/b":${collectionText([a, b])}},${c}]}`;
    assert.deepEqual(texts(reply, { at: '/data/1/a~1b' }), [a, b]);
    assert.deepEqual(texts(reply, { at: '/data/2' }), [c]);
    assert.deepEqual(texts(reply, { searches: true }), [a, b, c]);
    assert.equal(read(reply, { at: '/data/3' }).error, 'there is nothing at /data/3');
    assert.deepEqual(texts('['.repeat(1000) + ']'.repeat(1000), { searches: true }), []);
  });

  it('goes on after a feature that is not one, or has no canonical text', () => {
    const flawed = [
      'null',
      '{"name":"x"}',
      '{"type":"Feature","x":{"a":1,"a":2}}',
      '{"type":"Feature","bbox":[1e999]}',
    ];
    assert.deepEqual(texts(`{"features":[${flawed},${a}],"type":"FeatureCollection"}`), [
      '! a feature or record must be an object',
      '! a member of "features" must have "type": "Feature", and a geometry or properties',
      '! the key "a" is given twice',
      '! the number is too large for a double',
      a,
    ]);
  });

  it('goes on after text that is not JSON', () => {
    assert.deepEqual(texts(collectionText([a, b.slice(0, -1), c])), [
      a,
      '! expected a key in double quotes but found "{"',
      c,
    ]);
    assert.deepEqual(texts(`[${a}${b},${c}]`), ['! expected "," or "]" but found "{"', b, c]);
    assert.deepEqual(texts(`${a.slice(0, 31)}\n${b}\n${c}\nend`), [
      '! the line ends in the middle of a value',
      b,
      c,
      '! expected a value but found "e"',
    ]);
  });

  it('stops, with the place, at what it cannot get past', () => {
    assert.match(read(collectionText([a, b]).slice(0, -20)).error, /^3:\d+: .*cut short/);
    assert.match(read(`${a}\n${b.slice(0, -1)}`).error, /^2:\d+: .*cut short/);
    assert.match(read(collectionText([a, '{"type" 1}'])).error, /^3:9: expected ":"/);
    assert.match(read(`{"features":[${a}],"features":[${b}]}`).error, /"features" is given twice/);
    assert.match(read(`{"type":"FeatureCollection","features":null}\n${a}`).error, /no list of features/);
    assert.match(read(`[${'['.repeat(1001)}`).error, /limit of 1,000/);
    assert.match(read('').error, /no JSON/);
    assert.match(read('\n<html>').error, /^2:1: .*HTML/);
    assert.match(read('12').error, /expected GeoJSON/);
  });

  it('gives the same result wherever the input is split, even if it is damaged', () => {
    const damage = fc.tuple(
      fc.nat(),
      fc.nat(3),
      fc.constantFrom('', '{', '}', '[', ']', '"', ',', '\n', '/*', '//', '\\', '1'),
    );
    const text = fc.constantFrom(...Object.values(shapes), `{"a":[${a}],"b":${collectionText([b, c, a])}}`);
    return forAll(
      fc.property(
        text,
        fc.array(damage, { maxLength: 3 }),
        fc.array(fc.nat()),
        fc.boolean(),
        (clean, damages, cuts, searches) => {
          const damaged = damages.reduce(
            (t, [at, cut, put]) => t.slice(0, at % t.length) + put + t.slice((at % t.length) + cut),
            clean,
          );
          const bytes = Buffer.from(damaged);
          assert.deepEqual(readChunks(splitAt(bytes, cuts), { searches }), readChunks([bytes], { searches }));
        },
      ),
      2000,
    );
  });
});

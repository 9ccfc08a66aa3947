import fc from 'fast-check';

export const point = (x, y, ...rest) => ({ type: 'Point', coordinates: [x, y, ...rest] });
export const feature = (properties, geometry = null, more = {}) => ({ type: 'Feature', properties, geometry, ...more });
export const place = (name, x, y, more = {}) => feature({ name, ...more }, point(x, y));
export const collection = (...features) => ({ type: 'FeatureCollection', features });

/** A FeatureCollection with one feature a line, from line 2. A feature may be given as text. */
export function collectionText(features, lineEnd = '\n') {
  const lines = features.map((each) => (typeof each === 'string' ? each : JSON.stringify(each)));
  return `{"type":"FeatureCollection","features":[${lineEnd}${lines.join(`,${lineEnd}`)}${lineEnd}]}${lineEnd}`;
}

/** The 3,231 counties of the United States, from the Census Bureau by way of us-atlas. */
export function counties() {
  const topology = require('us-atlas/counties-10m.json');
  return require('topojson-client').feature(topology, topology.objects.counties).features;
}

/** Few enough values that positions repeat, and decimals of every length, ties among them. */
export const anyOrdinate = fc.oneof(
  fc.integer({ min: -1, max: 2 }),
  fc.tuple(fc.integer({ min: -2e9, max: 2e9 }), fc.integer({ min: 1, max: 13 })).map(([n, d]) => Number(`${n}e-${d}`)),
  fc.tuple(fc.integer({ min: -2e8, max: 2e8 }), fc.integer({ min: 7, max: 10 })).map(([n, d]) => Number(`${n}5e-${d}`)),
  fc.tuple(fc.integer(), fc.integer({ min: 1 })).map(([a, b]) => a / b),
);

export function anyGeometry(ordinate = anyOrdinate) {
  const position = fc.array(ordinate, { minLength: 2, maxLength: 3 });
  const path = fc.array(position, { maxLength: 7 });
  const several = (part) => fc.array(part, { maxLength: 3 });
  const of = (type, coordinates) => coordinates.map((value) => ({ type, coordinates: value }));
  const simple = fc.oneof(
    of('Point', position),
    of('MultiPoint', path),
    of('LineString', path),
    of('MultiLineString', several(path)),
    of('Polygon', several(path)),
    of('MultiPolygon', several(several(path))),
  );
  const collectionOf = (part) => several(part).map((geometries) => ({ type: 'GeometryCollection', geometries }));
  return fc.oneof(
    { arbitrary: simple, weight: 4 },
    collectionOf(fc.oneof(simple, fc.constant(null), collectionOf(simple))),
  );
}

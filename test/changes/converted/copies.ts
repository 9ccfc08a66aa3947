import fc from 'fast-check';
import proj4 from 'proj4';
import { collection, feature } from '../../support/geojson';

// Written out here, so that the product's own table of systems is tested too.
const SYSTEMS = {
  'EPSG:2263':
    '+proj=lcc +lat_0=40.1666666666667 +lon_0=-74 +lat_1=41.0333333333333 +lat_2=40.6666666666667 +x_0=300000 +y_0=0 +ellps=GRS80 +units=us-ft',
  'EPSG:32618': '+proj=utm +zone=18 +datum=WGS84',
  'EPSG:3857': 'EPSG:3857',
  'EPSG:4326': 'EPSG:4326',
};
const METRES_PER_DEGREE = 111_050;

const RESPELLINGS = {
  height: [String, Math.fround, (value) => value.toFixed(4)],
  floors: [String],
  open: [Number, (value) => (value ? 'Y' : 'N'), (value) => String(value)[0]],
  built: [Date.parse, (value) => `${value}T00:00:00Z`, (value) => value.replaceAll('-', '/')],
  guid: [(value) => `{${value.toUpperCase()}}`],
};
export const FIELDS = ['name', ...Object.keys(RESPELLINGS)];

const ordinate = fc.integer({ min: 0, max: 1e9 }).map((n) => (((n + 1) * Math.SQRT2) % 1) * 0.001);

/** Features around New York, in degrees, each in a cell of its own. Every field tells some of them apart. */
export const anyPlaces = fc
  .array(fc.tuple(fc.constantFrom(1, 2, 4), ordinate, ordinate, fc.nat(9999)), { minLength: 12, maxLength: 20 })
  .map((rows) =>
    rows.map(([vertices, east, north, n], i) => {
      const [x, y] = [-74 + i * 0.0041234567891 + east, 40.7 + (i % 5) * 0.0031234567891 + north];
      const corners = [
        [x, y],
        [x + 0.00061234567, y],
        [x + 0.0005, y + 0.00071234567],
        [x, y + 0.0004],
      ];
      const properties = {
        name: `Place ${i}`,
        height: Number((i + 0.37 + n / 100).toFixed(2)),
        floors: i + (n % 7),
        open: i % 2 === 0,
        built: new Date(Date.UTC(1990 + i, n % 12, 13 + (n % 15))).toISOString().slice(0, 10),
        guid: `abcdef${10 + i}-1111-4222-8333-44445555${String(n).padStart(4, '0')}`,
      };
      return { properties, positions: corners.slice(0, vertices) };
    }),
  );

/** What tools may do to a whole file. */
export const anyConversion = fc.record({
  from: fc.constantFrom(...Object.keys(SYSTEMS)),
  to: fc.constantFrom(...Object.keys(SYSTEMS)),
  coarseness: fc.constantFrom(undefined, 0, 1, 2),
  dropped: fc.subarray(FIELDS, { maxLength: 3 }),
  renamed: fc.subarray(FIELDS, { maxLength: 2 }),
  respelled: fc.subarray(Object.keys(RESPELLINGS)),
  spelling: fc.nat(),
  isReordered: fc.boolean(),
  turnsRings: fc.boolean(),
});

export function published(places, { from }) {
  return labelled(
    from,
    places.map(({ properties, positions }) => feature(properties, geometryOf(positions.map(into(from))))),
  );
}

export function converted(places, conversion) {
  const { to, coarseness, dropped, renamed, respelled, spelling, isReordered, turnsRings } = conversion;
  const decimals = (to === 'EPSG:4326' ? 7 : 2) - coarseness;
  const round = (number) => (coarseness === undefined ? number : Number(number.toFixed(decimals)));
  const features = places.map(({ properties, positions }) => {
    const fields = FIELDS.filter((name) => !dropped.includes(name)).map((name) => [
      renamed.includes(name) ? `column ${FIELDS.indexOf(name)}` : name,
      respelled.includes(name)
        ? RESPELLINGS[name][spelling % RESPELLINGS[name].length](properties[name])
        : properties[name],
    ]);
    const placed = positions.map(into(to)).map((position) => position.map(round));
    return feature(Object.fromEntries(fields), geometryOf(turnsRings && placed.length > 2 ? placed.reverse() : placed));
  });
  return labelled(to, isReordered ? features.reverse() : features);
}

export function movedNorth([x, y], metres) {
  return [x, y + metres / METRES_PER_DEGREE];
}

/** The properties with another value in one field. */
export function edited(properties, name) {
  const value = properties[name];
  const edits = {
    name: () => `${value}x`,
    height: () => Number((value + 0.01).toFixed(2)),
    floors: () => value + 1,
    open: () => !value,
    built: () => new Date(Date.parse(value) + 86_400_000).toISOString().slice(0, 10),
    guid: () => value.replace('1111', '1112'),
  };
  return { ...properties, [name]: edits[name]() };
}

function into(crs) {
  const { forward } = proj4('EPSG:4326', SYSTEMS[crs]);
  return (position) => forward([...position]);
}

function geometryOf(positions) {
  if (positions.length === 1) return { type: 'Point', coordinates: positions[0] };
  if (positions.length === 2) return { type: 'LineString', coordinates: positions };
  return { type: 'Polygon', coordinates: [[...positions, positions[0]]] };
}

function labelled(crs, features) {
  return { crs: { type: 'name', properties: { name: crs } }, ...collection(...features) };
}

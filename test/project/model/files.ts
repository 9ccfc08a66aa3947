// How the model's flats are written into files, and read back. Nothing here uses the product.
import { parse } from 'csv-parse/sync';
import { collectionText, feature, point } from '../../support/geojson';
import { inMercator } from '../../support/mercator';

/** Few, so that flats share them. */
export const PLACES = [
  [5.1234567, 50.7654321],
  [5.2345678, 50.6543212],
  [5.3456789, 50.5432123],
  [5.4567891, 50.4321234],
];

/** A flat is `{ REF, NAME, OWNER, RENT, NOTE, at }`, where `at` is one of the places. */
const FIELDS = ['REF', 'NAME', 'OWNER', 'RENT', 'NOTE'];

/** One way to write flats: `{ isTable, isLowerCase, isMulti, isProjected, dropsNote, axes }`. */
export function termsOf({ isTable, isLowerCase, isMulti, isProjected, dropsNote, axes = ['x', 'y'] }) {
  const fields = FIELDS.filter((name) => !dropsNote || name !== 'NOTE');
  const nameOf = (field) => (isLowerCase ? field.toLowerCase() : field);
  const positionOf = ({ at }) => (isProjected ? inMercator(PLACES[at]) : PLACES[at]);
  const geometryAt = (position) => (isMulti ? { type: 'MultiPoint', coordinates: [position] } : point(...position));
  const featureOf = (flat) =>
    feature(
      Object.fromEntries(fields.flatMap((name) => (name in flat ? [[nameOf(name), flat[name]]] : []))),
      geometryAt(positionOf(flat)),
    );

  function placeAt([x, y]) {
    const isNear = (_, at) =>
      Math.hypot(positionOf({ at })[0] - x, positionOf({ at })[1] - y) < (isProjected ? 0.01 : 1e-7);
    return PLACES.findIndex(isNear);
  }

  /** A name that the file does not use stays as it is, and so makes the flat equal to none. */
  function flatOf(properties, position) {
    const values = Object.entries(properties).filter(([, value]) => value !== '' && value !== null);
    const named = values.map(([name, value]) => [
      fields.find((field) => nameOf(field) === name) ?? `stray ${name}`,
      value,
    ]);
    return { ...Object.fromEntries(named), at: placeAt(position.map(Number)) };
  }

  return {
    extension: isTable ? 'csv' : 'geojson',
    crs: isProjected ? 'EPSG:3857' : undefined,
    featureOf,

    /** What of a flat the file has. */
    visible: (flat) =>
      Object.fromEntries(Object.entries(flat).filter(([name]) => name === 'at' || fields.includes(name))),

    write(flats) {
      if (!isTable) return collectionText(flats.map(featureOf));
      const rows = flats.map((flat) => [...fields.map((name) => flat[name] ?? ''), ...positionOf(flat)]);
      return [[...fields.map(nameOf), ...axes], ...rows].map((cells) => `${cells.join()}\n`).join('');
    },

    read(text) {
      if (isTable) {
        return parse(text, { columns: true, cast: true }).map(({ x, y, ...values }) => flatOf(values, [x, y]));
      }
      return JSON.parse(text).features.map(({ properties, geometry }) => {
        const isAsOthers = geometry.type === geometryAt([0, 0]).type;
        return { ...flatOf(properties, geometry.coordinates.flat()), ...(!isAsOthers && { type: geometry.type }) };
      });
    },
  };
}

/** The ways that an authority publishes: what the file holds, and what registering it takes. */
export const PUBLICATIONS = {
  geojson: { extension: 'geojson', write: termsOf({}).write },
  multi: { extension: 'geojson', write: termsOf({ isMulti: true }).write },
  table: {
    extension: 'csv',
    write: termsOf({ isTable: true, axes: ['A', 'B'] }).write,
    format: { longitude: 'A', latitude: 'B' },
  },
  records: {
    extension: 'json',
    write: (flats) =>
      JSON.stringify(flats.map(({ at, ...values }) => ({ ...values, a: PLACES[at][0], b: PLACES[at][1] }))),
    format: { longitude: 'a', latitude: 'b' },
  },
  withDrafts: {
    extension: 'json',
    write: (flats) => `{"official":${termsOf({}).write(flats)},"drafts":${termsOf({}).write([DRAFT])}}`,
    format: { at: '/official' },
  },
};

export const DRAFT = { REF: 99, NAME: 'Draft', OWNER: 'Ann', RENT: 500, NOTE: 'n99', at: 0 };

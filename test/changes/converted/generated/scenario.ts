// From a seed: some sources, a file made of them by one conversion, and that file after an edit.
import { collection, feature } from '../../../support/geojson';
import { COLUMNS } from './columns';
import { REGIONS, moved, transform } from './regions';

const SHAPES = {
  Point: [[0, 0]],
  LineString: [
    [0, 0],
    [31, 7],
    [55, 42],
  ],
  Polygon: [
    [0, 0],
    [61, 3],
    [52, 71],
    [2, 44],
  ],
  none: [],
};
const EDITS = ['value', 'value', 'value', 'key deleted', 'vertex', 'dragged together', 'scattered', 'deleted'];
const SHARES = { one: () => 1, 'a third': (count) => Math.ceil(count / 3), most: (count) => Math.ceil(count * 0.8) };

export function scenarioOf(seed, sizes) {
  const dice = diceOf(seed);
  const region = dice.pick(REGIONS);
  const size = dice.pick(sizes);
  const hasGeometry = dice.chance(0.9);
  const to = dice.pick(['EPSG:4326', ...Object.keys(region.systems)]);
  const decimals = dice.pick([undefined, ...(to === 'EPSG:4326' ? [8, 7, 6, 5] : [3, 2, 1])]);
  const file = { region, to, decimals, shift: dice.pick(region.shifts), turnsRings: dice.chance(0.3) };
  const sources = Array.from({ length: size > 1 && dice.chance(0.3) ? 2 : 1 }, (_, order) =>
    sourceOf(dice, region, order, order === 0 ? size : Math.ceil(size * dice.real()), hasGeometry),
  );

  let rows = sources.flatMap((source) => source.rows.filter((_, i) => i === 0 || !source.isSubset || dice.chance(0.6)));
  if (hasGeometry && dice.chance(0.2)) rows.push(ownRow(region));
  if (dice.chance(0.3)) rows = dice.shuffled(rows);
  rows = rows.map((row, i) => ({ ...row, number: i + 1 }));
  const edit = editOf(dice, sources[0], rows);
  return {
    sources: sources.map((source) => ({ ...source, data: publishedFile(source) })),
    file,
    edit,
    before: { rows, data: convertedFile(rows, sources, file) },
    after: { rows: edit.rows, data: convertedFile(edit.rows, sources, file) },
  };
}

function sourceOf(dice, region, order, size, hasGeometry) {
  const crs = dice.pick([...Object.keys(region.local), ...Object.keys(region.systems)]);
  const type = hasGeometry ? dice.pick(['Point', 'Point', 'LineString', 'Polygon']) : 'none';
  const fields = ['name', ...dice.shuffled(Object.keys(COLUMNS).slice(1)).slice(0, 2 + dice.int(5))];
  // Without a geometry, the name is what tells the rows apart.
  const dropped = fields.slice(hasGeometry ? 0 : 1).filter(() => dice.chance(0.15));
  const kept = fields.filter((field) => !dropped.includes(field));
  const renamed = kept.filter(() => dice.chance(0.25));
  const spelled = Object.fromEntries(
    kept.map((field) => [field, dice.chance(0.4) ? dice.pick(Object.keys(COLUMNS[field].spellings)) : undefined]),
  );
  const source = { name: `source-${order}`, crs, type, fields, kept, renamed, spelled, isSubset: dice.chance(0.25) };
  const id = dice.pick([undefined, 'name', 'OBJECTID']);
  const into = transform(region, 'EPSG:4326', crs, region.shifts[0]);
  const rows = Array.from({ length: size }, (_, i) => {
    const corner = [((i % 40) + dice.real() / 2) * 400, (Math.floor(i / 40) + order * 30 + dice.real() / 2) * 400];
    const at = ([east, north]) => [corner[0] + east + dice.real(), corner[1] + north + dice.real()];
    const positions = SHAPES[type].map((offset) => into(moved('EPSG:4326', region.centre, at(offset))));
    const values = Object.fromEntries(fields.map((field) => [field, COLUMNS[field].make(dice, i, order)]));
    return { source, positions, values };
  });
  return Object.assign(source, { id, rows });
}

function ownRow({ centre }) {
  const source = { crs: 'EPSG:4326', type: 'Point', kept: ['name'], renamed: [], spelled: {} };
  return { source, isOwn: true, positions: [moved('EPSG:4326', centre, [-900.3, -700.7])], values: { name: 'Ours' } };
}

/** It is made to the first source's rows. */
function editOf(dice, source, rows) {
  const isPossible = (kind) =>
    kind === 'deleted' || (/value|key/.test(kind) ? source.kept.length > 0 : source.type !== 'none');
  const kind = dice.pick(EDITS.filter(isPossible));
  const share = dice.pick(Object.keys(SHARES));
  const field = /value|key/.test(kind) ? dice.pick(source.kept) : undefined;
  const theirs = rows.filter((row) => row.source === source);
  const editable = theirs.filter(({ values }) => kind !== 'key deleted' || values[field] !== null);
  const chosen = new Set(dice.shuffled(editable).slice(0, SHARES[share](theirs.length)));
  // Past the coarsest rounding here, which is to 5 decimals of a degree, twice over.
  const metres = dice.pick([2, 2, 5, 30, 100]);
  const step = () => stepOf(dice, metres);
  const together = step();
  const edited = (row) => {
    const { values, positions } = row;
    const by = kind === 'dragged together' ? together : step();
    if (kind === 'value') return { values: { ...values, [field]: COLUMNS[field].edit(values[field], dice) } };
    if (kind === 'key deleted') return { lacks: field };
    return { positions: positions.map((each, i) => (kind === 'vertex' && i > 0 ? each : moved(source.crs, each, by))) };
  };
  const after = rows.flatMap((row) =>
    !chosen.has(row) ? [row] : kind === 'deleted' ? [] : [{ ...row, ...edited(row), isEdited: true }],
  );
  return { kind, share, field, metres, count: chosen.size, untouched: theirs.length - chosen.size, rows: after };
}

function stepOf(dice, metres) {
  const turn = dice.real() * 2 * Math.PI;
  return [Math.cos(turn) * metres, Math.sin(turn) * metres];
}

function publishedFile({ crs, type, id, rows }) {
  const numbered = (i) => (id === 'OBJECTID' ? { OBJECTID: i + 1 } : {});
  const features = rows.map(({ values, positions }, i) =>
    feature({ ...numbered(i), ...values }, geometryOf(type, positions)),
  );
  return labelled(crs, features);
}

/** A mashup has the union of the columns, and a tool numbers its rows afresh. */
function convertedFile(rows, sources, { region, to, decimals, shift, turnsRings }) {
  const nameOf = (source, field) =>
    source.renamed.includes(field) ? `col_${source.name}_${field.length}${field[1]}${field[0]}` : field;
  const empty = Object.fromEntries(sources.flatMap((each) => each.kept.map((field) => [nameOf(each, field), null])));
  const isNumbered = sources.some(({ id }) => id === 'OBJECTID');
  const routes = Object.fromEntries(Object.keys(region.systems).map((crs) => [crs, transform(region, crs, to, shift)]));
  const round = (number) => (decimals === undefined ? number : Number(number.toFixed(decimals)));
  const features = rows.map(({ source, values, positions, lacks, number }) => {
    const properties = { ...(isNumbered && { OBJECTID: number }), ...empty };
    for (const field of source.kept) {
      const write = COLUMNS[field].spellings[source.spelled[field]] ?? ((value) => value);
      properties[nameOf(source, field)] = field === lacks ? undefined : write(values[field]);
    }
    const placed = positions.map(routes[source.crs]).map((position) => position.map(round));
    return feature(properties, geometryOf(source.type, turnsRings && placed.length > 3 ? placed.reverse() : placed));
  });
  return labelled(to, features);
}

function geometryOf(type, positions) {
  if (type === 'none') return null;
  const coordinates = { Point: positions[0], LineString: positions, Polygon: [[...positions, positions[0]]] }[type];
  return { type, coordinates };
}

function labelled(crs, features) {
  const hasGeometry = features.some(({ geometry }) => geometry);
  return { ...(hasGeometry && { crs: { type: 'name', properties: { name: crs } } }), ...collection(...features) };
}

function diceOf(seed) {
  let state = seed;
  // SplitMix32, whose neighbouring seeds give unrelated numbers.
  const real = () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
  const int = (count) => Math.floor(real() * count);
  return {
    real,
    int,
    chance: (share) => real() < share,
    pick: (items) => items[int(items.length)],
    shuffled: (items) =>
      items
        .map((item) => ({ item, place: real() }))
        .sort((a, b) => a.place - b.place)
        .map(({ item }) => item),
  };
}

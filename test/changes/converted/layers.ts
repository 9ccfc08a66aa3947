import proj4 from 'proj4';
import { diff } from '../../../src';
import { collection, feature } from '../../support/geojson';

export type Position = [number, number];
/** A point's one position, or a ring's without the closing one. */
export type Shape = Position[];

const BRITISH = '+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy';
const UTM_10 = '+proj=utm +zone=10 +ellps=GRS80';
const UTM_14 = '+proj=utm +zone=14 +ellps=clrk66';

/** Ways to WGS 84, written out here so that the product's own table is tested too. */
export const TRIPS = {
  'EPSG:1314': trip(
    'EPSG:27700',
    [450e3, 250e3],
    `${BRITISH} +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489`,
  ),
  'EPSG:1195': trip('EPSG:27700', [450e3, 250e3], `${BRITISH} +towgs84=375,-111,431`),
  none: trip('EPSG:27700', [450e3, 250e3], BRITISH),
  'EPSG:1188': trip('EPSG:26910', [500e3, 4980e3], UTM_10),
  'ESRI:108190': trip(
    'EPSG:26910',
    [500e3, 4980e3],
    `${UTM_10} +towgs84=-0.9956,1.9013,0.5215,0.025915,0.009426,0.011599,-0.00062`,
  ),
  'EPSG:1175': trip('EPSG:26714', [500e3, 4000e3], `${UTM_14} +towgs84=-8,159,175`),
  'one datum': trip('EPSG:32610', [500e3, 4980e3], '+proj=utm +zone=10 +datum=WGS84'),
};
export type Trip = ReturnType<typeof trip>;

function trip(crs: string, corner: Position, definition: string) {
  const { forward } = proj4(definition, 'EPSG:4326');
  return { crs, corner, toDegrees: (position: Position): Position => forward([...position]) as Position };
}

export function randomFrom(seed: number): () => number {
  let state = seed * 7919 + 1;
  return () => {
    state = (Math.imul(state ^ (state >>> 15), 2246822519) + 374761393) | 0;
    return (Math.imul(state ^ (state >>> 13), 3266489917) >>> 0) / 2 ** 32;
  };
}

/** Points or rings some hundreds of metres apart, in metres. */
export function shapesAt([west, south]: Position, count: number, vertices: number, random: () => number): Shape[] {
  const columns = Math.ceil(Math.sqrt(count));
  return Array.from({ length: count }, (_, i) => {
    const [x, y] = [
      west + ((i % columns) + random() / 3) * 400,
      south + (Math.floor(i / columns) + random() / 3) * 400,
    ];
    return Array.from({ length: vertices }, (_, vertex): Position => {
      const [angle, radius] = [(2 * Math.PI * vertex) / vertices, 80 + 8 * random()];
      return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
    });
  });
}

export function movedBy(shape: Shape, metres: number, angle: number): Shape {
  return shape.map(([x, y]) => [x + metres * Math.cos(angle), y + metres * Math.sin(angle)]);
}

export function eachPosition(shapes: Shape[], change: (position: Position) => number[]): Shape[] {
  return shapes.map((shape) => shape.map((position) => change(position) as Position));
}

export function inDegrees(shapes: Shape[], { toDegrees }: Trip, decimals?: number): Shape[] {
  const round = (ordinate: number): number => (decimals === undefined ? ordinate : Number(ordinate.toFixed(decimals)));
  return eachPosition(shapes, (position) => toDegrees(position).map(round));
}

export function layerOf(shapes: Shape[], crs = 'EPSG:4326'): object {
  const features = shapes.map((shape, i) =>
    feature(
      { name: `Site ${1000 + i}` },
      shape.length === 1
        ? { type: 'Point', coordinates: shape[0] }
        : { type: 'Polygon', coordinates: [[...shape, shape[0]]] },
    ),
  );
  return { crs: { type: 'name', properties: { name: crs } }, ...collection(...features) };
}

/** Which features of a copy fail, what is said of it, and the tolerance that is offered. */
export async function outcomeOf(source: unknown, copy: unknown, tolerance?: number) {
  const failing: number[] = [];
  let said = '';
  const hear = (lines: unknown): string => (said += `${lines}\n`);
  for await (const change of diff(source, copy, { converted: true, tolerance, onConversion: hear, onWarning: hear })) {
    if (change.new && !['unchanged', 'converted'].includes(change.status)) failing.push(change.new.index);
  }
  const offered = /tolerance:? ([\d.]+) would do/.exec(said)?.[1];
  return { failing: failing.sort((a, b) => a - b), said, offered: offered === undefined ? undefined : Number(offered) };
}

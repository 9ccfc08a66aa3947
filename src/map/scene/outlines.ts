import type { MultiPolygon, Position } from 'geojson';
import { feature, mesh } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';
import { type PackedPath, PathKind } from '../packed-shapes';
import { type Shape, shapeOf } from './shape';

export type Atlas = Topology<{ countries: GeometryCollection; land: GeometryCollection }>;

/** The atlas cuts a tiny hole in Antarctica below this latitude. */
const ROUND_THE_POLE = -89.9;

export interface Outlines {
  land: Shape[];
  borders: Shape[];
}

/** A shape for each land mass and each border, so that those out of view are passed over. */
export function outlinesOf(atlas: Atlas): Outlines {
  const { land, countries } = atlas.objects;
  const masses = feature(atlas, land).features.flatMap(({ geometry }) => (geometry as MultiPolygon).coordinates);
  const borders = mesh(atlas, countries, (a, b) => a !== b).coordinates;
  const shapes = (lists: Position[][][], kind: PathKind): Shape[] =>
    lists.flatMap(
      (paths) =>
        shapeOf(
          paths.map((path) => unwrapped(path, kind)),
          { kind: 'globe' },
        ) ?? [],
    );
  const coasts = masses.map((rings) => rings.filter(([[, latitude]]) => latitude > ROUND_THE_POLE));
  return {
    land: shapes(coasts, PathKind.Ring),
    borders: shapes(
      borders.map((line) => [line]),
      PathKind.Line,
    ),
  };
}

/** The atlas is spherical: Russia and Fiji step from 180° to -180°, which on a flat map is a line round the world. */
function unwrapped(positions: Position[], kind: PathKind): PackedPath {
  const xy: number[] = [];
  let [previous, turns] = [positions[0][0], 0];
  for (const [longitude, latitude] of positions) {
    turns += Math.round((previous - longitude) / 360);
    previous = longitude;
    xy.push(longitude + turns * 360, latitude);
  }
  // Only Antarctica's coast goes all the way round. It is closed by way of the pole.
  if (kind === PathKind.Ring && turns !== 0) xy.push(xy.at(-2)!, -90, xy[0], -90);
  return { kind, xy: Float64Array.from(xy) };
}

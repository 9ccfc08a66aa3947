import type { MultiPolygon, Position } from 'geojson';

interface Ring {
  positions: Position[];
  /** Twice the area, positive if the ring runs clockwise. */
  area: number;
  west: number;
  south: number;
  east: number;
  north: number;
  holes: Position[][];
}

/**
 * Makes polygons of Esri's flat list of rings, in which outer rings run clockwise and the order means nothing. Any
 * other ring is a hole in the smallest outer ring around it or, where there is none, a polygon of its own.
 */
export function groupRings(positions: Position[][]): MultiPolygon {
  if (positions.length === 1) return { type: 'MultiPolygon', coordinates: [positions] };
  const rings = positions.map(measure);
  const outers = rings.filter((ring) => ring.area > 0).sort((a, b) => a.area - b.area);
  const polygons: Ring[] = [];
  for (const ring of rings) {
    const owner = ring.area > 0 ? undefined : outers.find((outer) => contains(outer, ring));
    if (owner) owner.holes.push(ring.positions);
    else polygons.push(ring);
  }
  return { type: 'MultiPolygon', coordinates: polygons.map((ring) => [ring.positions, ...ring.holes]) };
}

function measure(positions: Position[]): Ring {
  const ring = { positions, area: 0, west: Infinity, south: Infinity, east: -Infinity, north: -Infinity, holes: [] };
  positions.forEach(([x, y], i) => {
    // Measured from the first position, so that a tiny ring far from the origin keeps its sign.
    const [originX, originY] = positions[0];
    const [nextX, nextY] = positions[(i + 1) % positions.length];
    ring.area += (nextX - originX) * (y - originY) - (x - originX) * (nextY - originY);
    ring.west = Math.min(ring.west, x);
    ring.south = Math.min(ring.south, y);
    ring.east = Math.max(ring.east, x);
    ring.north = Math.max(ring.north, y);
  });
  return ring;
}

function contains(outer: Ring, inner: Ring): boolean {
  if (inner.west < outer.west || inner.east > outer.east) return false;
  if (inner.south < outer.south || inner.north > outer.north) return false;
  // A hole may touch its outer ring, so the first position that does not touch decides.
  for (const position of inner.positions) {
    const side = sideOf(position, outer.positions);
    if (side !== 'edge') return side === 'inside';
  }
  return inner.area !== 0;
}

function sideOf([x, y]: Position, ring: Position[]): 'inside' | 'outside' | 'edge' {
  let isInside = false;
  for (let i = 0, previous = ring.length - 1; i < ring.length; previous = i++) {
    const ax = ring[previous][0] - x;
    const ay = ring[previous][1] - y;
    const bx = ring[i][0] - x;
    const by = ring[i][1] - y;
    const cross = ax * by - bx * ay;
    if (cross === 0 && ax * bx <= 0 && ay * by <= 0) return 'edge';
    if (ay > 0 !== by > 0 && cross > 0 === by > ay) isInside = !isInside;
  }
  return isInside ? 'inside' : 'outside';
}

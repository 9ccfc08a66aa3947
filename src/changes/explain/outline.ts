import type { Geometry, Position } from 'geojson';

type PartType = 'Point' | 'LineString' | 'Polygon';

const ORDINATES_FOR_DECIMALS = 200;

/** A geometry's vertices in one list, without what its hash leaves out: empty parts, repeats and closing positions. */
export class Outline {
  readonly x: number[] = [];
  readonly y: number[] = [];
  /** The vertex that each is joined to, which for a point or the end of a line is itself. */
  readonly next: number[] = [];
  readonly partTypes = new Set<PartType>();
  parts = 0;
  holes = 0;
  hasElevation = false;

  constructor(geometry: Geometry | null) {
    if (geometry) this.addGeometry(geometry);
  }

  get vertices(): number {
    return this.x.length;
  }

  /** What its parts are. Nothing for an empty geometry. */
  get type(): string | null {
    return this.partTypes.size > 1 ? 'GeometryCollection' : ([...this.partTypes][0] ?? null);
  }

  /** The most decimals among its first ordinates. */
  get decimals(): number {
    const ordinates = [this.x, this.y].flatMap((axis) => axis.slice(0, ORDINATES_FOR_DECIMALS / 2));
    return Math.max(0, ...ordinates.map(decimalsOf));
  }

  /** Longitudes may run from 0 to 360, or past the antimeridian. */
  get fitsOnGlobe(): boolean {
    return this.x.every((x) => Math.abs(x) <= 360) && this.y.every((y) => Math.abs(y) <= 90);
  }

  private addGeometry(geometry: Geometry): void {
    switch (geometry.type) {
      case 'GeometryCollection':
        return geometry.geometries.forEach((part) => this.addGeometry(part));
      case 'Point':
        return this.addPart('Point', [[geometry.coordinates]]);
      case 'MultiPoint':
        return geometry.coordinates.forEach((point) => this.addPart('Point', [[point]]));
      case 'LineString':
        return this.addPart('LineString', [geometry.coordinates]);
      case 'MultiLineString':
        return geometry.coordinates.forEach((line) => this.addPart('LineString', [line]));
      case 'Polygon':
        return this.addPart('Polygon', geometry.coordinates);
      case 'MultiPolygon':
        return geometry.coordinates.forEach((rings) => this.addPart('Polygon', rings));
    }
  }

  private addPart(type: PartType, paths: Position[][]): void {
    if (!paths[0]?.[0]?.length) return;
    const filled = paths.filter((path) => path.length > 0);
    this.partTypes.add(type);
    this.parts++;
    this.holes += filled.length - 1;
    for (const path of filled) this.addPath(path, type === 'Polygon');
  }

  private addPath(path: Position[], isRing: boolean): void {
    const { x, y, next } = this;
    const first = x.length;
    for (const position of path) {
      this.hasElevation ||= position.length > 2 && position[2] !== 0;
      if (x.length > first && position[0] === x.at(-1) && position[1] === y.at(-1)) continue;
      x.push(position[0]);
      y.push(position[1]);
      next.push(x.length);
    }
    if (isRing && x.length > first + 1 && x[first] === x.at(-1) && y[first] === y.at(-1)) {
      x.length = y.length = --next.length;
    }
    next[x.length - 1] = isRing ? first : x.length - 1;
  }
}

function decimalsOf(ordinate: number): number {
  const [digits, exponent] = ordinate.toExponential().split('e');
  return (digits.split('.')[1]?.length ?? 0) - Number(exponent);
}

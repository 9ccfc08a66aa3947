// The geometry hash as the specification words it, with no regard for speed: the oracle for the real one.
import { createHash } from 'node:crypto';

/** `printf("%.Nf")`, by exact integer arithmetic on the bits of the double. */
export function printf(x, decimals) {
  const bits = new BigUint64Array(new Float64Array([Math.abs(x)]).buffer)[0];
  const exponent = Number(bits >> 52n);
  const mantissa = (bits & (2n ** 52n - 1n)) | (exponent > 0 ? 2n ** 52n : 0n);
  const shift = Math.max(exponent, 1) - 1075;
  if (shift >= 0) return x;
  const scaled = mantissa * 10n ** BigInt(decimals);
  const divisor = 2n ** BigInt(-shift);
  const [whole, twiceRest] = [scaled / divisor, (scaled % divisor) * 2n];
  const goesUp = twiceRest > divisor || (twiceRest === divisor && whole % 2n === 1n);
  return Math.sign(x) * Number(`${whole + (goesUp ? 1n : 0n)}e-${decimals}`);
}

export const ROUNDINGS = [
  printf,
  (x, p) => Math.round(x * 10 ** p) / 10 ** p,
  (x, p) => (Math.sign(x) * Math.round(Math.abs(x) * 10 ** p)) / 10 ** p,
];

const text = JSON.stringify;
const sorted = (values) =>
  values
    .map(text)
    .sort()
    .map((each) => JSON.parse(each));
const smallest = (values) => sorted(values)[0];

export function plainText(geometry, round, { ignoreZ = false, ignoreDirection = false } = {}) {
  function position(ordinates) {
    const rounded = (ignoreZ ? ordinates.slice(0, 2) : ordinates).map(round);
    while (rounded.length > 2 && rounded.at(-1) === 0) rounded.pop();
    return rounded;
  }
  const distinct = (path) => path.map(position).filter((each, i, all) => i === 0 || text(each) !== text(all[i - 1]));
  const line = (path) => (ignoreDirection ? smallest([distinct(path), distinct(path).reverse()]) : distinct(path));
  function ring(path) {
    const open = distinct(path);
    if (open.length === 0) return [];
    if (open.length > 1 && text(open[0]) === text(open.at(-1))) open.pop();
    const turns = [open, open.toReversed()].flatMap((way) => way.map((_, i) => [...way.slice(i), ...way.slice(0, i)]));
    return [...smallest(turns), smallest(turns)[0]];
  }
  const filled = (parts) => sorted(parts.filter((part) => part !== null && part.length !== 0));
  const polygon = ([outer = [], ...holes]) => (outer.length === 0 ? [] : [ring(outer), ...filled(holes.map(ring))]);
  const steps = { Point: position, LineString: line, Polygon: polygon };

  function canonical(value) {
    if (value === null) return null;
    if (value.type === 'GeometryCollection') {
      const geometries = filled(value.geometries.map(canonical));
      return geometries.length > 1 ? { geometries, type: value.type } : (geometries[0] ?? null);
    }
    const type = value.type.replace('Multi', '');
    const parts = filled((type === value.type ? [value.coordinates] : value.coordinates).map(steps[type]));
    if (parts.length === 0) return null;
    return parts.length === 1 ? { coordinates: parts[0], type } : { coordinates: parts, type: value.type };
  }
  return text(canonical(geometry));
}

export const plainHash = (...args) =>
  createHash('sha256')
    .update(plainText(...args))
    .digest('hex');

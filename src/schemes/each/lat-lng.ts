import { InputError } from '../../base/errors';
import { isRecord } from '../../base/options';
import type { Path } from '../../json/pointer-text';
import { digestCode } from '../code';
import type { Loss } from '../losses';
import type { Scheme } from '../scheme';

export const latLng: Scheme = {
  name: 'lat-lng',
  language: 'JavaScript',
  description: "For Points hashed by older scripts: a comma, then the Point's latitude and longitude run together",
  refuses: { cleaning: ['salt', 'sortArrays'], because: 'it reads a Point, with its longitude first' },
  write(value) {
    const [longitude, latitude] = positionOf(value);
    return `,${latitude}${longitude}`;
  },
  losses: () => [
    lossOfPoint("the feature's properties are left out", (value) => {
      const { properties } = value as { properties?: unknown };
      return isRecord(properties) && Object.keys(properties).length > 0;
    }),
    lossOfPoint('the elevation is left out', (value) => positionOf(value).length > 2),
    lossOfPoint(
      'nothing parts latitude from longitude, so another Point could give the same text',
      (value) => !String(positionOf(value)[0]).startsWith('-'),
    ),
  ],
  code: (settings) =>
    digestCode("',' + (value.geometry ?? value).coordinates.slice(0, 2).reverse().join('')", settings),
};

function lossOfPoint(what: string, affects: (point: unknown) => boolean): Loss {
  return { what, affects: (part: unknown, path: Path) => path.length === 0 && affects(part) };
}

function positionOf(value: unknown): (number | string)[] {
  const geometry = isRecord(value) ? (value.geometry ?? value) : undefined;
  const isPoint = isRecord(geometry) && typeof geometry.type === 'string' && geometry.type.toLowerCase() === 'point';
  const position = isPoint ? geometry.coordinates : undefined;
  if (Array.isArray(position) && position.length >= 2 && position.every(isOrdinate)) return position;
  throw new InputError('lat-lng needs a GeoJSON Point, or a feature whose geometry is one');
}

function isOrdinate(item: unknown): item is number | string {
  return Number.isFinite(typeof item === 'string' && item.trim() !== '' ? Number(item) : item);
}

// The libraries for GPX need the whole document in memory, and leave out the extensions that they do not know.
import type { Geometry, Position } from 'geojson';
import { quoted } from '../base/plain-text';
import type { Input } from '../features/input';
import type { JsonValue } from '../json/parse';
import { chooseLayer } from './layers';
import { type Properties, type Row, Unreadable, inChunks, lineFor } from './lines';
import type { OpenOptions } from './options';
import { isExpected, numberIn, ordinateIn } from './values';
import { type Element, childElements, childOf, contentOf, elementsWhere } from './xml';

/** The element that is a feature of each layer. The names are GDAL's, as are those of the fields. */
const LAYERS = { waypoints: 'wpt', routes: 'rte', tracks: 'trk', route_points: 'rtept', track_points: 'trkpt' };
const NUMBER_FIELDS = /^(ele|magvar|geoidheight|sat|[hvp]dop|ageofdgpsdata|dgpsid|number)$/;
const PARTS = ['rtept', 'trkpt', 'trkseg'];

/** Opens GPX. Its waypoints, routes and tracks are all read, unless the options name one layer. */
export function openGpx(bytes: AsyncIterable<Buffer>, options: OpenOptions): Input {
  const layer = options.layer === undefined ? undefined : chooseLayer(Object.keys(LAYERS), options.layer);
  const wanted = layer === undefined ? ['wpt', 'rte', 'trk'] : [LAYERS[layer as keyof typeof LAYERS]];
  const isLine = (name: string): boolean => name === 'rte' || name === 'trk';
  const featureLines: number[] = [];

  async function* lines(): AsyncGenerator<string> {
    let line = new Line();
    const isPart = ({ name, parent }: Element): boolean =>
      PARTS.includes(name) || (Object.values(LAYERS).includes(name) && parent?.name === 'gpx');
    for await (const batch of elementsWhere(isPart, bytes, options)) {
      for (const element of batch) {
        const { name } = element;
        if (wanted.includes(name)) {
          featureLines.push(element.line);
          yield lineFor(() => (isLine(name) ? line.rowOf(element) : pointRow(element, options)));
        }
        if (isLine(name)) line = new Line();
        else if (name !== 'wpt' && wanted.some(isLine)) line.add(element);
      }
    }
  }
  return {
    chunks: inChunks(lines()),
    translated: { format: 'GPX', layer, untyped: true, lineOf: (index) => featureLines[index] },
  };
}

function pointRow(point: Element, options: OpenOptions): Row {
  const position = positionOf(point);
  // GDAL makes a field of the height, and leaves the point flat.
  const isHeightAField = isExpected('ele', options);
  const properties = fieldsOf(point).filter(([name]) => name !== 'ele' || isHeightAField);
  return { properties, geometry: { type: 'Point', coordinates: position.slice(0, isHeightAField ? 2 : 3) } };
}

/** A route or a track, gathered point by point. What its points have besides a position becomes a list for each field. */
class Line {
  private readonly segments: Position[][] = [[]];
  private readonly lists = new Map<string, JsonValue[]>();
  private count = 0;
  private problem: Unreadable | undefined;

  /** Takes a point, or a segment that has just ended. */
  add(part: Element): void {
    try {
      if (part.name === 'trkseg') {
        this.note('segment', fieldsOf(part), this.segments.length - 1);
        this.segments.push([]);
      } else {
        this.segments[this.segments.length - 1].push(positionOf(part));
        this.note(
          'point',
          fieldsOf(part).filter(([name]) => name !== 'ele'),
          this.count++,
        );
      }
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.problem ??= error;
    }
  }

  rowOf(element: Element): Row {
    if (this.problem) throw this.problem;
    const lists = [...this.lists].map(([name, list]): Properties[number] => [
      name,
      Array.from(list, (value) => value ?? null),
    ]);
    const geometry: Geometry = {
      type: 'MultiLineString',
      coordinates: this.segments.filter(({ length }) => length > 0),
    };
    return { properties: [...fieldsOf(element), ...lists], geometry };
  }

  private note(owner: string, fields: Properties, index: number): void {
    for (const [field, value] of fields) {
      const name = owner === 'point' && field === 'time' ? 'times' : `${owner}_${field}`;
      const list = this.lists.get(name) ?? [];
      if (index in list) throw new Unreadable(`a ${owner} has two of ${quoted(field)}`);
      list[index] = value;
      this.lists.set(name, list);
    }
  }
}

function positionOf(point: Element): Position {
  const heights = childElements(point, 'ele')
    .map(({ text }) => text.trim())
    .filter((text) => !/^(nan)?$/i.test(text));
  if (heights.length > 1) throw new Unreadable('a point has two heights');
  return [point.attributes.lon ?? '', point.attributes.lat ?? '', ...heights].map((text, index) => {
    const ordinate = ordinateIn(text.trim());
    if (ordinate !== undefined) return ordinate;
    throw new Unreadable(`the ${['lon', 'lat', 'ele'][index]} of a point is ${quoted(text)}, which is not a number`);
  });
}

function fieldsOf(element: Element): Properties {
  let links = 0;
  return element.children.flatMap((child): Properties => {
    if (child.name === 'extensions') return child.children.map((field) => [nameOf(field), contentOf(field)]);
    if (child.name === 'link') return linkFields(child, `link${++links}`);
    const text = contentOf(child);
    return [[nameOf(child), (NUMBER_FIELDS.test(child.name) ? numberIn(text.trim()) : undefined) ?? text]];
  });
}

function linkFields(link: Element, name: string): Properties {
  const values = { href: link.attributes.href, text: childOf(link, 'text')?.text, type: childOf(link, 'type')?.text };
  return Object.entries(values).flatMap(([part, value]): Properties => (value ? [[`${name}_${part}`, value]] : []));
}

/** GDAL writes the fields that GPX lacks as extensions of its own, and those get their names back. */
function nameOf({ prefix, name, parent }: Element): string {
  const isGpxOwn = parent?.name !== 'extensions' && prefix === parent?.prefix;
  return prefix === '' || prefix === 'ogr' || isGpxOwn ? name : `${prefix}_${name}`;
}

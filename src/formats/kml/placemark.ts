// togeojson needs the whole document in memory, and adds its styles to the properties.
import type { JsonValue } from '../../json/parse';
import { type Properties, type Row, Unreadable } from '../lines';
import type { OpenOptions } from '../options';
import { isExpected, numberIn } from '../values';
import { type Element, childElements, childOf, contentOf } from '../xml';
import { describedFields } from './description';
import { GEOMETRIES, geometryOfPlacemark } from './geometry';

const TEXT_ELEMENTS = ['name', 'description', 'address', 'phoneNumber'];
/** How a placemark looks and is looked at. */
const PRESENTATION = [
  ...['styleUrl', 'Style', 'StyleMap', 'visibility', 'open', 'balloonVisibility'],
  ...['LookAt', 'Camera', 'View', 'Region'],
];
const READ_APART = [...TEXT_ELEMENTS, ...GEOMETRIES, 'ExtendedData', 'TimeStamp', 'TimeSpan'];
/** Programs disagree on which of two counts. */
const SINGLE = [...TEXT_ELEMENTS, 'ExtendedData', 'TimeStamp', 'TimeSpan', 'begin', 'end', 'coordinates'];
const NUMBER_TYPES = /^(xsd:)?(u?int|u?short|u?long|float|double)$/;

/** Turns the placemarks of a document into features, by the schemas that it has declared so far. */
export class PlacemarkReader {
  /** Whether any data so far had no schema, and so is text whatever it stands for. */
  hasUntypedData = false;
  /** Before KML 2.2, a schema named a new element that stood in place of a Placemark. */
  readonly placemarkNames = new Set(['Placemark']);
  /** The declared type of each field, by the id or name of its schema. */
  private readonly schemas = new Map<string, Map<string, string>>();

  constructor(private readonly options: OpenOptions) {}

  get hasSchemas(): boolean {
    return this.schemas.size > 0;
  }

  addSchema(schema: Element): void {
    const fields = schema.children.map(({ attributes }) => [attributes.name, attributes.type] as const);
    for (const key of [schema.attributes.name, schema.attributes.id]) this.schemas.set(key, new Map(fields));
  }

  isPlacemark({ name }: Element): boolean {
    return this.placemarkNames.has(name);
  }

  rowOf(placemark: Element): Row {
    this.survey(placemark);
    const data = this.dataOf(childOf(placemark, 'ExtendedData'));
    const further = this.furtherProperties(placemark);
    const own = this.withoutTable([...this.ownProperties(placemark), ...further], data);
    const values = new Map(data);
    // Writers often repeat the name in the data. Where the two differ, both count.
    const distinct = own.flatMap(([name, value]): Properties => {
      if (!values.has(name)) return [[name, value]];
      return String(values.get(name)) === value ? [] : [[`kml:${name}`, value]];
    });
    return {
      id: placemark.attributes.id,
      properties: [...distinct, ...data],
      geometry: this.geometryOf(placemark),
    };
  }

  protected geometryOf(placemark: Element): Row['geometry'] {
    return geometryOfPlacemark(placemark);
  }

  protected refuseRepeated(parent: Element, name: string): void {
    throw new Unreadable(`a ${parent.name} has more than one <${name}>`);
  }

  /** Refuses what is given twice, and warns of what changes the meaning of heights. */
  private survey(element: Element): void {
    const names = element.children.map(({ name }) => name);
    const single = element.name === 'Data' ? ['value'] : element.name === 'TimeStamp' ? ['when'] : SINGLE;
    const repeated = single.find((name) => names.indexOf(name) !== names.lastIndexOf(name));
    if (repeated) this.refuseRepeated(element, repeated);
    for (const child of element.children) {
      if (child.name === 'altitudeMode' && !child.text.trim().startsWith('clampToGround')) {
        this.options.warn('its altitudeMode, which says what heights are measured from, is in no signature');
      }
      const isStructure =
        GEOMETRIES.includes(child.name) || /^(\w+BoundaryIs|Time\w+|(Extended)?Data)$/.test(child.name);
      if (isStructure) this.survey(child);
    }
  }

  /** Under the names that GDAL gives them. */
  private ownProperties(placemark: Element): Properties {
    const span = childOf(placemark, 'TimeSpan');
    const elements: [string, Element | undefined][] = [
      ...TEXT_ELEMENTS.map((name): [string, Element | undefined] => [name, childOf(placemark, name)]),
      ['timestamp', childOf(childOf(placemark, 'TimeStamp'), 'when')],
      ['begin', childOf(span, 'begin')],
      ['end', childOf(span, 'end')],
    ];
    return elements.flatMap(([name, element]): Properties => (element ? [[name, this.text(element)]] : []));
  }

  /** A snippet, an author, the fields of a schema before KML 2.2, whatever else a writer has added, and a track's lists. */
  protected furtherProperties(placemark: Element): Properties {
    const types = this.schemas.get(placemark.name);
    const others = placemark.children.filter(({ name }) => !READ_APART.includes(name) && !PRESENTATION.includes(name));
    const properties = others.flatMap((element): Properties => {
      const { name, prefix, attributes } = element;
      const text = contentOf(element) || (attributes.href ?? '');
      if (name === 'Snippet' || name === 'snippet') return text === '' ? [] : [['snippet', text]];
      return [[prefix === placemark.prefix ? name : `${prefix}:${name}`, typed(text, types?.get(name))]];
    });
    return [...properties, ...this.trackProperties(placemark)];
  }

  /** A track has a time, and perhaps more, for each position. Each becomes a list. */
  private trackProperties(placemark: Element): Properties {
    const lists = new Map<string, JsonValue[]>();
    const add = (name: string, values: JsonValue[]): void => {
      if (values.length > 0) lists.set(name, (lists.get(name) ?? []).concat(values));
    };
    for (const track of tracksIn(placemark)) {
      add(
        'times',
        childElements(track, 'when').map(({ text }) => text.trim()),
      );
      add(
        'angles',
        childElements(track, 'angles').map(({ text }) => text.trim()),
      );
      for (const [name, value] of this.dataOf(childOf(track, 'ExtendedData'), true)) add(name, [value].flat());
    }
    return [...lists];
  }

  /** Moves the fields in a description's table to `data`, and gives the placemark's own properties that remain. */
  private withoutTable(own: Properties, data: Properties): Properties {
    const { description, name = '' } = Object.fromEntries(own) as Record<string, string | undefined>;
    const table = description && describedFields(description, name, this.options);
    if (!table) return own;
    this.hasUntypedData = true;
    const given = new Map(data);
    data.push(...table.fields.filter(([label]) => !given.has(label)));
    const agrees = table.fields.every(([label, value]) => !given.has(label) || String(given.get(label)) === value);
    const isNameACopy = table.fields.some(([, value]) => value === name) && !data.some(([label]) => label === 'name');
    const isNameWanted = isExpected('name', this.options) && !data.some(([label]) => label.toLowerCase() === 'name');
    return own.filter(([field]) => {
      if (field === 'description') return !(table.isWhole && agrees);
      return field !== 'name' || !isNameACopy || isNameWanted;
    });
  }

  private dataOf(extendedData: Element | undefined, hasLists = false): Properties {
    return (extendedData?.children ?? []).flatMap((element): Properties => {
      if (element.name === 'Data') {
        this.hasUntypedData = true;
        return [[element.attributes.name ?? '', this.text(childOf(element, 'value'))]];
      }
      if (element.name !== 'SchemaData') return [[`${element.prefix}:${element.name}`, this.text(element)]];
      const types = this.schemas.get((element.attributes.schemaUrl ?? '').replace(/^.*#/, ''));
      return element.children.map((field): Properties[number] => {
        const { name = '' } = field.attributes;
        const read = (holder: Element): JsonValue => typed(this.text(holder), types?.get(name));
        return [name, hasLists && field.name === 'SimpleArrayData' ? field.children.map(read) : read(field)];
      });
    });
  }

  protected text(element: Element | undefined): string {
    return contentOf(element);
  }
}

function tracksIn(parent: Element): Element[] {
  const geometries = parent.children.filter(({ name }) => GEOMETRIES.includes(name));
  return geometries.flatMap((geometry) => (geometry.name === 'Track' ? [geometry] : tracksIn(geometry)));
}

/** A value that is not of its field's type stays text, so that nothing is lost. */
function typed(text: string, type = 'string'): JsonValue {
  if (NUMBER_TYPES.test(type)) return numberIn(text.trim()) ?? text;
  return /^(xsd:)?bool/.test(type) && /^(true|false|1|0)$/.test(text.trim()) ? /true|1/.test(text) : text;
}

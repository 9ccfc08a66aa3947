import type { Geometry, Position } from 'geojson';
import { InputError } from '../../base/errors';
import { DEFAULT_CRS, isSameCrs } from '../../crs/names';
import type { Point } from '../../crs/system';
import { featureFrom } from '../../features/label';
import { indent } from '../../json/indent';
import { Kind, NONE, ROOT, Tape, type Token } from '../../json/tape';
import { type Feature, TYPES } from '../../signature/feature';
import { SourceChecker } from '../../verdicts/source-checker';
import { Conversion } from '../converted/conversion';
import { Copy } from '../converted/copy';
import { GeometryConversion } from '../converted/geometry-conversion';
import { RoundingGrid } from '../converted/rounding';
import { Outline } from '../explain/outline';
import { sideBySide } from '../explain/side-by-side';
import { type Field, Original, propertyKeys } from '../originals/original';
import { type Part, type Repair, repairedText } from './restore';

// Emptying a field can uncover another key that stands for its name, and there may be two of those.
const MOST_ROUNDS = 5;
// A tenth of a millimetre or finer, for a file that is not rounded.
const FINE_DEGREES = new RoundingGrid(9);
const FINE_UNITS = new RoundingGrid(4);

/** Writes a source's originals as one file would have them: in its coordinate system, names and spellings. */
export class FileTerms {
  constructor(
    private readonly checker: SourceChecker,
    private readonly crs: string,
    private readonly conversion: Conversion | undefined,
  ) {}

  repairOf(feature: Feature, original: Original, part: Part): Repair {
    const copy = new Copy(feature, this.checker);
    const repair: Repair = { fields: new Map() };
    const hasGeometry =
      this.conversion?.judge(copy, original).hasGeometry ?? this.checker.hasGeometryOf(feature, original.entry);
    if (part !== 'properties' && !hasGeometry) repair.geometry = this.geometryText(original, copy.outline);
    let current = copy;
    for (let round = 0; part !== 'geometry' && round < MOST_ROUNDS; round++) {
      const fields = this.fieldRepairs(current, original);
      if (fields.length === 0) break;
      for (const [name, value] of fields) repair.fields.set(name, value);
      current = new Copy(featureFrom(repairedText(textOf(feature), { fields: repair.fields }))!, this.checker);
    }
    return repair;
  }

  featureText(original: Original, neighbour: Outline | undefined): string {
    if (!this.conversion?.geometry && original.outline.vertices > 0) this.refuseOtherSystem(original, neighbour);
    const fields = [...original.fields].filter(([name]) => !this.conversion?.fields.dropped.includes(name));
    const members = fields.map(
      ([name, field]) => `${JSON.stringify(this.newNameOf(name) ?? name)}:${this.valueText(name, field)}`,
    );
    const { tape, id: idMember } = original.feature;
    // An id that is left out of the hash is still how the feature is known.
    for (const [name, key] of propertyKeys(original.feature)) {
      const isOmittedId = name === original.source.rules.idField && !original.fields.has(name);
      if (isOmittedId) members.unshift(`${JSON.stringify(name)}:${tape.text(tape.valueAfter(key))}`);
    }
    const id = idMember === NONE || original.feature.form !== 'feature' ? '' : `"id":${tape.text(idMember)},`;
    return `{"type":"Feature",${id}"properties":{${members.join()}},"geometry":${this.geometryText(original)}}`;
  }

  sideBySide(original: Original, feature: Feature): [original: string, changed: string] {
    const { conversion, checker } = this;
    if (!conversion || conversion.isTrivial) return sideBySide(original, feature, checker.signer);
    const repaired = featureFrom(repairedText(textOf(feature), this.repairOf(feature, original, 'both')))!;
    const shown = (side: Feature): string => {
      const copy = new Copy(side, checker);
      const members = conversion.fields.compared.flatMap((name) => {
        const field = conversion.fields.valueIn(copy, name);
        return field ? [`${JSON.stringify(this.newNameOf(name) ?? name)}:${field.written}`] : [];
      });
      return indent(
        `{"type":"Feature","properties":{${members.join()}},"geometry":${writtenGeometry(side.tape, side.geometry)}}`,
      );
    };
    return [shown(repaired), shown(feature)];
  }

  private fieldRepairs(copy: Copy, original: Original): [name: string, value: string | undefined][] {
    const { properties } = this.checker.signer;
    const differs = (name: string): boolean => original.fields.get(name)?.hashed !== copy.fields.get(name)?.hashed;
    const differing =
      this.conversion?.fields.compare(original, copy).differing ??
      [...original.fields.keys(), ...copy.fields.keys()].filter(differs);
    const written = properties.written(copy.feature);
    const extras = properties.forgiven(copy.feature)?.extra ?? [];
    return [...new Set(differing)].map((name) => {
      const own = written.get(name)?.name;
      const key = this.newNameOf(name) ?? (own === undefined || extras.includes(own) ? name : own);
      const wanted = original.fields.get(name);
      if (wanted) return [key, this.valueText(name, wanted)];
      const mustStay = propertyKeys(original.feature).has(name) || !propertyKeys(copy.feature).has(key);
      return [key, mustStay ? 'null' : undefined];
    });
  }

  private newNameOf(name: string): string | undefined {
    return this.conversion?.fields.renamed.get(name);
  }

  private valueText(name: string, field: Field): string {
    return this.conversion?.fields.write(name, field) ?? field.written;
  }

  /** `now` is the outline that it is to replace, whose vertices stay as they are where they are the original's. */
  private geometryText(original: Original, now?: Outline): string {
    const geometry = this.conversion?.geometry;
    const plain = original.geometry();
    if (plain && geometry && !geometry.isPlain) {
      return JSON.stringify(converted(plain, geometry, original.outline, now));
    }
    if (plain && !geometry && now) this.refuseOtherSystem(original, now);
    return writtenGeometry(original.feature.tape, original.feature.geometry);
  }

  private refuseOtherSystem({ source, outline }: Original, now: Outline | undefined): void {
    const isOtherKind =
      now !== undefined && now.vertices > 0 && this.crs === DEFAULT_CRS && now.fitsOnGlobe !== outline.fitsOnGlobe;
    const isUnlabelled = this.crs === DEFAULT_CRS && now !== undefined && !now.fitsOnGlobe && !outline.fitsOnGlobe;
    if (isUnlabelled || (isSameCrs(this.crs, source.crs) && !isOtherKind)) return;
    throw new InputError(
      `the file is not in the source's coordinate system, ${source.crs}, and no way between the two is known`,
    );
  }
}

function textOf({ tape }: Feature): string {
  return tape.text(ROOT);
}

function converted(plain: Geometry, conversion: GeometryConversion, old: Outline, now?: Outline): Geometry {
  const rounding = conversion.rounding ?? (conversion.route.to?.isGeographic ? FINE_DEGREES : FINE_UNITS);
  const placed = conversion.place(old, now);
  const kept = new Map<string, Point>();
  if (now && now.vertices > 0) {
    conversion.match(placed, now, { ignoreZ: true }).partners.forEach((partners, vertex) => {
      for (const partner of partners) {
        kept.set(placeKey(old.x[partner], old.y[partner]), [now.x[vertex], now.y[vertex]]);
      }
    });
  }
  const position = ([x, y, ...rest]: Position): Position => {
    const point = kept.get(placeKey(x, y)) ?? conversion.toFile(x, y).map((ordinate) => rounding.round(ordinate));
    if (!point.every(Number.isFinite)) throw new InputError("the original lies outside the file's coordinate system");
    return conversion.dropsElevation ? point : [...point, ...rest];
  };
  const windingOf = (outline?: Outline): number => {
    const ring = outline?.runs.find(({ type }) => type === 'Polygon');
    return ring ? Math.sign(outline!.doubleArea(ring)) : 0;
  };
  const isTurned = windingOf(placed) * windingOf(now) < 0;
  const walk = (list: Position | Position[], isArea: boolean): unknown[] => {
    if (typeof list[0] === 'number') return position(list as Position);
    const items = (list as Position[]).map((item) => walk(item, isArea));
    return isArea && isTurned && typeof items[0]?.[0] === 'number' ? items.reverse() : items;
  };
  const each = (part: Geometry): Geometry =>
    part.type === 'GeometryCollection'
      ? { ...part, geometries: part.geometries.map(each) }
      : ({ ...part, coordinates: walk(part.coordinates as Position, part.type.endsWith('Polygon')) } as Geometry);
  return each(plain);
}

/** An outline's ordinates may be off in their last bits. */
function placeKey(x: number, y: number): string {
  return `${x.toPrecision(13)} ${y.toPrecision(13)}`;
}

/** A valid geometry's text with only the members that are in its hash, and its numbers as they were written. */
function writtenGeometry(tape: Tape, geometry: Token): string {
  if (geometry === NONE || tape.kind(geometry) === Kind.Null) return 'null';
  const type = TYPES.find(tape, tape.member(geometry, 'type'));
  if (type !== 'GeometryCollection') {
    return `{"type":"${type}","coordinates":${tape.text(tape.member(geometry, 'coordinates'))}}`;
  }
  const parts = tape.items(tape.member(geometry, 'geometries')).map((part) => writtenGeometry(tape, part));
  return `{"type":"${type}","geometries":[${parts.join()}]}`;
}

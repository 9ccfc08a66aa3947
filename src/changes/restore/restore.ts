import { featureFrom } from '../../features/label';
import { parse } from '../../json/parse';
import { Kind, NONE, ROOT, type Tape, type Token } from '../../json/tape';
import type { Feature, Form } from '../../signature/feature';
import { propertyKeys } from '../originals/original';
import { Patch, type Splice, spliceBetween } from './patch';

export type Part = 'geometry' | 'properties' | 'both';

/** What to change in a feature. All of it is in the terms of the feature's own file. */
export interface Repair {
  /** GeoJSON text. */
  geometry?: string;
  /** By the file's name for each field: its value as JSON text, or nothing to take the field away. */
  fields: Map<string, string | undefined>;
}

/**
 * The one edit to a feature's text, in UTF-16 units, that makes a repair. Only what differs is touched. `margin` is the
 * indentation of the line on which the text starts.
 */
export function applyRepair(text: string, repair: Repair, { margin = '' } = {}): Splice {
  return spliceBetween(text, repairedText(text, repair, margin));
}

export function repairedText(text: string, { geometry, fields }: Repair, margin = ''): string {
  let repaired = text;
  /** Makes a Feature of it first, if it is of the form that has no place for the change. */
  const change = (lacking: Form, edit: (patch: Patch, feature: Feature) => void): void => {
    let feature = featureFrom(repaired)!;
    if (feature.form === lacking) {
      const { space } = new Patch(feature.tape, margin).typesetter;
      feature = featureFrom(asFeature(repaired, lacking === 'record' ? 'properties' : 'geometry', space))!;
    }
    const patch = new Patch(feature.tape, margin);
    edit(patch, feature);
    repaired = patch.result;
  };
  if (geometry !== undefined) change('record', (patch, feature) => setGeometry(patch, feature, parse(geometry)));
  if (fields.size > 0) change('geometry', (patch, feature) => setFields(patch, feature, fields));
  return repaired;
}

/** A plain record has no place for a geometry, nor a bare geometry for properties. */
function asFeature(text: string, member: 'geometry' | 'properties', space: string): string {
  return `{"type":${space}"Feature",${space}"${member}":${space}${text}}`;
}

function setGeometry(patch: Patch, { tape, geometry }: Feature, wanted: Tape): void {
  const [coordinates, wantedCoordinates] = [tape.member(geometry, 'coordinates'), wanted.member(ROOT, 'coordinates')];
  patch.typesetter.imitate(coordinates);
  if (geometry === NONE) {
    patch.changeMembers(ROOT, new Set(), [['geometry', wanted]]);
  } else if (coordinates !== NONE && wantedCoordinates !== NONE) {
    patch.replace(tape.member(geometry, 'type'), wanted, wanted.member(ROOT, 'type'));
    patch.replace(coordinates, wanted, wantedCoordinates);
  } else if (geometry === ROOT && wanted.kind(ROOT) === Kind.Null) {
    patch.replace(ROOT, parse(asFeature('null', 'geometry', '')));
  } else {
    patch.replace(geometry, wanted);
  }
}

function setFields(patch: Patch, feature: Feature, fields: Repair['fields']): void {
  const { tape, properties } = feature;
  const keys = propertyKeys(feature);
  const removed = new Set<Token>();
  const added: [string, Tape][] = [];
  for (const [name, value] of fields) {
    const key = keys.get(name);
    if (value === undefined) {
      if (key !== undefined) removed.add(key);
    } else if (key === undefined) added.push([name, parse(value)]);
    else patch.replace(tape.valueAfter(key), parse(value));
  }
  if (properties !== NONE && tape.kind(properties) === Kind.Object) {
    return patch.changeMembers(properties, removed, added);
  }
  const wanted = parse(`{${added.map(([name, value]) => `${JSON.stringify(name)}:${value.text(ROOT)}`).join()}}`);
  if (properties === NONE) patch.changeMembers(ROOT, new Set(), [['properties', wanted]]);
  else patch.replace(properties, wanted);
}

import { featureFrom } from '../../features/label';
import { parse } from '../../json/parse';
import { Kind, NONE, ROOT, type Tape, type Token } from '../../json/tape';
import { type Feature, TYPES } from '../../signature/feature';
import type { PropertiesHasher } from '../../signature/properties';
import type { SourceChecker } from '../../verdicts/source-checker';
import type { Status } from '../../verdicts/status';
import type { Explanation } from '../explain/explainer';
import { type Original, fieldsOf, propertyKeys } from '../originals/original';
import { Patch, type Splice, spliceBetween } from './patch';

export type Part = 'geometry' | 'properties' | 'both';

/** What can be restored, likeliest first. Either half will do for a `mixed` feature, and gives a different one. */
export const RESTORABLE: Partial<Record<Status, Part[]>> = {
  'geometry-changed': ['geometry'],
  'properties-changed': ['properties'],
  'both-changed': ['both'],
  mixed: ['geometry', 'properties'],
};

// Emptying a field can uncover another key that claims its name, and there may be two of those.
const MOST_ROUNDS = 5;

/** The feature that restoring a part would give. */
export function restoredTo(status: Status, part: Part, explanation: Explanation): Original | undefined {
  return status === 'mixed' && part === 'properties' ? explanation.geometryOwner : explanation.original;
}

export interface RestoreOptions {
  /** With one half of a feature whose both halves have changed, the edit falls short of a match. */
  part?: Part;
  /** The indentation of the line on which the text starts. */
  margin?: string;
}

/**
 * The one edit to a feature's text, in UTF-16 units, after which it matches its original. Only what differs is touched.
 * Nothing if no edit would do that.
 */
export function restore(
  text: string,
  original: Original,
  checker: SourceChecker,
  { part = 'both', margin = '' }: RestoreOptions = {},
): Splice | undefined {
  let restored = text;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const feature = featureFrom(restored);
    if (!feature || feature.problem) return undefined;
    const patch = new Patch(feature.tape, margin);
    const { space } = patch.typesetter;
    if (part !== 'properties' && !checker.hasGeometryOf(feature, original.entry)) {
      if (feature.form === 'record') restored = asFeature(restored, 'properties', space);
      else restored = withGeometry(patch, feature, original).result;
    } else if (part !== 'geometry' && !checker.hasPropertiesOf(feature, original.entry)) {
      if (feature.form === 'geometry') restored = asFeature(restored, 'geometry', space);
      else restored = withProperties(patch, feature, original, checker.signer.properties).result;
    } else {
      return spliceBetween(text, restored);
    }
  }
  return undefined;
}

/** A plain record has no place for a geometry, nor a bare geometry for properties. */
function asFeature(text: string, member: 'geometry' | 'properties', space: string): string {
  return `{"type":${space}"Feature",${space}"${member}":${space}${text}}`;
}

function withGeometry(patch: Patch, { tape, geometry }: Feature, { feature }: Original): Patch {
  const wanted = parse(geometryText(feature.tape, feature.geometry));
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
  return patch;
}

/** A valid geometry's text with only the members that are in its hash, and its numbers as they were written. */
function geometryText(tape: Tape, geometry: Token): string {
  if (geometry === NONE || tape.kind(geometry) === Kind.Null) return 'null';
  const type = TYPES.find(tape, tape.member(geometry, 'type'));
  if (type !== 'GeometryCollection') {
    return `{"type":"${type}","coordinates":${tape.text(tape.member(geometry, 'coordinates'))}}`;
  }
  const parts = tape.items(tape.member(geometry, 'geometries')).map((part) => geometryText(tape, part));
  return `{"type":"${type}","geometries":[${parts.join()}]}`;
}

function withProperties(patch: Patch, feature: Feature, original: Original, hasher: PropertiesHasher): Patch {
  const { tape, properties } = feature;
  if (properties === NONE || tape.kind(properties) !== Kind.Object) {
    const wanted = parse(original.propertiesText);
    if (properties === NONE) patch.changeMembers(ROOT, new Set(), [['properties', wanted]]);
    else patch.replace(properties, wanted);
    return patch;
  }

  const fields = fieldsOf(feature, hasher);
  const keys = propertyKeys(feature);
  const writtenNames = hasher.written(feature);
  const extras = new Set(hasher.forgiven(feature)?.extra);
  const originalKeys = propertyKeys(original.feature);
  const removed = new Set<Token>();
  const added: [string, Tape][] = [];
  for (const name of new Set([...original.fields.keys(), ...fields.keys()])) {
    const wanted = original.fields.get(name);
    if (wanted?.hashed === fields.get(name)?.hashed) continue;
    const written = writtenNames.get(name)?.name;
    const key = written === undefined || extras.has(written) ? undefined : keys.get(written);
    if (key === undefined) added.push([name, parse(wanted?.written ?? 'null')]);
    else if (wanted || originalKeys.has(name)) patch.replace(tape.valueAfter(key), parse(wanted?.written ?? 'null'));
    else removed.add(key);
  }
  patch.changeMembers(properties, removed, added);
  return patch;
}

import type { Geometry } from 'geojson';
import type { Place } from '../../json/input-error';
import type { FeatureSource } from '../../registry/source';
import type { Feature } from '../../signature/feature';
import { featureFrom, labelOf } from '../label';
import { type Fields, fieldsText } from './fields';
import { plainGeometry } from './plain-geometry';

/** A feature of a source's file that still has its entry's signature. */
export class Original {
  constructor(
    readonly source: FeatureSource,
    readonly entry: number,
    /** Where it is in the source's file. */
    readonly index: number,
    readonly place: Place,
    /** Only its geometry and `fields` are in the signature, so show nothing else of it as the authority's. */
    readonly feature: Feature,
    readonly fields: Fields,
  ) {}

  get id(): string | null {
    return this.source.entries.id(this.entry);
  }

  /** `fields` as a JSON object. */
  get propertiesText(): string {
    return fieldsText(this.fields);
  }

  get label(): string {
    const verified = `{"type":"Feature","id":${JSON.stringify(this.id)},"properties":${this.propertiesText}}`;
    return labelOf(featureFrom(verified), this.index, this.source.rules.idField);
  }

  geometry(): Geometry | null {
    return plainGeometry(this.feature.tape, this.feature.geometry);
  }
}

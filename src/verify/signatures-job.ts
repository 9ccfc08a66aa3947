import { type Invalid, invalidFeature } from '../formats/geojson/cause';
import type { FeatureReader } from '../formats/geojson/feature-reader';
import type { Job } from '../formats/geojson/job';
import { type Feature, problemOf } from '../signature/feature';
import type { Rules } from '../signature/rules';
import { Signer } from '../signature/signer';
import { SignatureCollector, type SignatureList } from './signature-list';

export interface SignaturesSpec {
  kind: 'signatures';
  rules: Rules;
}

export interface SignaturesBatch {
  signatures: SignatureList;
  invalid: Invalid[];
}

/** Signs each feature, with no source. */
export class SignaturesJob implements Job<SignaturesBatch> {
  private readonly signer: Signer;
  private readonly signatures = new SignatureCollector();
  private readonly invalid: Invalid[] = [];

  constructor(readonly spec: SignaturesSpec) {
    this.signer = Signer.for(spec.rules);
  }

  visit(feature: Feature, reader: FeatureReader): void {
    const { signatures, invalid } = this;
    try {
      signatures.add(this.signer.signature(feature));
    } catch (error) {
      invalid.push(invalidFeature(signatures.count, feature, problemOf(error), reader));
      signatures.add(undefined);
    }
  }

  take(): SignaturesBatch {
    return { signatures: this.signatures.take(), invalid: this.invalid.splice(0) };
  }
}

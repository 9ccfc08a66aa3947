import type { InputError } from '../base/errors';
import { type Invalid, invalidError, invalidFeature } from '../features/cause';
import type { FeatureReader } from '../features/feature-reader';
import type { Input } from '../features/input';
import type { Job } from '../features/job';
import { Pipeline, type PipelineOptions } from '../features/pipeline';
import { type Feature, problemOf } from '../signature/feature';
import { type Rules, readRules } from '../signature/rules';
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

export interface SignedFeatures extends SignatureList {
  /** The index of the first of them. */
  first: number;
  invalid: { index: number; error: InputError }[];
}

/** Each feature's signature, as registering the input would make it. Text that is not JSON is thrown at the end. */
export async function* signInput(
  input: Input,
  options: PipelineOptions & { rules?: Partial<Rules> },
): AsyncGenerator<SignedFeatures> {
  const rules = readRules({ ...options.rules, ...(input.translated?.untyped && { coerce: true }) });
  let first = 0;
  let syntaxError: InputError | undefined;
  const pipeline = new Pipeline(input, new SignaturesJob({ kind: 'signatures', rules }), {
    ...options,
    findsListsOnly: true,
  });
  for await (const { batch, origin } of pipeline.pieces()) {
    const invalid = batch.invalid.map((feature) => {
      const error = invalidError(input, feature, origin, first);
      if (feature.cause.breaks === 'document') syntaxError ??= error;
      return { index: first + feature.index, error };
    });
    const { ids, hashes, unsigned } = batch.signatures;
    yield { ids, hashes, unsigned, first, invalid };
    first += ids.length;
  }
  if (syntaxError) throw syntaxError;
}

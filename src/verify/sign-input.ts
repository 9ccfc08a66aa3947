import { invalidError } from '../formats/geojson/cause';
import { Pipeline, type PipelineOptions } from '../formats/geojson/pipeline';
import type { Input } from '../formats/input';
import type { InputError } from '../json/input-error';
import { type Rules, completeRules } from '../signature/rules';
import type { SignatureList } from './signature-list';
import { SignaturesJob } from './signatures-job';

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
  const rules = completeRules({ ...options.rules, ...(input.converted?.untyped && { coerce: true }) });
  let first = 0;
  let syntaxError: InputError | undefined;
  const pipeline = new Pipeline(input, new SignaturesJob({ kind: 'signatures', rules }), options);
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

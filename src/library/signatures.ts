import { checkOptions } from '../base/options';
import { parse, problemError } from '../json/parse';
import { featureOn, problemOf } from '../signature/feature';
import { type Rules, namedFields, readRules } from '../signature/rules';
import { Signer, inHex } from '../signature/signer';
import { signInput } from '../verdicts/sign-input';
import { signatureAt } from '../verdicts/signature-list';
import { SIGN_OPTIONS, inData, openData, problemIn } from './data';
import type { Data, SignOptions, Signature, SignedFeature } from './types';
import { canonicalize } from './values';

/** The signature of one feature, geometry or record, as a value or as JSON text. Throws if it is invalid. */
export function signFeature(feature: object | string, rules?: Partial<Rules>): Signature {
  const signer = Signer.for(readRules(rules));
  const tape = parse(typeof feature === 'string' ? feature : canonicalize(feature));
  try {
    return inHex(signer.signature(featureOn(tape)));
  } catch (error) {
    throw problemError(tape.bytes, problemOf(error));
  }
}

/** Each feature's signature, in order. */
export async function* signatures(data: Data, options: SignOptions = {}): AsyncGenerator<SignedFeature> {
  checkOptions(options, SIGN_OPTIONS, 'signatures');
  try {
    const input = await openData(data, options, { expectedFields: namedFields(options.rules) });
    for await (const signed of signInput(input, { ...options, warn: options.onWarning })) {
      const problems = new Map(signed.invalid.map(({ index, error }) => [index, problemIn(error)]));
      for (let row = 0, index = signed.first; row < signed.ids.length; row++, index++) {
        const signature = signatureAt(signed, row);
        yield { index, ...(signature ?? { id: null, geometry: null, properties: null, problem: problems.get(index) }) };
      }
    }
  } catch (error) {
    throw inData(data, error);
  }
}

import { makeSource } from '../../src/registry/make-source';
import { FileCheck } from '../../src/verdicts/file-check';

/** Text, or a value as JSON, as an input. */
export function inputOf(data, more = {}) {
  return { chunks: [Buffer.from(typeof data === 'string' ? data : JSON.stringify(data))], ...more };
}

export async function sourceOf(data, rules = {}, name = 'official') {
  return (await makeSource(name, inputOf(data), { rules })).source;
}

export async function checked(data, sources, inputOptions = {}) {
  const check = new FileCheck(inputOf(data, inputOptions), sources, {
    keepsSignatures: true,
    pairsWithAll: true,
    isExplained: true,
  });
  const features = [];
  for await (const some of check.features()) features.push(...some);
  return { features, statuses: features.map(({ verdict }) => verdict.status), ledger: check.ledger };
}

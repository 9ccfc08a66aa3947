import path from 'node:path';

/** A folder of other people's test data. Skips the calling test where there is none. */
export function conformanceFolder(test, name) {
  const root = process.env.FINGERPRINT_CONFORMANCE;
  if (!root) test.skip();
  return path.join(root, name);
}

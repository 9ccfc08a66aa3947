import type { EncodingName } from './options';

export interface Encoding {
  name: EncodingName;
  description: string;
}

export const ENCODINGS: readonly Encoding[] = [
  { name: 'hex', description: 'Lower-case hexadecimal' },
  { name: 'base64', description: 'Base64, with padding' },
  { name: 'base64url', description: 'Base64 for URLs and file names, without padding' },
  { name: 'binary', description: 'A character for each byte, as Node.js writes it' },
];

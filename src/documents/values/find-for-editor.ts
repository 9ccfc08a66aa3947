import { type FindRequest, type FoundMatch, find } from '../../find/find';
import { encode } from '../../json/parse';
import { type PostedText, readPosted } from './posted-text';

export interface OpenDocument {
  path: string;
  text: PostedText;
  hasLines: boolean | undefined;
}

export interface FoundHashes {
  matches: FoundMatch[];
  /** Whether the search stopped because there are more matches than a list can usefully show. */
  isCutShort: boolean;
  /** How many files and documents were searched. */
  files: number;
  warnings: { path: string; message: string }[];
}

const MOST_MATCHES = 1000;

export async function findForEditor(
  { documents, ...request }: Omit<FindRequest, 'texts'> & { documents: OpenDocument[] },
  onProgress?: (done: number, total: number) => void,
): Promise<FoundHashes> {
  const texts = documents.map(({ text, ...document }) => ({ ...document, bytes: encode(readPosted(text)) }));
  const warnings: FoundHashes['warnings'] = [];
  let files = 0;
  let matches: FoundMatch[] = [];
  const warn = (path: string, message: string): void => void warnings.push({ path, message });
  for await (const found of find({ ...request, texts }, { warn, onProgress })) {
    files++;
    matches = matches.concat(found);
    if (matches.length > MOST_MATCHES) break;
  }
  return { matches: matches.slice(0, MOST_MATCHES), isCutShort: matches.length > MOST_MATCHES, files, warnings };
}

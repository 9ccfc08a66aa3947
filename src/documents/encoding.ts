// An editor opens any file as UTF-8 unless it is told otherwise. Letters that it misreads become U+FFFD, and a save
// writes that in their place.
import { fileChunks } from '../base/chunks';
import { errorCode } from '../base/errors';

/** What a file that is not UTF-8 is taken to be, as the readers take it. */
const USUAL_ENCODING = 'windows-1252';

/**
 * The encoding that a file must be opened in, if the editor's gives other text than the command line reads. `recorded`
 * is the one that it was registered with. A file that cannot be read needs none.
 */
export async function encodingNeeded(path: string, opened: string, recorded?: string): Promise<string | undefined> {
  const isOpenAsUtf8 = opened.startsWith('utf8');
  if (!isOpenAsUtf8 && (recorded === undefined || editorNameOf(recorded) === opened)) return undefined;
  return (await isUtf8File(path)) ? undefined : (recorded ?? USUAL_ENCODING);
}

/** The editor writes `windows-1252` as `windows1252`. */
export function editorNameOf(encoding: string): string {
  const name = encoding.toLowerCase().replace(/[^a-z\d]/g, '');
  return name === 'latin1' ? 'iso88591' : name.replace(/^cp(?=125\d$)/, 'windows');
}

/** Chunk by chunk, as a whole large file would hold up the editor. */
async function isUtf8File(path: string): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of fileChunks(path)) decoder.decode(chunk, { stream: true });
    // Throws if the file ends inside a character.
    decoder.decode();
    return true;
  } catch (error) {
    return errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA';
  }
}

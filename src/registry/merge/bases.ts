import { readFile } from 'node:fs/promises';
import { readRegistry } from '../registry-reader';
import { EMPTY_REGISTRY, type Registry } from '../source';

export const MARKERS = { ours: '<<<<<<< ours', between: '=======', theirs: '>>>>>>> theirs' };

/**
 * What a merge starts from. In a criss-cross merge git first merges the common ancestors, and hands over the result
 * with its conflicts still marked. That is two registries: one for each side of the markers.
 */
export async function readBases(path: string): Promise<Registry[]> {
  const bytes = await readFile(path);
  // Git gives an empty base where both branches made the file.
  if (bytes.length === 0) return [EMPTY_REGISTRY];
  return Promise.all(sidesOf(bytes).map(readRegistry));
}

/** A marker that is out of place stays in the text, for the reader to refuse. */
function sidesOf(bytes: Buffer): Buffer[][] {
  const [ours, theirs]: Buffer[][] = [[], []];
  let done = 0;
  for (;;) {
    const start = findLine(bytes, MARKERS.ours, done);
    const between = start && findLine(bytes, MARKERS.between, start.end);
    const last = between && findLine(bytes, MARKERS.theirs, between.end);
    if (!start || !between || !last) break;
    ours.push(bytes.subarray(done, start.start), bytes.subarray(start.end, between.start));
    theirs.push(bytes.subarray(done, start.start), bytes.subarray(between.end, last.start));
    done = last.end;
  }
  return done === 0 ? [[bytes]] : [ours, theirs].map((side) => [Buffer.concat([...side, bytes.subarray(done)])]);
}

/** No line of a registry ends as a marker does, since each is a JSON array or object. */
function findLine(bytes: Buffer, text: string, from: number): { start: number; end: number } | undefined {
  const start = bytes.indexOf(`${text}\n`, from);
  return start < 0 ? undefined : { start, end: start + text.length + 1 };
}

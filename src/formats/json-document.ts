import { peek } from '../base/chunks';
import type { Input } from '../features/input';
import { MAX_VALUE_BYTES } from '../json/limits';
import { tryParse } from '../json/parse';
import { NONE, ROOT, type Tape } from '../json/tape';
import { isFeatureSet, openFeatureSet } from './esri-json';
import type { OpenOptions } from './options';
import { typeAt } from './tape-values';

/**
 * Opens JSON that may be TopoJSON or an Esri feature set. Both are read whole, since what their features refer to may
 * come last. Anything else passes through to the reader of GeoJSON and records, which also reports text that is broken
 * or too large.
 */
export async function openJsonDocument(text: AsyncIterable<Buffer>, options: OpenOptions): Promise<Input> {
  const { head, chunks } = await peek(text, MAX_VALUE_BYTES + 1);
  const { tape } = tryParse(head);
  if (tape && isTopology(tape)) return (await import('./topojson')).openTopology(tape, options);
  return tape && isFeatureSet(tape) ? openFeatureSet(tape, options) : { chunks };
}

function isTopology(tape: Tape): boolean {
  return typeAt(tape, ROOT) === 'topology' && tape.member(ROOT, 'objects') !== NONE;
}

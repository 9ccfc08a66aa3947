import type { Input } from '../../formats/input';
import { paced } from '../../formats/paced';
import { type Text, slicesOf } from './text';

/** A text as an input to register, which lets other work run as it is read. */
export function textInput(text: Text): Input {
  function* chunks(): Generator<Buffer> {
    for (const slice of slicesOf(text)) yield Buffer.from(slice);
  }
  return paced({ chunks: chunks(), size: text.length });
}

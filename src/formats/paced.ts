import { Pacer } from '../json/pacing';
import type { Input } from './input';

const SLICE_BYTES = 256 * 1024;

/** An input whose chunks are each a slice's worth of reading at most, with pauses between them. */
export function paced(input: Omit<Input, 'chunks'> & { chunks: Input['chunks'] | Iterable<Buffer> }): Input {
  async function* chunks(): AsyncGenerator<Buffer> {
    const pacer = new Pacer();
    for await (const chunk of input.chunks) {
      for (let start = 0; start < chunk.length; start += SLICE_BYTES) {
        if (pacer.isDue) await pacer.pause();
        yield chunk.subarray(start, start + SLICE_BYTES);
      }
    }
  }
  return { ...input, chunks: chunks() };
}

export interface Peeked {
  /** The first bytes: at least as many as were asked for, unless there are no more. */
  head: Buffer;
  /** All the bytes, from the start. */
  chunks: AsyncIterableIterator<Buffer>;
}

/** Looks at the start of a stream without using it up, which standard input could not undo. */
export async function peek(source: AsyncIterable<Buffer>, length: number): Promise<Peeked> {
  const rest = source[Symbol.asyncIterator]();
  const seen: Buffer[] = [];
  for (let total = 0; total < length;) {
    const next = await rest.next();
    if (next.done) break;
    if (next.value.length > 0) seen.push(next.value);
    total += next.value.length;
  }
  const head = seen.length === 1 ? seen[0] : Buffer.concat(seen);
  let isHeadDue = head.length > 0;
  // Not a generator, which would leave the source open if it were ended before its first step.
  const chunks: AsyncIterableIterator<Buffer> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      if (!isHeadDue) return rest.next();
      isHeadDue = false;
      return { done: false, value: head };
    },
    async return() {
      await rest.return?.();
      return { done: true, value: undefined };
    },
  };
  return { head, chunks };
}

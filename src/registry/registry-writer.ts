import { inSlices } from '../json/pacing';
import { digestOf, entryLines } from './entry-lines';
import { formatLine, headerLine } from './header';
import { type Registry, type Source, entriesOf } from './source';

/** A registry's file, in chunks. The same contents give the same bytes. */
export async function registryText(registry: Registry): Promise<Buffer[]> {
  const parts: Buffer[][] = [[Buffer.from(`${formatLine(registry)}\n`)]];
  for (const source of registry.sources) parts.push(await inSlices(sourceText(source)));
  return parts.flat();
}

/** A source's header line and entry lines, in chunks. */
export function* sourceText(source: Source): Generator<void, Buffer[]> {
  const lines: Buffer[] = [];
  for (const chunk of entryLines(entriesOf(source))) yield void lines.push(chunk);
  // Not `source.digest`: another program may have spelled the same entries with other spaces or escapes.
  return [Buffer.from(`${headerLine(source, yield* digestOf(lines))}\n`), ...lines];
}

export async function isSameText(a: Buffer[], b: Buffer[]): Promise<boolean> {
  return (await inSlices(digestOf(a))) === (await inSlices(digestOf(b)));
}

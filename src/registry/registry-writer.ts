import { digestOf, entryLines } from './entry-lines';
import { formatLine, headerLine } from './header';
import { type Registry, type Source, entriesOf } from './source';

/** A registry's file, in chunks. The same contents give the same bytes. */
export function registryText(registry: Registry): Buffer[] {
  return [Buffer.from(`${formatLine(registry)}\n`), ...registry.sources.flatMap(sourceText)];
}

/** A source's header line and entry lines, in chunks. */
export function sourceText(source: Source): Buffer[] {
  const lines = [...entryLines(entriesOf(source))];
  // Not `source.digest`: another program may have spelled the same entries with other spaces or escapes.
  return [Buffer.from(`${headerLine(source, digestOf(lines))}\n`), ...lines];
}

export function isSameText(a: Buffer[], b: Buffer[]): boolean {
  return digestOf(a) === digestOf(b);
}

import { formatCount } from '../../base/plain-text';
import { fromHex } from '../../json/digest';
import { NO_GEOMETRY } from '../../signature/geometry';
import { Entries } from '../entries';
import { EntryIndex, NO_ENTRY } from '../entry-index';
import { entryLines, readEntry } from '../entry-lines';
import { type Source, entriesOf } from '../source';
import { Conflict } from './sides';

const MOST_NAMED = 10;

/** What one side did to the base, as entry lines. */
interface Changes {
  added: Set<string>;
  removed: Set<string>;
}

/** Our source without what they removed, and theirs with only what they added. Throws a `Conflict`. */
export function mergeEntries(base: Source | undefined, ours: Source, theirs: Source): [kept: Source, added: Source] {
  const ourChanges = changesBetween(base, ours);
  const theirChanges = changesBetween(base, theirs);
  const disputed = disputedEntries(base ?? ours, ourChanges, theirChanges);
  if (disputed.length > 0) {
    const more = disputed.length > MOST_NAMED ? ` and ${formatCount(disputed.length - MOST_NAMED)} more` : '';
    throw new Conflict(`the two sides disagree on ${disputed.slice(0, MOST_NAMED).join(', ')}${more}`);
  }
  return [withLines(ours, linesOf(ours), theirChanges.removed), withLines(theirs, theirChanges.added)];
}

/** Walks both in step, so that only the differences are held. Lines out of order cost memory but cancel out. */
function changesBetween(base: Source | undefined, side: Source): Changes {
  const changes: Changes = { added: new Set(), removed: new Set() };
  const [before, after] = [linesOf(base), linesOf(side)];
  for (let old = before.next().value, now = after.next().value; old !== undefined || now !== undefined;) {
    if (old === now) {
      [old, now] = [before.next().value, after.next().value];
    } else if (now === undefined || (old !== undefined && old < now)) {
      if (!changes.added.delete(old!)) changes.removed.add(old!);
      old = before.next().value;
    } else {
      if (!changes.removed.delete(now)) changes.added.add(now);
      now = after.next().value;
    }
  }
  return changes;
}

/** Names what both sides changed, and not alike. Taking both changes would make two versions of it authoritative. */
function disputedEntries(base: Source, ours: Changes, theirs: Changes): string[] {
  const [ourNew, theirNew] = [ours, theirs].map(({ added }) => groupByTrait(base, added));
  const differ = (traits: string[]): boolean =>
    traits.some((trait) => String(ourNew.get(trait)) !== String(theirNew.get(trait)));

  const disputed = new Set<string>();
  for (const line of ours.removed) {
    const traits = theirs.removed.has(line) ? traitsOf(base, line) : [];
    if (differ(traits)) disputed.add(traits[0]);
  }
  for (const trait of ourNew.keys()) {
    if (trait.startsWith('the id ') && theirNew.has(trait) && differ([trait])) disputed.add(trait);
  }
  return [...disputed];
}

function groupByTrait(base: Source, lines: Set<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const line of lines) {
    for (const trait of traitsOf(base, line)) (groups.get(trait) ?? groups.set(trait, []).get(trait)!).push(line);
  }
  return groups;
}

/** What an entry can be recognised by after an edit, in words. As in a verdict, shared properties identify nothing. */
function traitsOf(base: Source, line: string): string[] {
  const [first, second, id] = JSON.parse(line) as (string | null)[];
  if (base.kind === 'values') {
    return [...(second === null ? [] : [`the label ${JSON.stringify(second)}`]), `the value ${first}`];
  }
  if (id !== null) return [`the id ${JSON.stringify(id)}`];
  const arePropertiesKnown = EntryIndex.of(base.entries).entryKnownBy(fromHex(second!)) !== NO_ENTRY;
  return [
    ...(fromHex(first!) === NO_GEOMETRY ? [] : [`the feature with the geometry ${first}`]),
    ...(arePropertiesKnown ? [`the feature with the properties ${second}`] : []),
  ];
}

function* linesOf(source: Source | undefined): Generator<string, undefined> {
  for (const chunk of source ? entryLines(entriesOf(source)) : []) yield* chunk.toString().slice(0, -1).split('\n');
}

function withLines(source: Source, lines: Iterable<string>, except?: Set<string>): Source {
  const copy: Source = source.kind === 'values' ? { ...source, values: [] } : { ...source, entries: new Entries() };
  for (const line of lines) {
    const bytes = Buffer.from(line);
    if (!except?.has(line)) readEntry(copy, bytes, 0, bytes.length);
  }
  return copy;
}

// Entries record no history, so an edit shows only as one entry gone and another come. Which belong together is told
// by their traits, and where it cannot be told, anything that might be an edit counts as one.
import { toHex } from '../../json/digest';
import { NO_GEOMETRY } from '../../signature/geometry';
import { NO_PROPERTIES } from '../../signature/properties';
import type { Source } from '../source';

/** What one side did to the base, as entry lines. */
export interface Changes {
  added: Set<string>;
  removed: Set<string>;
}

/** What an entry can be recognised by after an edit. Each trait is in the words that a conflict names it by. */
interface Traits {
  line: string;
  id?: string;
  geometry?: string;
  properties?: string;
}

/** One side's changes, with the edits among them found. */
interface Side {
  added: Traits[];
  removed: Traits[];
  /** The line that a removed line surely became. */
  successors: Map<string, string>;
  /** The ids of all that it added or removed. */
  changedIds: Set<string | undefined>;
  /** What only this side added, and is not known to be an edit. Each may be new, or an edit all the same. */
  unexplained: Traits[];
}

/** How many entries of the base have a trait. */
type CountInBase = (trait: string) => number;

const [EMPTY_GEOMETRY, EMPTY_PROPERTIES] = [NO_GEOMETRY, NO_PROPERTIES].map(toHex);

/** Names each feature of which a merge might keep two versions, or one that a side removed. */
export function disputes(kind: Source['kind'], base: Iterable<string>, ours: Changes, theirs: Changes): string[] {
  if (isSubset(ours.added, theirs.added) && isSubset(theirs.added, ours.added)) return [];
  const read = (lines: Set<string>): Traits[] => Array.from(lines, (line) => traitsOf(kind, line));
  const changes = [ours, theirs].map(({ added, removed }) => ({ added: read(added), removed: read(removed) }));

  const counts = new Map<string, number>();
  for (const entry of changes.flatMap(({ added, removed }) => added.concat(removed))) {
    for (const trait of allTraits(entry)) counts.set(trait, 0);
  }
  for (const line of base) {
    const wanted = allTraits(traitsOf(kind, line)).filter((trait) => counts.has(trait));
    for (const trait of wanted) counts.set(trait, counts.get(trait)! + 1);
  }
  const inBase: CountInBase = (trait) => counts.get(trait)!;

  const [our, their] = [sideOf(changes[0], theirs, inBase), sideOf(changes[1], ours, inBase)];
  const names = [
    ...[...changedByBoth(our, theirs), ...changedByBoth(their, ours)].map((entry) => allTraits(entry)[0]),
    ...idsChangedByBoth(our, their, theirs, inBase),
    ...idsChangedByBoth(their, our, ours, inBase),
    ...addedByBoth(our, their, inBase),
  ];
  return [...new Set(names)];
}

function sideOf({ added, removed }: Pick<Side, 'added' | 'removed'>, other: Changes, inBase: CountInBase): Side {
  const successors = successorsAmong(removed, added, inBase);
  const explained = new Set(successors.values());
  const unexplained = added.filter(({ line }) => !explained.has(line) && !other.added.has(line));
  return { added, removed, successors, unexplained, changedIds: new Set(added.concat(removed).map(({ id }) => id)) };
}

/** Pairs by a unique id, and then by geometry or properties where nothing points to another entry. */
function successorsAmong(removed: Traits[], added: Traits[], inBase: CountInBase): Map<string, string> {
  const successors = new Map<string, string>();
  const addedByTrait = byTrait(added);
  for (const { line, id } of removed) {
    const found = id !== undefined && inBase(id) === 1 ? addedByTrait.get(id) : undefined;
    if (found?.length === 1) successors.set(line, found[0].line);
  }

  const explained = new Set(successors.values());
  const rest = removed.filter(({ line }) => !successors.has(line));
  const [olds, news] = [byTrait(rest), byTrait(added.filter(({ line }) => !explained.has(line)))];
  for (const old of rest) {
    // As in a verdict, shared properties identify nothing.
    const identifying = halves(old).filter((trait) => trait === old.geometry || inBase(trait) === 1);
    const found = onlyEntryWith(identifying, news);
    if (found && found.id === old.id && onlyEntryWith(halves(found), olds)) successors.set(old.line, found.line);
  }
  return successors;
}

/** Of the entries that both sides took out, those of which this side may have a version that the other lacks. */
function changedByBoth({ removed, successors, unexplained }: Side, other: Changes): Traits[] {
  const traits = byTrait(unexplained);
  const hasAnyWithoutId = unexplained.some(({ id }) => id === undefined);
  return removed.filter((old) => {
    if (!other.removed.has(old.line)) return false;
    const successor = successors.get(old.line);
    if (successor !== undefined) return !other.added.has(successor);
    // An edit may change both halves, so only another id rules an entry out.
    if (old.id === undefined) return unexplained.length > 0;
    return hasAnyWithoutId || allTraits(old).some((trait) => traits.has(trait));
  });
}

/** An id that the base does not repeat is one feature, even where a side has kept its old entry beside a new one. */
function idsChangedByBoth(side: Side, other: Side, { added }: Changes, inBase: CountInBase): string[] {
  return side.added.flatMap(({ line, id }) =>
    id !== undefined && inBase(id) <= 1 && other.changedIds.has(id) && !added.has(line) ? [id] : [],
  );
}

/** The traits by which the two sides seem to have added one feature, each in a version of its own. */
function addedByBoth(ours: Side, theirs: Side, inBase: CountInBase): string[] {
  const [our, their] = [ours, theirs].map(({ added, removed, successors, unexplained }) => ({
    all: byTrait(added),
    come: byTrait(unexplained),
    gone: byTrait(removed.filter(({ line }) => !successors.has(line))),
  }));
  return [...our.come.keys()].filter((trait) => {
    if (!their.come.has(trait)) return false;
    // With as many gone as come on each side, they are edits of features that share the trait.
    if ([our, their].every(({ come, gone }) => come.get(trait)!.length <= (gone.get(trait)?.length ?? 0))) return false;
    const entries = our.come.get(trait)!.concat(their.come.get(trait)!);
    if (trait === entries[0].id) return true;
    if (entries.every(({ id }) => id !== undefined)) return false;
    return (
      trait === entries[0].geometry ||
      (inBase(trait) === 0 && [our, their].every(({ all }) => all.get(trait)!.length === 1))
    );
  });
}

function traitsOf(kind: Source['kind'], line: string): Traits {
  const [first, second, id] = JSON.parse(line) as (string | null)[];
  if (kind === 'values') {
    const label = second === null ? undefined : `the label ${JSON.stringify(second)}`;
    return { line, id: label, properties: `the value ${first}` };
  }
  return {
    line,
    id: id === null ? undefined : `the id ${JSON.stringify(id)}`,
    geometry: first === EMPTY_GEOMETRY ? undefined : `the feature with the geometry ${first}`,
    properties: second === EMPTY_PROPERTIES ? undefined : `the feature with the properties ${second}`,
  };
}

function halves({ geometry, properties }: Traits): string[] {
  return [geometry, properties].filter((trait) => trait !== undefined);
}

/** The one that names an entry best is first. */
function allTraits(entry: Traits): string[] {
  return entry.id === undefined ? halves(entry) : [entry.id, ...halves(entry)];
}

function byTrait(entries: Traits[]): Map<string, Traits[]> {
  const groups = new Map<string, Traits[]>();
  for (const entry of entries) {
    for (const trait of allTraits(entry)) (groups.get(trait) ?? groups.set(trait, []).get(trait)!).push(entry);
  }
  return groups;
}

/** The entry that has any of these traits, if just one has. */
function onlyEntryWith(traits: string[], groups: Map<string, Traits[]>): Traits | undefined {
  const found = traits.flatMap((trait) => groups.get(trait)?.slice(0, 2) ?? []);
  return found.every((entry) => entry === found[0]) ? found.at(0) : undefined;
}

function isSubset(some: Set<string>, all: Set<string>): boolean {
  return [...some].every((line) => all.has(line));
}

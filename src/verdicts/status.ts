import { formatCount } from '../base/plain-text';

/** From best to worst. */
export const STATUSES = [
  'match',
  'mixed',
  'properties-changed',
  'geometry-changed',
  'both-changed',
  'unknown',
  'invalid',
] as const;
export type Status = (typeof STATUSES)[number];

/** Something that a match forgave. */
export type Note =
  | { kind: 'extra-fields'; fields: string[] }
  | { kind: 'renamed-fields'; fields: { from: string; to: string }[] }
  | { kind: 'rounded' }
  | { kind: 'duplicate'; of: number }
  | { kind: 'crs'; file: string; source: string };

export const STATUS_LABELS: Record<Status, string> = {
  match: 'Match',
  mixed: 'Mixed',
  'properties-changed': 'Properties changed',
  'geometry-changed': 'Geometry changed',
  'both-changed': 'Both changed',
  unknown: 'Unknown',
  invalid: 'Invalid',
};

export const STATUS_MEANINGS: Record<Status, string> = {
  match: "The geometry and properties are the authority's.",
  mixed: "It has one registered feature's geometry and another's properties.",
  'properties-changed': "The geometry is the authority's, but the properties are not.",
  'geometry-changed': "The properties are the authority's, but the geometry is not.",
  'both-changed': 'Its id is registered, but neither its geometry nor its properties.',
  unknown: 'It is in no source.',
  invalid: 'It cannot be checked.',
};

export function isWorse(a: Status, b: Status): boolean {
  return STATUSES.indexOf(a) > STATUSES.indexOf(b);
}

/** Whether the feature is one of the authority's that is no longer as it was registered. */
export function isChanged(status: Status): boolean {
  return status !== 'match' && status !== 'unknown' && status !== 'invalid';
}

export interface Counts {
  readonly total: number;
  count(status: Status): number;
}

export function authoritativeCount(counts: Counts): string {
  return `${formatCount(counts.count('match'))} of ${formatCount(counts.total)} authoritative`;
}

/** Such as "2 geometry changed", for each status other than `match` that occurs. */
export function otherCounts(counts: Counts): string[] {
  const others = STATUSES.filter((status) => status !== 'match' && counts.count(status) > 0);
  return others.map((status) => `${formatCount(counts.count(status))} ${STATUS_LABELS[status].toLowerCase()}`);
}

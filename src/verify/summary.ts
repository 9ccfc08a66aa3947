import { formatCount } from '../json/plain-text';
import { STATUSES, STATUS_LABELS, type Status } from './status';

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

import { type Spelling, isText, textIn } from './spelling';

type Notation = 'ISO' | 'epoch milliseconds' | 'day/month/year' | 'month/day/year' | 'YYYYMMDD';

/** One way to read a value as a date. */
interface Moment {
  notation: Notation;
  /** What the clock on the wall says, in milliseconds as if that were in UTC. */
  wall: number;
  /** How far the clock is ahead of UTC, where the value says. */
  zone?: number;
  hasTime: boolean;
}

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const FARTHEST_ZONE = 14 * 60 * MINUTE;
const TIME = String.raw`(?:,?[T ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)?)?(Z|[+-]\d\d:\d\d)?$`;
const ISO = new RegExp(String.raw`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)${TIME}`, 'i');
// A year of two digits has lost its century.
const LOCAL = new RegExp(String.raw`^(\d\d?)[-/.](\d\d?)[-/.](\d{4})${TIME}`, 'i');

/** Each spelling by which one value could be the same date as another. */
export function dateSpellings(old: string, now: string): Spelling[] {
  return momentsIn(old).flatMap((before) =>
    momentsIn(now).flatMap((after) => spellingBetween(before, after, now) ?? []),
  );
}

export function hasLostTime(old: string, now: string): boolean {
  const isSameDay = (before: Moment, after: Moment): boolean =>
    before.hasTime && after.wall % DAY === 0 && before.wall > after.wall && before.wall - after.wall < DAY;
  return isText(old) && momentsIn(old).some((before) => momentsIn(now).some((after) => isSameDay(before, after)));
}

function spellingBetween(before: Moment, after: Moment, written: string): Spelling | undefined {
  const notations = [before.notation, after.notation];
  const isNumber = (notation: Notation): boolean => notation === 'epoch milliseconds' || notation === 'YYYYMMDD';
  const swapsOrder = notations.includes('day/month/year') && notations.includes('month/day/year');
  const shift = shiftBetween(before, after);
  if (notations.every(isNumber) || swapsOrder || shift === undefined) return undefined;
  const isOrdered = notations.some((notation) => notation.includes('/'));
  const isLike = (moment: Moment): boolean =>
    moment.notation === after.notation &&
    (before.notation !== after.notation ||
      (moment.hasTime === after.hasTime && (after.zone === before.zone || moment.zone !== before.zone)));
  const words =
    shift !== 0 || (before.notation === after.notation && before.zone !== after.zone && before.hasTime)
      ? 'dates in another zone'
      : before.notation !== after.notation || isOrdered
        ? `dates as ${after.notation}`
        : `dates ${after.hasTime ? 'at midnight' : 'without midnight'}`;
  return {
    words,
    detail: [...notations, shift, before.notation === after.notation && [after.hasTime, before.zone]].join(),
    family: isOrdered || (before.zone === undefined) !== (after.zone === undefined) ? 'dates' : undefined,
    needsEvidence: shift !== 0 || isOrdered,
    fits: (value) => momentsIn(value).some(isLike),
    write: (value) => {
      const moment = momentsIn(value).find(({ notation }) => notation === before.notation);
      return moment && writeLike(after, written, moment.wall + after.wall - before.wall);
    },
  };
}

/** How far apart their clocks are, if that can be a matter of zones. Zero for the same moment. */
function shiftBetween(before: Moment, after: Moment): number | undefined {
  if (before.zone !== undefined && after.zone !== undefined) {
    return before.wall - before.zone === after.wall - after.zone ? 0 : undefined;
  }
  const shift = after.wall - before.wall;
  // With no zone on either side a shift is an edit, and with no time left the time of day is lost.
  const mayShift = (before.zone ?? after.zone) !== undefined && after.hasTime;
  const isZone = Math.abs(shift) <= FARTHEST_ZONE && shift % (15 * MINUTE) === 0;
  return shift === 0 || (mayShift && isZone) ? shift : undefined;
}

function momentsIn(value: string): Moment[] {
  const text = textIn(value);
  if (/^-?\d{1,15}$/.test(text)) {
    const [, year, month, day] = /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? [];
    const epoch: Moment = { notation: 'epoch milliseconds', wall: Number(text), zone: 0, hasTime: true };
    return [epoch, ...(year ? momentOn('YYYYMMDD', [year, month, day]) : [])];
  }
  const iso = ISO.exec(text);
  if (iso) return momentOn('ISO', iso.slice(1));
  const [, first, second, year, ...time] = LOCAL.exec(text) ?? [];
  if (year === undefined) return [];
  return [
    ...momentOn('day/month/year', [year, second, first, ...time]),
    ...momentOn('month/day/year', [year, first, second, ...time]),
  ];
}

function momentOn(notation: Notation, parts: (string | undefined)[]): Moment[] {
  const [year, month, day, hours = 0, minutes = 0, seconds = 0] = parts
    .slice(0, 6)
    .map((part) => (part ? Number(part) : undefined));
  const [half, zoneText] = parts.slice(6);
  const date = new Date(0);
  date.setUTCFullYear(year!, month! - 1, day);
  if (date.getUTCMonth() !== month! - 1) return [];
  const hour = half ? (hours % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : hours;
  const wall = date.getTime() + (hour * 60 + minutes) * MINUTE + seconds * 1000;
  const zone = zoneText ? -Date.parse(`1970-01-01T00:00${zoneText.toUpperCase()}`) : undefined;
  return [{ notation, wall, zone: zone === undefined ? zone : zone + 0, hasTime: parts[3] !== undefined }];
}

/** Another time on the wall, written as the example is. */
function writeLike({ notation, hasTime }: Moment, example: string, wall: number): string | undefined {
  const asValue = (text: string): string => (isText(example) ? JSON.stringify(text) : text);
  if (notation === 'epoch milliseconds') return asValue(String(wall));
  const [, year, month, day, time] = /^(\d+)-(\d+)-(\d+)T(.*?)(\.000)?Z$/.exec(new Date(wall).toJSON() ?? '') ?? [];
  if (year === undefined) return undefined;
  if (notation === 'YYYYMMDD') return asValue(year + month + day);
  const zone = /(Z|[+-]\d\d:\d\d)"$/.exec(example)?.[1] ?? '';
  if (notation === 'ISO') return asValue(`${year}-${month}-${day}${hasTime ? `T${time}${zone}` : ''}`);
  const isShort = /\b\d\b[-/.]/.test(example);
  const ordered = (notation === 'day/month/year' ? [day, month] : [month, day]).map((part) =>
    isShort ? Number(part) : part,
  );
  return asValue([...ordered, year].join(/[-/.]/.exec(example)![0]) + (hasTime ? ` ${time}${zone}` : ''));
}

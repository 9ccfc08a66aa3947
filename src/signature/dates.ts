const DATE_TIME =
  /^(\d{4})([-/])(\d\d)\2(\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?(?:(Z)|([+-]\d\d)(?::?(\d\d))?)?)?$/;

/** One spelling for text that is wholly a date or a date and time. No time is moved to another zone. */
export function spellDate(text: string): string {
  const match = DATE_TIME.exec(text);
  if (!match) return text;
  const [, year, , month, day, time, seconds = '00', fraction = '', utc, zoneHours, zoneMinutes = '00'] = match;
  const date = `${year}-${month}-${day}`;
  if (!time) return date;
  let digits = fraction.length;
  while (fraction[digits - 1] === '0') digits--;
  const offset = zoneHours ? `${zoneHours}:${zoneMinutes}` : '';
  const zone = utc || offset.endsWith('00:00') ? 'Z' : offset;
  return `${date}T${time}:${seconds}${digits > 0 ? '.' : ''}${fraction.slice(0, digits)}${zone}`;
}

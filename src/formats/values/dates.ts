type DateOrder = 'dmy' | 'mdy';

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

const YEAR_FIRST = /^(\d{4}|[-+]\d{6})([-/.])(\d\d?)\2(\d\d?)(?!\d)(.*)$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|(?<=\/)\d\d)(?!\d)(.*)$/;
const DAY_THEN_NAME =
  /^(?:[a-z]{3,9}, )?(\d\d?)(?:st|nd|rd|th|\.)?[- ]([a-z]{3,9})\.?,?[- ](\d{4}|\d\d)(?!\d)(.*)$/i;
const NAME_THEN_DAY = /^(?:[a-z]{3,9}, )?([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})(?!\d)(.*)$/i;
const TIME =
  /^(?:(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?\s?([ap]m)?)? ?(?:Z|UTC|GMT)?(?:([-+])(\d\d):?(\d\d)?)?(?:\[[\w/+-]+\])?$/i;

function monthNamed(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

/** The year, month and day, and the text after them. With dots, the day always comes first. */
function splitDate(text: string, order: DateOrder): [string, number, number, string] | null {
  let parts = YEAR_FIRST.exec(text);
  if (parts) return [parts[1], Number(parts[3]), Number(parts[4]), parts[5]];
  if ((parts = YEAR_LAST.exec(text))) {
    const [day, month] = order === 'dmy' || parts[2] === '.' ? [parts[1], parts[3]] : [parts[3], parts[1]];
    return [parts[4], Number(month), Number(day), parts[5]];
  }
  if ((parts = DAY_THEN_NAME.exec(text))) return [parts[3], monthNamed(parts[2]), Number(parts[1]), parts[4]];
  parts = NAME_THEN_DAY.exec(text);
  return parts && [parts[3], monthNamed(parts[1]), Number(parts[2]), parts[4]];
}

/** Milliseconds past midnight UTC, or NaN. */
function parseTime(text: string): number {
  const parts = TIME.exec(text);
  if (!parts) return NaN;
  const [, hours = '0', minutes = '0', seconds = '0', fraction = '', half, sign, zoneHours, zoneMinutes] =
    parts;
  if (Number(hours) > (half ? 12 : 24) || Number(minutes) > 59 || Number(seconds) > 60) return NaN;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'pm' ? 12 : 0) : Number(hours);
  const zone = sign ? Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes ?? 0)) : 0;
  const milliseconds = Number(fraction.padEnd(3, '0').slice(0, 3));
  return ((hour * 60 + Number(minutes) - zone) * 60 + Number(seconds)) * 1000 + milliseconds;
}

export function hasShortYear(text: string): boolean {
  return splitDate(text, 'dmy')?.[0].length === 2;
}

/** The moment that `text` spells, or null. A time with no zone is UTC; a two-digit year lies in 1969 to 2068. */
export function parseDate(text: string, order: DateOrder): Date | null {
  const parts = splitDate(text, order);
  if (!parts) return null;
  const [digits, month, day, time] = parts;
  const century = digits.length > 2 ? 0 : Number(digits) < 69 ? 2000 : 1900;
  const date = new Date(0);
  date.setUTCFullYear(century + Number(digits), month - 1, day);
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return null;
  return Number.isNaN(date.setTime(date.getTime() + parseTime(time))) ? null : date;
}

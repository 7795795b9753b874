import { hasShortYear, parseDate } from './dates.ts';
import { isCode, isHugeInteger, parseNumber } from './numbers.ts';

/** The ways in which one text can be read, as bits. A text with none is only text. */
export const POINT = 1;
export const COMMA = 2;
export const DAY_FIRST = 4;
export const MONTH_FIRST = 8;
/** Both decimal marks, or both orders of day and month, fit but give different values. */
export const TWO_WAYS = 16;
export const HAS_COMMA = 32;
export const SHORT_YEAR = 64;
export const BOOLEAN = 128;
export const MISSING = 256;
export const CODE = 512;
export const HUGE = 1024;

export const NUMBER = POINT | COMMA;
export const DATE = DAY_FIRST | MONTH_FIRST;

const MISSING_MARK =
  /^(n\.?\/?a\.?|nan|nat|null|nil|none|missing|unknown|undefined|<na>|\\N|-+|[–—?.]|#(n\/a|name\?|[a-z/0]+!))$/i;

function either(
  first: number | undefined,
  second: number | undefined,
  firstBit: number,
  secondBit: number,
): number {
  if (first === undefined) return second === undefined ? 0 : secondBit;
  if (second === undefined) return firstBit;
  return firstBit | secondBit | (first === second ? 0 : TWO_WAYS);
}

export function readingsOf(text: string): number {
  if (/^(0|-?[1-9]\d{0,14})$/.test(text)) return NUMBER;
  if (isHugeInteger(text)) return NUMBER | HUGE;
  if (text.length > 64) return 0;
  // Only three digits after a point could also be a group of thousands.
  if (/^-?\d+\.(?!\d{3}$)\d+$/.test(text)) return POINT;
  if (!/[\d０-９∞]|inf/i.test(text) || text[0] === '#') {
    if (/^(true|false)$/i.test(text)) return BOOLEAN;
    return MISSING_MARK.test(text) ? MISSING : 0;
  }
  const number = either(
    parseNumber(text, 'point') ?? undefined,
    parseNumber(text, 'comma') ?? undefined,
    POINT,
    COMMA,
  );
  if (number) return number | (isCode(text) ? CODE : 0) | (text.includes(',') ? HAS_COMMA : 0);
  const date = either(
    parseDate(text, 'dmy')?.getTime(),
    parseDate(text, 'mdy')?.getTime(),
    DAY_FIRST,
    MONTH_FIRST,
  );
  return date && hasShortYear(text) ? date | SHORT_YEAR : date;
}

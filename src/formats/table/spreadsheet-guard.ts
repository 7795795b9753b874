/**
 * The form of text in our CSV export. An apostrophe goes before whatever a spreadsheet would take for a
 * formula, a number or a date. Text that tidying or splitting would change follows it as a JSON string.
 * Only a table whose header has one of these marks is read that way, so other people's apostrophes stay.
 */
export const GUARDED_KEY = 'grasp_key:ID';
export const GUARDED_SOURCE = 'grasp_source:START_ID';

const CONVERTED =
  /^(?!\p{L})|^(true|false)$|^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./ ]*\d/iu;
/** A spreadsheet shows and saves such digits unchanged. */
const SMALL_INTEGER = /^(0|[1-9]\d{0,10})$/;
const FRAGILE = /^["\s\p{M}]|\s$|[\p{Cc}\p{Cs}]/u;

export function guard(text: string, isInList = false): string {
  if (FRAGILE.test(text) || text !== text.normalize() || (isInList && text.includes(';'))) {
    const escape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return `'${JSON.stringify(text).replace(/[^ -~]|;/g, escape)}`;
  }
  return CONVERTED.test(text) && !SMALL_INTEGER.test(text) ? `'${text}` : text;
}

export function unguard(cell: string): string {
  if (cell[0] !== "'") return cell;
  if (cell[1] !== '"') return cell.slice(1);
  try {
    return JSON.parse(cell.slice(1)) as string;
  } catch {
    return cell.slice(1);
  }
}

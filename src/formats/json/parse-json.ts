import { messageOf } from '../../errors.ts';
import { isHugeInteger } from '../values/numbers.ts';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

/** `offset` is about where in the text the parser gave up. */
type Parsed = { value: Json } | { problem: string; offset: number };

const MAY_NEED_REPAIR = /\d{16}|NaN|Infinity/;
const TOKEN = /\\.|"|-?\d[\d.eE+-]*|NaN|-?Infinity/gs;

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Keeps as text an integer that a double would round, and respells Python's `NaN` and `Infinity`. */
function repair(text: string): string {
  let inString = false;
  return text.replace(TOKEN, (token) => {
    if (token === '"') inString = !inString;
    if (inString) return token;
    if (token === 'NaN') return 'null';
    return isHugeInteger(token) ? `"${token}"` : token.replace('Infinity', '1e999');
  });
}

/** V8 gives either a position, or the character with up to ten on each side. */
function offsetOf(text: string, message: string): number {
  const position = /at position (\d+)/.exec(message);
  if (position) return Number(position[1]);
  const [, character = '', cut, around] =
    /token '(.)', (\.\.\.)?"(.*?)"(\.\.\.)? is not/s.exec(message) ?? [];
  return Math.max(0, text.indexOf(character, cut ? text.indexOf(around) + 10 : 0));
}

export function parseJson(text: string): Parsed {
  try {
    return { value: JSON.parse(MAY_NEED_REPAIR.test(text) ? repair(text) : text) as Json };
  } catch (error) {
    const message = messageOf(error);
    const reason = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    return {
      problem: `the JSON is not valid: ${reason[0].toLowerCase()}${reason.slice(1)}.`,
      offset: offsetOf(text, message),
    };
  }
}

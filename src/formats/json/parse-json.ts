import { messageOf } from '../../errors.ts';
import { isHugeInteger } from '../values/numbers.ts';

export type Json = null | boolean | number | string | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

/** `offset` is where in the text the parser gave up, or 0 if it does not say. */
export type Parsed = { value: Json } | { problem: string; offset: number };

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

export function parseJson(text: string): Parsed {
  try {
    return { value: JSON.parse(MAY_NEED_REPAIR.test(text) ? repair(text) : text) as Json };
  } catch (error) {
    const message = messageOf(error);
    const reason = message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '');
    return {
      problem: `the JSON is not valid: ${reason[0].toLowerCase()}${reason.slice(1)}.`,
      offset: Number(/at position (\d+)/.exec(message)?.[1] ?? 0),
    };
  }
}

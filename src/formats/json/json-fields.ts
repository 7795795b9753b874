import type { PropertyValue } from '../../graph/column.ts';
import type { FileImport } from '../file-import.ts';
import { FILE_LIMITS, tooDeep } from '../limits.ts';
import type { Field } from '../records/record.ts';
import { isObject, type Json, type JsonObject } from './parse-json.ts';

/** MongoDB's Extended JSON wraps what JSON lacks, as in `{"$date": "2024-03-01T00:00:00Z"}`. */
function unwrap(object: JsonObject): PropertyValue | undefined {
  const { $date: date, $numberDouble: number } = object;
  const value = typeof date === 'string' || typeof date === 'number' ? new Date(date) : Number(number ?? NaN);
  return Number.isNaN(Number(value)) ? undefined : value;
}

/** Makes fields of the members of one element. Lists give several values, and nested objects dotted names. */
export class JsonFields {
  readonly #file: FileImport;
  readonly #exact: boolean;
  #fields: Field[] = [];

  /** Unless they are `exact`, texts are trimmed and composed, may be numbers or dates, and count only if not empty. */
  constructor(file: FileImport, exact: boolean) {
    this.#file = file;
    this.#exact = exact;
  }

  tidy(text: string): string {
    return this.#exact ? text : text.trim().normalize();
  }

  add(name: string, json: Json | undefined, isProperty: boolean, depth = 1): void {
    const declared = this.#exact ? 'text' : 'any';
    const field: Field = { name: this.tidy(name), values: [], declared, isProperty };
    this.#collect(field, json, depth);
    if (field.values.length > 0) this.#fields.push(field);
  }

  /** The fields added since the last call. */
  take(): Field[] {
    const fields = this.#fields;
    this.#fields = [];
    return fields;
  }

  #collect(field: Field, json: Json | undefined, depth: number): void {
    if (depth > FILE_LIMITS.nesting) throw tooDeep(this.#file.place());
    if (Array.isArray(json)) {
      for (const item of json) this.#collect(field, item, depth + 1);
    } else if (isObject(json)) {
      const value = unwrap(json);
      if (value !== undefined) field.values.push(value);
      else
        for (const name of Object.keys(json)) this.add(`${field.name}.${name}`, json[name], true, depth + 1);
    } else if (json != null) {
      const value = typeof json === 'string' ? this.tidy(json) : json;
      if (value !== '' || this.#exact) field.values.push(value);
    }
  }
}

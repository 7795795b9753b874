import type { PropertyKind } from '../../graph/catalog.ts';
import type { PropertyValue } from '../../graph/column.ts';
import type { Dictionary } from '../../graph/dictionary.ts';
import type { PendingColumn, PropertyBuilder } from '../../graph/property-builder.ts';
import type { FilePlaces } from '../file-errors.ts';
import { BOOLEAN, CODE, DATE, HUGE, MISSING, NUMBER, readingsOf } from './readings.ts';

/** What a file says of a column's kind: all, nothing, or (for the strings of a schema) that it holds no numbers. */
export type Declared = PropertyKind | 'any' | 'text or date';

/** The first value of a column that has certain readings, and how many have them. */
export interface Example {
  readings: number;
  text: string;
  file: FilePlaces;
  line: number;
  count: number;
}

/** A longer text may be a slice that keeps a whole chunk of its file alive. */
const SHORT = 12;
const REMEMBERED = 8192;

export const KIND_BITS = { number: NUMBER, date: DATE, boolean: BOOLEAN };

/** Whether a column declared with this kind can take the text. */
export function fits(text: string, declared: Declared): boolean {
  if (declared !== 'number' && declared !== 'date' && declared !== 'boolean') return true;
  if (declared === 'boolean' && parseBoolean(text) !== null) return true;
  return (readingsOf(text) & (KIND_BITS[declared] | MISSING)) !== 0;
}

export function parseBoolean(text: string): boolean | null {
  if (/^(true|t|yes|y|1)$/i.test(text)) return true;
  return /^(false|f|no|n|0)$/i.test(text) ? false : null;
}

/** A property whose values come as text. It holds them until all are seen, noting how each could be read. */
export class TextColumn {
  readonly name: string;
  readonly declared: Declared;
  /** The entries of file reports that show this column's kind. */
  readonly reports = new Set<{ kind: string | null }>();
  readonly #examples = new Map<number, Example>();
  /** Most columns repeat a few short values, which need be looked at only once. */
  readonly #seen = new Map<string, { id: number; example: Example }>();
  readonly #properties: PropertyBuilder;
  /** In an update, the kind that most of the graph's values under this name have. A few rows cannot show it. */
  readonly #usual: PropertyKind | undefined;
  #pending: PendingColumn | undefined;
  /** By a text's id, for the first `#judged` of them. */
  #readings = new Uint16Array(16);
  #judged = 0;
  #isEmpty = true;

  constructor(properties: PropertyBuilder, name: string, declared: Declared, usual?: PropertyKind) {
    this.#usual = usual;
    this.#properties = properties;
    this.name = name;
    this.declared = declared;
  }

  get examples(): Example[] {
    return [...this.#examples.values()];
  }

  /** Numbers the texts that `addAll` takes. */
  get texts(): Dictionary {
    return this.#opened().texts;
  }

  /** How many values wait for their kind. */
  get size(): number {
    return this.#opened().entries.size;
  }

  /** Makes room for so many more. */
  expect(count: number): void {
    this.#opened().entries.reserve(count);
  }

  add(owner: number, text: string, file: FilePlaces): void {
    this.#isEmpty = false;
    if (this.declared === 'text') return this.#properties.add(owner, this.name, text);
    const { texts, entries } = this.#opened();
    let known = this.#seen.get(text);
    if (!known) {
      const id = texts.add(text);
      if (id === this.#judged) this.#judge(text, file, file.line);
      known = { id, example: this.#exampleOf(id) };
      if (text.length <= SHORT && this.#seen.size < REMEMBERED) this.#seen.set(text, known);
    }
    known.example.count++;
    entries.add(owner, known.id);
  }

  /**
   * Adds a text, by its id, for each of the rows from the file's line on; a negative id is none. New texts have been
   * numbered in the order of the rows. The owners are listed, or count up from a number.
   */
  addAll(owners: Int32Array | number, ids: Int32Array, file: FilePlaces): void {
    const { texts, entries } = this.#opened();
    entries.reserve(ids.length);
    const { owners: outOwners, codes } = entries;
    let { size } = entries;
    let example: Example | undefined;
    for (let row = 0; row < ids.length; row++) {
      const id = ids[row];
      if (id < 0) continue;
      if (id === this.#judged)
        this.#judge(this.declared === 'text' ? '' : texts.text(id), file, file.line + row);
      if (example?.readings !== this.#readings[id]) example = this.#exampleOf(id);
      example.count++;
      outOwners[size] = typeof owners === 'number' ? owners + row : owners[row];
      codes[size++] = id;
    }
    if (size > entries.size) this.#isEmpty = false;
    entries.size = size;
  }

  #opened(): PendingColumn {
    return (this.#pending ??= this.#properties.pending(this.name));
  }

  /** Notes the readings of the next new text. */
  #judge(text: string, file: FilePlaces, line: number): void {
    const readings = readingsOf(text);
    if (!this.#examples.has(readings)) this.#examples.set(readings, { readings, text, file, line, count: 0 });
    if (this.#judged === this.#readings.length) {
      const larger = new Uint16Array(2 * this.#judged);
      larger.set(this.#readings);
      this.#readings = larger;
    }
    this.#readings[this.#judged++] = readings;
  }

  #exampleOf(id: number): Example {
    return this.#examples.get(this.#readings[id]) as Example;
  }

  /** The kind declared, or else the one that at least two values in three have. One code makes all text. */
  kind(): PropertyKind {
    const { declared, examples } = this;
    const count = (bits: number): number =>
      examples.reduce((sum, example) => sum + (example.readings & bits ? example.count : 0), 0);
    if (declared === 'number' && count(HUGE) > 0) return 'text';
    if (declared !== 'any' && declared !== 'text or date') return declared;
    if (count(CODE | HUGE) > 0) return 'text';
    if (this.#usual && (declared === 'any' || this.#usual === 'text' || this.#usual === 'date'))
      return this.#usual;
    // In JSON, texts may stand among real numbers, which have put their kind in the report.
    if (declared === 'any' && [...this.reports].some(({ kind }) => kind === 'number')) return 'number';
    const present = examples.reduce((sum, example) => sum + example.count, 0) - count(MISSING);
    const kinds = declared === 'any' ? (['number', 'date', 'boolean'] as const) : (['date'] as const);
    return kinds.find((kind) => present > 0 && 3 * count(KIND_BITS[kind]) >= 2 * present) ?? 'text';
  }

  settle(read: (text: string) => PropertyValue | null): void {
    this.#seen.clear();
    this.#pending?.settle(read);
    if (!this.#isEmpty) for (const report of this.reports) report.kind = this.kind();
  }
}

// Which column of a table each vertex's key came from, so that the column can be read as a property.
import type { Store } from '../kernels/space.ts';
import type { KeyColumn } from './catalog.ts';
import { ownCopy, type Texts } from './texts.ts';

const [MINUS, ZERO] = [0x2d, 0x30];

/** The safe integer that is printed as these bytes: with no plus, no leading zero, and no minus zero. Else null. */
export function plainIntegerIn(bytes: Uint8Array, start: number, end: number): number | null {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || (bytes[first] === ZERO && end - start > 1)) return null;
  let value = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0 || digit > 9) return null;
    value = value * 10 + digit;
  }
  return value > Number.MAX_SAFE_INTEGER ? null : first > start ? -value : value;
}

/** The columns, each marked numeric if all its keys are plain integers after the prefix. */
export function describeKeyColumns(
  columns: Omit<KeyColumn, 'numeric'>[],
  columnOf: Int32Array,
  { offsets, bytes }: Texts,
): KeyColumn[] {
  const described = columns.map(({ name, prefix }) => ({ name, prefix, numeric: true }));
  const skips = columns.map(({ prefix }) => Buffer.byteLength(prefix));
  for (let vertex = 0; vertex < columnOf.length; vertex++) {
    const column = columnOf[vertex];
    if (column >= 0 && described[column].numeric)
      described[column].numeric =
        plainIntegerIn(bytes, offsets[vertex] + skips[column], offsets[vertex + 1]) !== null;
  }
  return described;
}

export class KeyColumnBuilder {
  readonly #store: Store;
  readonly #columns: Omit<KeyColumn, 'numeric'>[] = [];
  readonly #ids = new Map<string, number>();
  #last = 0;
  #columnOf: Int32Array;
  #size = 0;

  constructor(store: Store) {
    this.#store = store;
    this.#columnOf = store.ints(8);
  }

  /** A vertex keeps the first column that it is given. */
  add(vertex: number, name: string, prefix: string): void {
    this.#cover(vertex + 1);
    if (this.#columnOf[vertex] >= 0) return;
    const last = this.#columns[this.#last];
    if (last?.name !== name || last.prefix !== prefix) {
      const key = JSON.stringify([name, prefix]);
      this.#last =
        this.#ids.get(key) ?? this.#columns.push({ name: ownCopy(name), prefix: ownCopy(prefix) }) - 1;
      this.#ids.set(key, this.#last);
    }
    this.#columnOf[vertex] = this.#last;
  }

  build(target: Store, keys: Texts): { keyColumns: KeyColumn[]; keyColumnOf: Int32Array | null } {
    if (this.#columns.length === 0) return { keyColumns: [], keyColumnOf: null };
    const vertexCount = keys.offsets.length - 1;
    this.#cover(vertexCount);
    const keyColumnOf = target.adopt(this.#columnOf.subarray(0, vertexCount));
    this.#store.free(this.#columnOf);
    return { keyColumns: describeKeyColumns(this.#columns, keyColumnOf, keys), keyColumnOf };
  }

  #cover(size: number): void {
    this.#columnOf = this.#store.grown(this.#columnOf, size);
    while (this.#size < size) this.#columnOf[this.#size++] = -1;
  }
}

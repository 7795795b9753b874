import type { Store } from '../kernels/space.ts';
import { byFallingCount, type Catalog } from './catalog.ts';
import { checkSize } from './limits.ts';

/** Collects the types of vertices. A vertex holds only the id of its combination of types. */
export class TypeBuilder {
  readonly #store: Store;
  #setOf: Int32Array;
  #size = 0;
  #namesHeld = 0;
  readonly #sets: { names: string[]; with: Map<string, number> }[] = [{ names: [], with: new Map() }];
  readonly #ids = new Map<string, number>();

  constructor(store: Store) {
    this.#store = store;
    this.#setOf = store.ints(8);
  }

  add(vertex: number, type: string): void {
    this.#cover(vertex + 1);
    const current = this.#setOf[vertex];
    const set = this.#sets[current];
    let next = set.with.get(type);
    if (next === undefined) {
      next = set.names.includes(type) ? current : this.#idOf([...set.names, type].sort());
      set.with.set(type, next);
    }
    this.#setOf[vertex] = next;
  }

  build(target: Store, vertexCount: number): Pick<Catalog, 'types' | 'typeSets'> & { typeSetOf: Int32Array } {
    this.#cover(vertexCount);
    const typeSetOf = target.adopt(this.#setOf.subarray(0, vertexCount));
    this.#store.free(this.#setOf);
    const sizes = new Int32Array(this.#sets.length);
    for (let vertex = 0; vertex < vertexCount; vertex++) sizes[typeSetOf[vertex]]++;
    const counts = new Map<string, number>();
    this.#sets.forEach(({ names }, set) => {
      for (const name of names) counts.set(name, (counts.get(name) ?? 0) + sizes[set]);
    });
    const types = [...counts].map(([name, count]) => ({ name, count })).sort(byFallingCount);
    const index = new Map(types.map(({ name }, id) => [name, id]));
    const typeSets = this.#sets.map(({ names }) => names.flatMap((name) => index.get(name) ?? []));
    return { types, typeSets, typeSetOf };
  }

  #idOf(names: string[]): number {
    const key = JSON.stringify(names);
    const known = this.#ids.get(key);
    if (known !== undefined) return known;
    checkSize('types in combinations', (this.#namesHeld += names.length));
    const id = this.#sets.push({ names, with: new Map() }) - 1;
    this.#ids.set(key, id);
    return id;
  }

  #cover(size: number): void {
    this.#setOf = this.#store.grown(this.#setOf, size);
    while (this.#size < size) this.#setOf[this.#size++] = 0;
  }
}

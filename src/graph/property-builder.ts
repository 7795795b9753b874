import type { Heap } from '../kernels/heap.ts';
import { ranksOf } from '../kernels/sorting.ts';
import type { Store } from '../kernels/space.ts';
import type { PropertyInfo, PropertyKind } from './catalog.ts';
import { isWhole, type Column, type PropertyValue } from './column.ts';
import { Dictionary } from './dictionary.ts';
import { CodedEntries, mergeEntries, ValueEntries, type Entries } from './entries.ts';
import type { Texts } from './texts.ts';

function kindOf(value: PropertyValue): PropertyKind {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'number') return 'number';
  return typeof value === 'boolean' ? 'boolean' : 'date';
}

/** What one column is made from, in the order given. Its texts are numbered as first seen. */
interface Draft {
  lists: Entries[];
  texts: Dictionary | null;
}

/** A column of a text file, held as written until all of it has been seen and its kind can be told. */
export interface PendingColumn {
  /** Numbers the texts. */
  texts: Dictionary;
  /** Their values are ids in `texts`. */
  entries: CodedEntries;
  /** Stores what `read` makes of each text; null leaves the property out. Call it once, last. */
  settle(read: (text: string) => PropertyValue | null): void;
}

/** Collects the properties of the vertices, or of the edges. */
export class PropertyBuilder {
  readonly #heap: Heap;
  readonly #store: Store;
  readonly #byName = new Map<string, Map<PropertyKind, Draft>>();

  /** Texts are numbered in `heap`, and entries are kept in `store`. */
  constructor(heap: Heap, store: Store = heap) {
    this.#heap = heap;
    this.#store = store;
  }

  get isEmpty(): boolean {
    return this.#byName.size === 0;
  }

  /** Adds a value to those that the owner has under this name. NaN and an invalid date are no value. */
  add(owner: number, name: string, value: PropertyValue): void {
    if (typeof value !== 'string' && Number.isNaN(Number(value))) return;
    const { lists, texts } = this.#draftOf(name, kindOf(value));
    const last = lists.at(-1);
    const list = last instanceof ValueEntries ? last : new ValueEntries(this.#store);
    if (list !== last) lists.push(list);
    list.add(owner, texts ? texts.add(String(value)) : Number(value));
  }

  pending(name: string): PendingColumn {
    const store = this.#store;
    const texts = new Dictionary(this.#heap);
    const entries = new CodedEntries(store);
    const settle: PendingColumn['settle'] = (read) => {
      const tables = new Map<Draft, Float64Array>();
      for (let id = 0; id < texts.size; id++) {
        const value = read(texts.text(id));
        if (value === null || (typeof value !== 'string' && Number.isNaN(Number(value)))) continue;
        const draft = this.#draftOf(name, kindOf(value));
        let table = tables.get(draft);
        if (!table) tables.set(draft, (table = store.doubles(texts.size).fill(NaN)));
        table[id] = draft.texts ? draft.texts.add(String(value)) : Number(value);
      }
      texts.free();
      const lists = entries.decoded([...tables.values()]);
      [...tables.keys()].forEach((draft, k) => draft.lists.push(lists[k]));
    };
    return { texts, entries, settle };
  }

  /** The columns, laid out in `target`. `ids` has the final id of each owner, if that is another. Call it once, last. */
  build(target: Store, ownerCount: number, ids: Int32Array | null): [PropertyInfo[], Column[]] {
    const infos: PropertyInfo[] = [];
    const columns: Column[] = [];
    for (const [name, kinds] of this.#byName) {
      for (const [kind, draft] of kinds) {
        const { owners, values, count } = mergeEntries(target, draft.lists.splice(0), ownerCount, ids);
        const texts = draft.texts && renumberTexts(this.#heap, target, draft.texts, values);
        infos.push({ name, kind, count, multiple: owners.length > count, whole: isWhole(kind, values) });
        columns.push({ owners, values, texts });
      }
    }
    return [infos, columns];
  }

  #draftOf(name: string, kind: PropertyKind): Draft {
    let kinds = this.#byName.get(name);
    if (!kinds) this.#byName.set(name, (kinds = new Map()));
    let draft = kinds.get(kind);
    if (!draft)
      kinds.set(kind, (draft = { lists: [], texts: kind === 'text' ? new Dictionary(this.#heap) : null }));
    return draft;
  }
}

/** Sorts the texts into `target`, and rewrites `values` to their new ids. */
function renumberTexts(heap: Heap, target: Store, dictionary: Dictionary, values: Float64Array): Texts {
  const { offsets, bytes } = dictionary.contents();
  const sorted = { offsets: target.like(offsets), bytes: target.like(bytes) };
  heap.scope(() => {
    const order = heap.ints(dictionary.size);
    heap.kernels.sortTexts(offsets, bytes, order.length, order, heap.like(order));
    const [ownOffsets, ownBytes] = [heap.like(offsets), heap.like(bytes)];
    heap.kernels.gatherTexts(offsets, bytes, order, order.length, ownOffsets, ownBytes);
    sorted.offsets.set(ownOffsets);
    sorted.bytes.set(ownBytes);
    const rank = ranksOf(heap, order);
    for (let k = 0; k < values.length; k++) values[k] = rank[values[k]];
  });
  dictionary.free();
  return sorted;
}

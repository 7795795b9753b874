// Merges a graph's columns of properties with those of a patch.
import type { PropertyInfo } from '../graph/catalog.ts';
import { isWhole, sortEntries, type Column } from '../graph/column.ts';
import { bufferOver, rankOfText, textAt, type Texts } from '../graph/texts.ts';
import type { Heap } from '../kernels/heap.ts';
import { firstWhere } from '../kernels/sorting.ts';

export type Columns = [PropertyInfo[], Column[]];

const NO_TEXTS: Texts = { offsets: Int32Array.of(0), bytes: new Uint8Array() };
const EMPTY: Column = { owners: new Int32Array(), values: new Float64Array(), texts: NO_TEXTS };

interface Owners {
  count: number;
  /** The new id of each owner in the old columns, or -1. */
  finalIds: Int32Array;
  /** Whether those are the ids that they had. */
  keepsIds: boolean;
  /** For a name, the owners whose old values are replaced. */
  replaced(name: string): Iterable<number>;
}

/**
 * The new columns have final owners already, and those from `owners.count` on are left out. If the old
 * ones lie in `target`, those that have not changed are used as they are, and the others are freed.
 */
export function mergeColumns(
  target: Heap,
  old: Columns,
  added: Columns,
  owners: Owners,
  isInPlace: boolean,
): Columns {
  const pairs = new Map<string, { info: PropertyInfo; sides: [Column, Column] }>();
  [old, added].forEach(([infos, columns], side) =>
    infos.forEach((info, id) => {
      const key = `${info.kind} ${info.name}`;
      const pair = pairs.get(key) ?? { info, sides: [EMPTY, EMPTY] };
      pair.sides[side] = columns[id];
      pairs.set(key, pair);
    }),
  );
  const [infos, columns]: Columns = [[], []];
  const { finalIds } = owners;
  for (const { info, sides } of pairs.values()) {
    const { name, kind } = info;
    const hidden = Array.from(owners.replaced(name), (owner) => [owner, finalIds[owner]]);
    if (isInPlace && owners.keepsIds && hidden.length === 0 && sides[1] === EMPTY) {
      infos.push(info);
      columns.push(sides[0]);
      continue;
    }
    for (const [owner] of hidden) finalIds[owner] = -1;
    const column = mergeColumn(target, kind === 'text', ...sides, owners);
    for (const [owner, id] of hidden) finalIds[owner] = id;
    if (isInPlace) target.free(sides[0].owners, sides[0].values);
    const count = countOwners(column.owners);
    if (count === 0) continue;
    infos.push({
      name,
      kind,
      count,
      multiple: column.owners.length > count,
      whole: isWhole(kind, column.values),
    });
    columns.push(column);
  }
  return [infos, columns];
}

function countOwners(owners: Int32Array): number {
  let count = Math.min(owners.length, 1);
  for (let k = 1; k < owners.length; k++) if (owners[k] !== owners[k - 1]) count++;
  return count;
}

function mergeColumn(
  target: Heap,
  isText: boolean,
  old: Column,
  added: Column,
  { count, finalIds }: Owners,
): Column {
  const { owners: oldOwners, values: oldValues } = old;
  const { owners: addedOwners, values: addedValues } = added;
  const addedEnd = firstWhere(0, addedOwners.length, (k) => addedOwners[k] >= count);
  let owners = target.ints(oldOwners.length + addedEnd);
  let values = target.doubles(owners.length);
  // Until the texts are merged, the new ones are numbered after the old.
  const firstAdded = isText && old.texts ? old.texts.offsets.length - 1 : 0;
  let size = 0;
  let next = 0;
  let isSorted = true;
  for (let k = 0, last = -1; k <= oldOwners.length; k++) {
    const owner = k < oldOwners.length ? finalIds[oldOwners[k]] : count;
    if (owner < 0) continue;
    if (owner < last) isSorted = false;
    last = owner;
    for (; next < addedEnd && addedOwners[next] < owner; next++) {
      owners[size] = addedOwners[next];
      values[size++] = isText ? firstAdded + addedValues[next] : addedValues[next];
    }
    if (k === oldOwners.length) break;
    owners[size] = owner;
    values[size++] = oldValues[k];
  }
  [owners, values] = [owners.subarray(0, size), values.subarray(0, size)];
  // Edges move past one another when their labels change places.
  if (!isSorted) sortEntries(target, { owners, values });
  const texts = isText ? mergeTexts(target, old.texts ?? NO_TEXTS, added.texts ?? NO_TEXTS, values) : null;
  return { owners, values, texts };
}

/** Keeps the texts that `values` uses, in order, and rewrites it to their new ids. */
function mergeTexts(target: Heap, old: Texts, added: Texts, values: Float64Array): Texts {
  const [oldCount, addedCount] = [old.offsets.length - 1, added.offsets.length - 1];
  const newIds = new Int32Array(oldCount + addedCount).fill(-1);
  for (let k = 0; k < values.length; k++) newIds[values[k]] = 0;
  const offsets = target.ints(newIds.length + 1).fill(0, 0, 1);
  const bytes = target.bytes(old.bytes.length + added.bytes.length);
  const [oldBytes, addedBytes] = [bufferOver(old.bytes), bufferOver(added.bytes)];
  let size = 0;
  const append = (from: Buffer, starts: Int32Array, id: number): number => {
    offsets[size + 1] = offsets[size] + from.copy(bytes, offsets[size], starts[id], starts[id + 1]);
    return size++;
  };
  for (let own = 0, next = 0; own <= addedCount; own++) {
    if (own < addedCount && newIds[oldCount + own] < 0) continue;
    const rank = own < addedCount ? rankOfText(old, textAt(added, own)) : oldCount;
    for (; next < rank; next++) if (newIds[next] >= 0) newIds[next] = append(oldBytes, old.offsets, next);
    if (own === addedCount) break;
    newIds[oldCount + own] = append(addedBytes, added.offsets, own);
    if (next === rank) newIds[next++] = newIds[oldCount + own];
  }
  for (let k = 0; k < values.length; k++) values[k] = newIds[values[k]];
  return { offsets: offsets.subarray(0, size + 1), bytes: bytes.subarray(0, offsets[size]) };
}

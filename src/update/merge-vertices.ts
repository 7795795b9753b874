// Merges a graph's vertices with those of a patch. Those that are left keep their order, and new ones follow.
import { byFallingCount, type Catalog } from '../graph/catalog.ts';
import { Dictionary, type IndexedTexts } from '../graph/dictionary.ts';
import type { GraphArrays } from '../graph/graph.ts';
import { describeKeyColumns } from '../graph/key-columns.ts';
import { checkSize } from '../graph/limits.ts';
import type { Heap } from '../kernels/heap.ts';
import type { KeySource, VertexPatch } from './vertex-patch.ts';

export interface MergedVertices {
  /** The new id of each of the patch's vertices, or -1. */
  vertexIds: Int32Array;
  /** Whether each vertex of the base has the id that it had. */
  keepsIds: boolean;
  literalCount: number;
  catalog: Pick<Catalog, 'vertexCount' | 'types' | 'typeSets' | 'keyColumns'>;
  arrays: Pick<GraphArrays, 'keys' | 'literalKeys' | 'keyColumnOf' | 'typeSetOf'>;
}

export function mergeVertices(target: Heap, patch: VertexPatch): MergedVertices {
  const { base, baseCount, added } = patch;
  const vertexIds = new Int32Array(patch.count);
  for (const vertex of patch.removed) vertexIds[vertex] = -1;
  let next = 0;
  const mergeKeys = (old: IndexedTexts | null, first: number, ofLiterals: boolean): IndexedTexts => {
    const ids = vertexIds.subarray(first, first + (old ? old.offsets.length - 1 : 0));
    for (let id = 0; id < ids.length; id++) if (ids[id] >= 0) ids[id] = next++;
    if (old && target === base.heap && added.length + patch.removed.size === 0) return old;
    const dictionary = old ? Dictionary.from(target, old, (id) => ids[id] >= 0) : new Dictionary(target);
    added.forEach(({ key, isLiteral }, k) => {
      if (isLiteral !== ofLiterals || vertexIds[baseCount + k] < 0) return;
      dictionary.add(key);
      vertexIds[baseCount + k] = next++;
    });
    return dictionary.contents();
  };
  const keys = mergeKeys(base.data.keys, 0, false);
  const vertexCount = next;
  checkSize('vertices', vertexCount);
  const literalKeys = mergeKeys(base.terms.data.literalKeys, base.catalog.vertexCount, true);
  const literalCount = next - vertexCount;

  const { keyColumnOf, ...described } = mergeKeyColumns(target, patch, vertexIds, keys);
  const typeSetOf = target.ints(next).fill(0);
  return {
    vertexIds,
    keepsIds: vertexIds.subarray(0, baseCount).every((id, vertex) => id === vertex),
    literalCount,
    catalog: { vertexCount, ...mergeTypes(patch, vertexIds, typeSetOf), ...described },
    arrays: { keys, literalKeys: literalCount > 0 ? literalKeys : null, keyColumnOf, typeSetOf },
  };
}

/** Columns that no vertex has any longer are dropped. */
function mergeKeyColumns(
  target: Heap,
  patch: VertexPatch,
  vertexIds: Int32Array,
  keys: IndexedTexts,
): Pick<Catalog, 'keyColumns'> & Pick<GraphArrays, 'keyColumnOf'> {
  const { catalog, data } = patch.base;
  const columns: KeySource[] = [];
  const ids = new Map<string, number>();
  const idOf = ({ name, prefix }: KeySource): number => {
    const key = JSON.stringify([name, prefix]);
    if (!ids.has(key)) ids.set(key, columns.push({ name, prefix }) - 1);
    return ids.get(key) ?? -1;
  };
  const keyColumnOf = target.ints(keys.offsets.length - 1).fill(-1);
  const newIds = new Int32Array(catalog.keyColumns.length).fill(-1);
  const old = data.keyColumnOf ?? new Int32Array();
  for (let vertex = 0; vertex < old.length; vertex++) {
    const column = old[vertex];
    if (column < 0 || vertexIds[vertex] < 0) continue;
    if (newIds[column] < 0) newIds[column] = idOf(catalog.keyColumns[column]);
    keyColumnOf[vertexIds[vertex]] = newIds[column];
  }
  for (const [vertex, source] of patch.keySources)
    if (vertexIds[vertex] >= 0 && keyColumnOf[vertexIds[vertex]] < 0)
      keyColumnOf[vertexIds[vertex]] = idOf(source);
  return {
    keyColumns: describeKeyColumns(columns, keyColumnOf, keys),
    keyColumnOf: columns.length > 0 ? keyColumnOf : null,
  };
}

/** Fills `typeSetOf`. Types and combinations that no vertex has any longer are dropped. */
function mergeTypes(
  patch: VertexPatch,
  vertexIds: Int32Array,
  typeSetOf: Int32Array,
): Pick<Catalog, 'types' | 'typeSets'> {
  const { catalog, data } = patch.base;
  const sets = catalog.typeSets.map((set) => set.map((type) => catalog.types[type].name));
  const setIds = new Map(sets.map((names, id) => [JSON.stringify(names), id]));
  for (let vertex = 0; vertex < catalog.vertexCount; vertex++)
    if (vertexIds[vertex] >= 0) typeSetOf[vertexIds[vertex]] = data.typeSetOf[vertex];
  for (const [vertex, names] of patch.types) {
    if (vertexIds[vertex] < 0) continue;
    const key = JSON.stringify(names);
    const id = setIds.get(key) ?? sets.push(names) - 1;
    setIds.set(key, (typeSetOf[vertexIds[vertex]] = id));
  }

  const sizes = new Int32Array(sets.length);
  for (let vertex = 0; vertex < typeSetOf.length; vertex++) sizes[typeSetOf[vertex]]++;
  const used = [...sets.keys()].filter((id) => id === 0 || sizes[id] > 0);
  checkSize(
    'types in combinations',
    used.reduce((sum, id) => sum + sets[id].length, 0),
  );
  const newIds = new Int32Array(sets.length);
  used.forEach((id, place) => (newIds[id] = place));
  for (let vertex = 0; vertex < typeSetOf.length; vertex++) typeSetOf[vertex] = newIds[typeSetOf[vertex]];
  const counts = new Map<string, number>();
  for (const id of used) for (const name of sets[id]) counts.set(name, (counts.get(name) ?? 0) + sizes[id]);
  const types = [...counts].map(([name, count]) => ({ name, count })).sort(byFallingCount);
  const index = new Map(types.map(({ name }, id) => [name, id]));
  return { types, typeSets: used.map((id) => sets[id].flatMap((name) => index.get(name) ?? [])) };
}

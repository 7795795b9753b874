import { decodeValue, type Column } from '../../graph/column.ts';
import { firstWhere } from '../../kernels/sorting.ts';
import type { Condition, GroupKey } from '../../query/plan.ts';
import { pointRanges } from '../../query/ranges.ts';
import type { Vector } from '../../traversal/vector.ts';
import type { Walker } from '../../traversal/walker.ts';
import { MAX_GROUPS, rankGroups, settle, type Answer } from '../answer.ts';
import { absentKey, groupValue, typeKeys, type Keyed } from '../group-keys.ts';

/** The groups of some vertices. They are numbered, and only named on demand, since there may be millions. */
export interface Grouping {
  size: number;
  /** Adds a vector up by group. */
  sums(vector: Vector): Float64Array;
  keyed(group: number): Keyed;
}

/** Groups the vertices at which `present` is not zero. */
export function groupingOf({ graph, heap, vectors }: Walker, key: GroupKey, present: Vector): Grouping {
  const { ids } = vectors.toSparse(present);
  if (key.kind === 'key') {
    const keyed = (group: number): Keyed => {
      const text = graph.keyOf(ids[group]);
      return { key: text, condition: { kind: 'keys', keys: [text], negated: false } };
    };
    return { size: ids.length, sums: (vector) => vectors.valuesAt(vector, ids), keyed };
  }
  if (key.kind === 'type') {
    const keys = typeKeys(graph.catalog);
    const sums = (vector: Vector): Float64Array => {
      const bySet = new Float64Array(graph.catalog.typeSets.length);
      vectors.valuesAt(vector, ids).forEach((value, i) => (bySet[graph.data.typeSetOf[ids[i]]] += value));
      return Float64Array.from(keys, ({ condition }) =>
        condition.sets.reduce((sum, set) => sum + bySet[set], 0),
      );
    };
    return { size: keys.length, sums, keyed: (group) => keys[group] };
  }

  // Group 0 is the vertices with no value. Each column's different values follow.
  let size = 1;
  const hasValue = new Uint8Array(ids.length);
  const ascending = Int32Array.from(ids).sort();
  const columns = key.columns.map((column) => {
    heap.onTick();
    const { places, values } = entriesAt(graph.data.vertexColumns[column], ascending);
    const different = values.toSorted().filter((value, k, sorted) => value !== sorted[k - 1]);
    const first = size;
    size += different.length;
    const groups = new Int32Array(places.length);
    const lastPlace = new Int32Array(different.length).fill(-1);
    for (let k = 0; k < places.length; k++) {
      const rank = firstWhere(0, different.length, (i) => different[i] >= values[k]);
      // A vertex that has one value twice is in its group once.
      groups[k] = lastPlace[rank] === places[k] ? -1 : first + rank;
      lastPlace[rank] = places[k];
      hasValue[places[k]] = 1;
    }
    return { column, different, first, places, groups };
  });
  return {
    size,
    sums(vector) {
      const sums = new Float64Array(size);
      const counts = vectors.valuesAt(vector, heap.adopt(ascending));
      for (let place = 0; place < counts.length; place++) if (!hasValue[place]) sums[0] += counts[place];
      for (const { places, groups } of columns) {
        for (let k = 0; k < places.length; k++) if (groups[k] >= 0) sums[groups[k]] += counts[places[k]];
      }
      return sums;
    },
    keyed(group) {
      const found = columns.findLast(({ first }) => first <= group);
      if (!found) return absentKey(key.columns);
      const { column, different, first } = found;
      const number = different[group - first];
      const value = decodeValue(
        graph.catalog.vertexProperties[column].kind,
        graph.data.vertexColumns[column].texts,
        number,
      );
      const condition: Condition = {
        kind: 'values',
        column,
        ranges: pointRanges([typeof value === 'string' ? value : number]),
      };
      return { key: groupValue(value), condition };
    },
  };
}

/** The values that ascending vertices have in a column, each with its vertex's place among them. */
function entriesAt(column: Column, vertices: Int32Array): { places: number[]; values: Float64Array } {
  const { owners } = column;
  const [places, values]: number[][] = [[], []];
  for (let place = 0, k = 0; place < vertices.length; place++) {
    const vertex = vertices[place];
    if (owners[k] < vertex) k = firstWhere(k, owners.length, (i) => owners[i] >= vertex);
    for (; owners[k] === vertex; k++) {
      places.push(place);
      values.push(column.values[k]);
    }
  }
  return { places, values: Float64Array.from(values) };
}

/** The largest groups, from each one's estimate and guaranteed bounds. */
export function largestGroups(
  { keyed }: Grouping,
  estimates: Float64Array,
  lowers = estimates,
  uppers = estimates,
): Pick<Answer, 'groups' | 'warnings'> {
  const least = estimates.length > MAX_GROUPS ? estimates.toSorted()[estimates.length - MAX_GROUPS] : 0;
  const [above, level]: number[][] = [[], []];
  let present = 0;
  for (let group = 0; group < estimates.length; group++) {
    if (uppers[group] === 0) continue;
    present++;
    if (estimates[group] > least) above.push(group);
    else if (estimates[group] === least && level.length < MAX_GROUPS) level.push(group);
  }
  const groups = [...above, ...level].map((group) => ({
    key: keyed(group).key,
    ...settle({ estimate: estimates[group], lower: lowers[group], upper: uppers[group] }),
  }));
  return rankGroups(groups, present);
}

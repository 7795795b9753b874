// Carries what a summary measured of each label over to the next version of its graph.
import type { FeatureColumn } from './matrix.ts';
import type { Measures } from './parts.ts';

/** What an update left alone. */
export interface Kept {
  /** The new id of each label that has the edges that it had, in their order. */
  labelIds: Map<number, number>;
  /** The new id of each vertex, if any has changed. No vertex of those labels is gone. */
  vertexIds: Int32Array | null;
}

/** The measures of those of `labels` that were kept. An inner reach is used only if its digest still holds. */
export function carryMeasures(measures: Measures, { labelIds, vertexIds }: Kept, labels: number[]): Measures {
  const wanted = new Set(labels);
  const moved = (column: FeatureColumn): FeatureColumn =>
    vertexIds ? { ...column, ids: column.ids.map((vertex) => vertexIds[vertex]) } : column;
  const carry = <T>(entries: [number, T][], move: (value: T) => T): [number, T][] =>
    entries.flatMap(([old, value]): [number, T][] => {
      const label = labelIds.get(old) ?? -1;
      return wanted.has(label) ? [[label, move(value)]] : [];
    });
  return {
    closures: carry(
      measures.closures,
      (closure) =>
        closure && {
          ...closure,
          ends: closure.ends.map(moved),
          cyclic: moved(closure.cyclic),
          reach: moved(closure.reach),
        },
    ),
    components: carry(measures.components, (figures) => figures),
    inners: carry(measures.inners, (inner) => inner && { ...inner, reach: moved(inner.reach) }),
  };
}

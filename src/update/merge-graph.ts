import { propertyValue } from '../formats/rdf/literal-value.ts';
import { indexEdgesAtOnce, runOf } from '../graph/adjacency.ts';
import type { Catalog } from '../graph/catalog.ts';
import { Graph } from '../graph/graph.ts';
import { PropertyBuilder } from '../graph/property-builder.ts';
import { literalOfKey } from '../graph/terms.ts';
import { Heap } from '../kernels/heap.ts';
import type { Kept } from '../summary/carry.ts';
import { mergeColumns, type Columns } from './merge-columns.ts';
import { mergeEdges } from './merge-edges.ts';
import { mergeVertices, type MergedVertices } from './merge-vertices.ts';
import type { Patch } from './patch.ts';

export interface Merged {
  graph: Graph;
  kept: Kept;
}

/** A larger graph's memory may have no room for a second copy. */
const IN_PLACE_BYTES = 3 * 2 ** 29;

/**
 * The graph that a patch describes. It takes one pass over the base, and uses the patch up. If the base is not needed
 * again, the new graph takes over its memory and what has not changed, which spares the system's work on fresh pages.
 */
export function mergeGraph(patch: Patch, usesBaseUp = false): Merged {
  const { base, scratch } = patch;
  const isInPlace = usesBaseUp && base.heap.memory.buffer.byteLength <= IN_PLACE_BYTES;
  const target = isInPlace ? base.heap : new Heap();
  const vertices = mergeVertices(target, patch.vertices);
  const hasProperties = base.data.edgeColumns.length > 0 || !patch.edgeProperties.isEmpty;
  const { edges, labels, twinOf, finalIds, keptIds } = mergeEdges(
    scratch,
    target,
    patch.edges,
    vertices,
    hasProperties,
  );
  const { sources, targets, reversed } = base.terms.data;
  if (isInPlace) target.free(sources, targets, reversed.sources, reversed.targets);
  const ordinary = labels.filter(({ literal }) => !literal);
  const edgeCount = edges.labelOffsets[ordinary.length];
  const [edgeProperties, edgeColumns] = finalIds
    ? mergeEdgeColumns(patch, target, finalIds, edgeCount)
    : [[], []];
  const { literalCount } = vertices;
  const catalog: Catalog = {
    ...vertices.catalog,
    edgeCount,
    labels: ordinary,
    vertexProperties: [],
    edgeProperties,
    prefixes: [...patch.prefixes],
    rdf: base.catalog.rdf ?? (patch.isRdf ? 'terms' : null),
    literalsAsVertices: patch.literalsAsVertices,
    literals: literalCount > 0 ? { count: literalCount, labels: labels.slice(ordinary.length) } : null,
  };
  const arrays = {
    ...edges,
    ...vertices.arrays,
    index: indexEdgesAtOnce(target, edges),
    twinOf,
    edgeColumns,
  };
  setLiteralValues(
    patch,
    Graph.over(target, catalog, { ...arrays, vertexColumns: [] }).terms,
    vertices.vertexIds,
  );
  const [vertexProperties, vertexColumns] = mergeVertexColumns(patch, target, vertices, catalog.vertexCount);
  return {
    graph: Graph.over(target, { ...catalog, vertexProperties }, { ...arrays, vertexColumns }),
    kept: { labelIds: keptIds, vertexIds: vertices.keepsIds ? null : vertices.vertexIds },
  };
}

/** Gives each subject whose literals have changed the property that they now make. */
function setLiteralValues(patch: Patch, merged: Graph, vertexIds: Int32Array): void {
  const labelIds = new Map(
    merged.catalog.labels.flatMap(({ name, literal }, id) => (literal ? [[name, id]] : [])),
  );
  for (const [own, subjects] of patch.literalSubjects) {
    const { name } = patch.edges.labels[own];
    const label = labelIds.get(name);
    const adjacency = label === undefined ? null : merged.adjacency(label, false);
    for (const subject of subjects) {
      const objects = adjacency ? [...adjacency.far.subarray(...runOf(adjacency, vertexIds[subject]))] : [];
      const literals = objects.flatMap((object) => literalOfKey(merged.keyOf(object)) ?? []);
      patch.vertices.setValues(subject, name, literals.map(propertyValue));
    }
  }
}

function mergeVertexColumns(
  { base, scratch, vertices }: Patch,
  target: Heap,
  { vertexIds: finalIds, keepsIds }: MergedVertices,
  count: number,
): Columns {
  const builder = new PropertyBuilder(scratch);
  for (const [name, byVertex] of vertices.values) {
    for (const [vertex, values] of byVertex)
      if (finalIds[vertex] >= 0) for (const value of values) builder.add(finalIds[vertex], name, value);
  }
  const old: Columns = [base.catalog.vertexProperties, base.data.vertexColumns];
  const replaced = (name: string): Iterable<number> => vertices.values.get(name)?.keys() ?? [];
  return mergeColumns(
    target,
    old,
    builder.build(new Heap(), count, null),
    { count, finalIds, keepsIds, replaced },
    target === base.heap,
  );
}

function mergeEdgeColumns(patch: Patch, target: Heap, finalIds: Int32Array, count: number): Columns {
  const { base, scratch, edges, edgeProperties } = patch;
  // An edge that was added and removed again is given the id past the last.
  const ids = scratch.adopt(finalIds.subarray(edges.baseCount).map((id) => (id < 0 ? count : id)));
  const old: Columns = [base.catalog.edgeProperties, base.data.edgeColumns];
  const added = edgeProperties.build(new Heap(), count + 1, ids);
  return mergeColumns(
    target,
    old,
    added,
    { count, finalIds, keepsIds: false, replaced: () => [] },
    target === base.heap,
  );
}

import { firstWhere } from '../kernels/sorting.ts';
import type { PropertyInfo } from '../graph/catalog.ts';
import { decodeValue, type Column, type PropertyValue } from '../graph/column.ts';
import type { Graph } from '../graph/graph.ts';

/** A graph's vertices and edges one at a time, for the writers. `values` has a list for each property column. */
interface VertexElement {
  key: string;
  types: string[];
  values: PropertyValue[][];
}

interface EdgeElement {
  source: string;
  target: string;
  label: string;
  values: PropertyValue[][];
}

function valuesOf(infos: PropertyInfo[], columns: Column[], owner: number): PropertyValue[][] {
  return columns.map(({ owners, values, texts }, index) => {
    const list: PropertyValue[] = [];
    for (let k = firstWhere(0, owners.length, (i) => owners[i] >= owner); owners[k] === owner; k++) {
      list.push(decodeValue(infos[index].kind, texts, values[k]));
    }
    return list;
  });
}

export function* verticesOf(graph: Graph): Generator<VertexElement> {
  const { catalog, data } = graph;
  for (let vertex = 0; vertex < catalog.vertexCount; vertex++) {
    const values = valuesOf(catalog.vertexProperties, data.vertexColumns, vertex);
    yield { key: graph.keyOf(vertex), types: graph.typesOf(vertex), values };
  }
}

export function* edgesOf(graph: Graph): Generator<EdgeElement> {
  const { catalog, data } = graph;
  for (const [id, { name: label }] of catalog.labels.entries()) {
    for (let edge = data.labelOffsets[id]; edge < data.labelOffsets[id + 1]; edge++) {
      const values = valuesOf(catalog.edgeProperties, data.edgeColumns, edge);
      yield {
        source: graph.keyOf(data.sources[edge]),
        target: graph.keyOf(data.targets[edge]),
        label,
        values,
      };
    }
  }
}

import type { Graph } from '../graph/graph.ts';
import { seededRandom } from '../traversal/random.ts';

interface GraphSample {
  vertices: number[];
  edges: { source: number; target: number; label: number }[];
}

/** Neighbours taken from one vertex, so that a hub does not fill the sample. */
const FAN = 4;
/** The share of the sample that grows from one start. */
const PATCH = 1 / 4;
const EDGES_PER_VERTEX = 5;
const SCAN = 500;

/** A small graph whole; of a larger one, a few connected patches. Its cost does not grow with the graph. */
export function sampleGraph(graph: Graph, size: number, seed: number): GraphSample {
  const { sources, targets, outgoing, incoming, catalog } = graph.data;
  const random = seededRandom(seed);
  const pick = (count: number): number => Math.floor(random() * count);
  const vertices = new Set<number>(catalog.vertexCount <= size ? Array(catalog.vertexCount).keys() : []);
  const edges = new Set<number>();
  for (let tries = 0; vertices.size < Math.min(size, catalog.vertexCount) && tries < size; tries++) {
    const patch = [catalog.edgeCount > 0 ? sources[pick(catalog.edgeCount)] : pick(catalog.vertexCount)];
    vertices.add(patch[0]);
    for (const vertex of patch) {
      const [out, into] = [outgoing, incoming].map(({ offsets, items }) =>
        items.subarray(offsets[vertex], offsets[vertex + 1]),
      );
      const degree = out.length + into.length;
      for (
        let taken = 0;
        taken < Math.min(FAN, degree) && vertices.size < size && patch.length <= size * PATCH;
        taken++
      ) {
        const place = degree <= FAN ? taken : pick(degree);
        const edge = place < out.length ? out[place] : into[place - out.length];
        const other = place < out.length ? targets[edge] : sources[edge];
        if (!vertices.has(other)) patch.push(other);
        vertices.add(other);
        edges.add(edge);
      }
    }
  }
  for (const vertex of vertices) {
    for (const edge of outgoing.items
      .subarray(outgoing.offsets[vertex], outgoing.offsets[vertex + 1])
      .subarray(0, SCAN)) {
      if (edges.size < size * EDGES_PER_VERTEX && vertices.has(targets[edge])) edges.add(edge);
    }
  }
  return {
    vertices: [...vertices],
    edges: [...edges].map((edge) => ({
      source: sources[edge],
      target: targets[edge],
      label: graph.labelOf(edge),
    })),
  };
}

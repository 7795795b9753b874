import type { Graph } from '../graph/graph.ts';
import { ClosureMeter } from './closures.ts';
import type { Evaluation, Members } from './data.ts';
import { evaluate } from './evaluation.ts';
import { DEFAULT_CLOSURE_BUDGET } from './reach.ts';

export interface SupernodeEvaluation extends Evaluation {
  /** The labels whose LReach was too costly to count, and was sampled. */
  sampledLReach: number[];
}

/**
 * GRASP's properties of some single supernodes, in the order given. A summary keeps only their sums, since
 * there can be as many supernodes as vertices.
 */
export function evaluateSupernodes(
  graph: Graph,
  members: Members,
  labels: number[],
  supernodes: number[],
  closureBudget = DEFAULT_CLOSURE_BUDGET,
): SupernodeEvaluation {
  const { heap, data, catalog } = graph;
  return heap.scope(() => {
    const groupOf = heap.ints(catalog.vertexCount).fill(-1);
    const vertices = heap.ints(catalog.vertexCount);
    let size = 0;
    supernodes.forEach((supernode, group) => {
      for (const vertex of members.vertices.subarray(
        members.offsets[supernode],
        members.offsets[supernode + 1],
      )) {
        groupOf[(vertices[size++] = vertex)] = group;
      }
    });
    const inner = heap.bytes(catalog.edgeCount);
    // Taking all other vertices as one supernode would make their edges inner, and their closures work to do.
    const { sources, targets } = data;
    for (let edge = 0; edge < inner.length; edge++) {
      inner[edge] = Number(groupOf[sources[edge]] >= 0 && groupOf[sources[edge]] === groupOf[targets[edge]]);
    }
    const meter = new ClosureMeter(graph, closureBudget);
    const partition = {
      supernodeOf: groupOf,
      vertices: vertices.subarray(0, size),
      groupOf,
      groupCount: supernodes.length,
    };
    const sampledLReach: number[] = [];
    const evaluation = evaluate(graph, partition, labels, (label) => {
      if (!meter.chains(label)) return null;
      const marks = inner.subarray(data.labelOffsets[label], data.labelOffsets[label + 1]);
      const { reach, isSampled } = meter.inner(label, marks);
      if (isSampled) sampledLReach.push(label);
      return reach;
    });
    return { ...evaluation, sampledLReach };
  });
}

// Skewed graphs, in which a few vertices hold most of the reach. The label `link` has the shape. The label
// `tag` leads from one vertex in ten to a few favourites, to weigh the two ends of a closure unevenly.
import { GraphBuilder } from '../src/graph/builder.ts';
import type { Graph } from '../src/graph/graph.ts';
import { seededRandom, type Random } from '../src/traversal/random.ts';

type Shape = (size: number, random: Random, link: (source: number, target: number) => void) => void;

const SHAPES = {
  /** A taxonomy in which one vertex in ten has a second parent. A pure tree is always counted exactly. */
  tree(size, random, link) {
    for (let child = 1; child < size; child++) {
      link(Math.floor(child * random() ** 0.5), child);
      if (random() < 0.1) link(Math.floor(child * random() ** 0.5), child);
    }
  },

  /** Preferential attachment with no cycles. The oldest vertices are hubs, and edges run both into and out of them. */
  hubs(size, random, link) {
    const ends = [0];
    const rank = Array.from({ length: size }, random);
    for (let vertex = 1; vertex < size; vertex++) {
      const others = [0, 1].map(() => ends[Math.floor(random() * ends.length)]);
      for (const other of others) {
        if (rank[vertex] < rank[other]) link(vertex, other);
        else link(other, vertex);
      }
      ends.push(...others, vertex);
    }
  },

  /** Short forward edges, so that paths run thousands deep, and now and then a long one. */
  'deep DAG'(size, random, link) {
    for (let vertex = 0; vertex < size; vertex++) {
      for (let edges = Math.floor(random() * 4); edges > 0; edges--) {
        const target = vertex + 1 + Math.floor(random() * (random() < 0.01 ? size / 10 : 60));
        if (target < size) link(vertex, target);
      }
    }
  },

  /** One strong component of a tenth of the vertices. The rest are tangled DAGs, of which a part lead in or out. */
  'giant component'(size, random, link) {
    const core = Math.floor(size / 10);
    for (let vertex = 0; vertex < core; vertex++) {
      link(vertex, (vertex + 1) % core);
      link(vertex, Math.floor(random() * core));
    }
    for (let vertex = core + 2; vertex < size; vertex++) {
      const join = (other: number): void => (vertex % 2 === 0 ? link(vertex, other) : link(other, vertex));
      const sameSide = (): number => vertex - 2 - 2 * Math.floor((random() ** 2 * (vertex - core - 1)) / 2);
      join(random() < 0.01 ? Math.floor(random() * core) : sameSide());
      if (random() < 0.5) join(sameSide());
    }
  },
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;
export const SHAPE_NAMES = Object.keys(SHAPES) as ShapeName[];

export function shapedGraph(shape: ShapeName, size: number, seed: number): Graph {
  const random = seededRandom(seed);
  const builder = new GraphBuilder();
  for (let vertex = 0; vertex < size; vertex++) builder.vertex(String(vertex));
  SHAPES[shape](size, random, (source, target) => builder.addEdge(String(source), String(target), 'link'));
  for (let edge = 0; edge < size / 10; edge++) {
    builder.addEdge(String(Math.floor(size * random())), String(Math.floor(size * random() ** 4)), 'tag');
  }
  return builder.build();
}

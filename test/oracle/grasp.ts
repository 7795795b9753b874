// GRASP straight from its definitions, with an object for everything. It shares no code with src/.
import { matrixOf } from './count.ts';
import type { PlainEdge, PlainGraph } from './plain-graph.ts';

export type End = 'source' | 'target';

interface PlainSupernode {
  label: string | null;
  vertices: number[];
}

function supernodesOf(graph: PlainGraph): PlainSupernode[] {
  const edgesOf = (label: string) => graph.edges.filter((edge) => edge.label === label);
  const labels = [...new Set(graph.edges.map(({ label }) => label))];
  labels.sort((a, b) => edgesOf(b).length - edgesOf(a).length || (a < b ? -1 : 1));
  const claimed = new Set<number>();
  const supernodes: PlainSupernode[] = [];
  for (const label of labels) {
    const free = edgesOf(label).filter(({ source, target }) => !claimed.has(source) && !claimed.has(target));
    for (const { source: seed } of free) {
      if (claimed.has(seed)) continue;
      const component = new Set([seed]);
      for (const v of component) {
        for (const { source, target } of free) {
          if (source === v || target === v) component.add(source).add(target);
        }
      }
      for (const v of component) claimed.add(v);
      supernodes.push({ label, vertices: [...component] });
    }
  }
  const rest = [...graph.vertices.keys()].filter((v) => !claimed.has(v));
  return [...supernodes, ...rest.map((v) => ({ label: null, vertices: [v] }))];
}

const total = <T>(items: T[], amount: (item: T) => number) => items.reduce((all, i) => all + amount(i), 0);

/** The properties of one supernode, or of several merged. */
function propertiesOf(graph: PlainGraph, inner: PlainEdge[], cross: PlainEdge[], vertices: number[]) {
  const own = inner.filter(({ source }) => vertices.includes(source));
  const degree = (edges: PlainEdge[], label: string, end: End, v: number) =>
    edges.filter((edge) => edge.label === label && edge[end] === v).length;
  const traversals = (c: string, cEnd: End, i: string, iEnd: End) =>
    total(vertices, (v) => degree(cross, c, cEnd, v) * degree(inner, i, iEnd, v));
  const frontier = (c: string, end: End) => vertices.filter((v) => degree(cross, c, end, v) > 0).length;
  return {
    vertices,
    vWeight: vertices.length,
    eWeight: own.length,
    lPercent: (label: string) => own.filter((edge) => edge.label === label).length / (own.length || 1),
    lReach: (label: string) =>
      total(
        matrixOf(
          { ...graph, edges: own },
          { op: 'repeat', path: { op: 'label', label }, min: 1, max: Infinity },
        ),
        (row) => row.size,
      ),
    eReach: (a: string, aEnd: End, b: string, bEnd: End) =>
      total(vertices, (v) => degree(cross, a, aEnd, v) * degree(cross, b, bEnd, v)),
    traversals,
    frontier,
    rlPart: (c: string, cEnd: End, i: string, iEnd: End) =>
      traversals(c, cEnd, i, iEnd) / (frontier(c, cEnd) || 1),
  };
}

export function summaryOf(graph: PlainGraph, heuristic: End, queryLabels?: string[]) {
  const groups = supernodesOf(graph);
  const supernodeOf = graph.vertices.map((_, v) => groups.findIndex(({ vertices }) => vertices.includes(v)));
  const inner = graph.edges.filter(({ source, target }) => supernodeOf[source] === supernodeOf[target]);
  const cross = graph.edges.filter(
    ({ source, target, label }) =>
      supernodeOf[source] !== supernodeOf[target] && (queryLabels?.includes(label) ?? true),
  );
  const signatures = groups.map(({ label }, s) => {
    const labels = cross.filter((edge) => supernodeOf[edge[heuristic]] === s).map((edge) => edge.label);
    return JSON.stringify([label, [...new Set(labels)].sort()]);
  });
  const distinct = [...new Set(signatures)];
  const hypernodeOf = supernodeOf.map((s) => distinct.indexOf(signatures[s]));
  const supernodes = groups.map(({ label, vertices }) => ({
    label,
    ...propertiesOf(graph, inner, cross, vertices),
  }));
  const hypernodes = distinct.map((signature) => {
    const members = supernodes.filter((_, s) => signatures[s] === signature);
    const vertices = members.flatMap((member) => member.vertices);
    return {
      label: members[0].label,
      supernodes: members.length,
      ...propertiesOf(graph, inner, cross, vertices),
      // A ratio, which adds up like the rest.
      rlPart: (...ends: [string, End, string, End]) => total(members, (member) => member.rlPart(...ends)),
    };
  });
  const bundle = (nodeOf: number[]) => {
    const bundles = new Map<string, { source: number; target: number; label: string; weight: number }>();
    for (const edge of cross) {
      const ends = { source: nodeOf[edge.source], target: nodeOf[edge.target], label: edge.label };
      const key = JSON.stringify(ends);
      bundles.set(key, { ...ends, weight: (bundles.get(key)?.weight ?? 0) + 1 });
    }
    return [...bundles.values()];
  };
  return { supernodes, superedges: bundle(supernodeOf), hypernodes, hyperedges: bundle(hypernodeOf) };
}

/** The paper's translations. In `pair`, each end is the one at the vertex where the two edges meet. */
export function translationsOf({ hypernodes, hyperedges }: ReturnType<typeof summaryOf>) {
  const weight = (label: string, keep: (edge: (typeof hyperedges)[number]) => boolean = () => true) =>
    total(hyperedges, (edge) => (edge.label === label && keep(edge) ? edge.weight : 0));
  const through = (c: string, cEnd: End, i: string, iEnd: End) =>
    total([...hypernodes.entries()], ([id, node]) =>
      node.lPercent(i) > 0
        ? (weight(c, (edge) => edge[cEnd] === id) * node.rlPart(c, cEnd, i, iEnd)) /
          (node.lPercent(i) * node.supernodes)
        : 0,
    );
  return {
    label: (l: string) => total(hypernodes, (node) => node.lPercent(l) * node.eWeight) + weight(l),
    closure: (l: string) => total(hypernodes, (node) => node.lReach(l)) + weight(l),
    pair: (a: string, aEnd: End, b: string, bEnd: End) =>
      total(hypernodes, (node) => node.eReach(a, aEnd, b, bEnd)) +
      total(hypernodes, (node) => node.eWeight * Math.min(node.lPercent(a), node.lPercent(b))) +
      through(a, aEnd, b, bEnd) +
      through(b, bEnd, a, aEnd),
  };
}

// Functions of vertices, edges and paths.
import type { Graph } from '../../graph/graph.ts';
import type { ScalarFunction } from '../context.ts';
import { isElement, isStructure, type Element, type Value } from '../value.ts';
import { taking, wrongKind } from './checks.ts';

const vertex = (id: number): Element => ({ kind: 'vertex', id });
const isRepeatFree = (ids: number[]): boolean => new Set(ids).size === ids.length;
const labelOf = (graph: Graph, edge: number): string => graph.catalog.labels[graph.labelOf(edge)].name;

const ofElement = (body: (element: Element, graph: Graph, rest: Value[]) => Value): ScalarFunction =>
  taking(['any', 'any', 'any'], ([value, ...rest], context) =>
    isElement(value) ? body(value, context.graph, rest) : wrongKind(value, 'vertex or edge', context),
  );

const properties = taking(['any'], ([value], context) => {
  if (!isElement(value))
    return isStructure(value) && value.kind === 'map' ? value : wrongKind(value, 'map', context);
  const { graph } = context;
  const all = value.kind === 'vertex' ? graph.vertexProperties(value.id) : graph.edgeProperties(value.id);
  return {
    kind: 'map',
    entries: [...all].map(([name, items]) => [name, items.length > 1 ? items : items[0]]),
  };
});

const keys = taking(['map'], ([{ entries }]) => entries.map(([name]) => name));

export const ELEMENT_FUNCTIONS = {
  /** A vertex's key. An edge has only a number. */
  id: ofElement(({ kind, id }, graph) => (kind === 'vertex' ? graph.keyOf(id) : graph.edgeNumber(id))),
  /** A vertex's types, or a list of an edge's label. */
  types: ofElement(({ kind, id }, graph) => (kind === 'vertex' ? graph.typesOf(id) : [labelOf(graph, id)])),
  label: taking(['edge'], ([{ id }], { graph }) => labelOf(graph, id)),
  /** Whether a vertex's set of types is in the first list, or an edge's label in the second. */
  isLabelled: ofElement(({ kind, id }, graph, [typeSets, labels]) =>
    kind === 'vertex'
      ? (typeSets as Value[]).includes(graph.data.typeSetOf[id])
      : (labels as Value[]).includes(graph.labelOf(id)),
  ),
  /** The key column of this name, read as a property. */
  keyProperty: ([value, name], { graph }) =>
    isElement(value) && value.kind === 'vertex' ? graph.keyProperty(value.id, String(name)) : null,
  source: taking(['edge'], ([{ id }], { graph }) => vertex(graph.data.sources[graph.edgeIdentity(id)])),
  target: taking(['edge'], ([{ id }], { graph }) => vertex(graph.data.targets[graph.edgeIdentity(id)])),
  properties,
  keys: (args, context) => keys([properties(args, context)], context),
  /** From its first vertex and its edges, each of which may be walked either way. */
  path: taking(['vertex', 'list'], ([start, steps], { graph }) => {
    const { sources, targets } = graph.data;
    const edges = (steps as Element[]).map(({ id }) => id);
    const vertices = [start.id];
    edges.forEach((edge, i) => vertices.push(sources[edge] === vertices[i] ? targets[edge] : sources[edge]));
    return { kind: 'path', vertices, edges };
  }),
  pathLength: taking(['path'], ([{ edges }]) => edges.length),
  pathVertices: taking(['path'], ([{ vertices }]) => vertices.map(vertex)),
  pathEdges: taking(['path'], ([{ edges }]) => edges.map((id) => ({ kind: 'edge', id }))),
  isTrail: taking(['path'], ([{ edges }], { graph }) =>
    isRepeatFree(edges.map((id) => graph.edgeIdentity(id))),
  ),
  isAcyclic: taking(['path'], ([{ vertices }]) => isRepeatFree(vertices)),
  isSimple: taking(
    ['path'],
    ([{ vertices }]) => isRepeatFree(vertices.slice(1)) && isRepeatFree(vertices.slice(0, -1)),
  ),
} satisfies Record<string, ScalarFunction>;

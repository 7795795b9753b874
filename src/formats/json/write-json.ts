import type { PropertyInfo } from '../../graph/catalog.ts';
import type { PropertyValue } from '../../graph/column.ts';
import type { Graph } from '../../graph/graph.ts';
import { edgesOf, verticesOf } from '../elements.ts';
import { formatValue } from '../values/format-value.ts';

/** A document whose `attributes.generator` is this has exact values: nothing in it is trimmed or inferred. */
export const GENERATOR = 'grasp-graphql';

function text(value: string): string {
  const json = JSON.stringify(value);
  if (json === json.normalize()) return json;
  return json.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** What JSON lacks is spelled as in MongoDB's Extended JSON. */
function literal(value: PropertyValue): string {
  if (typeof value === 'string') return text(value);
  if (value instanceof Date) return `{"$date":"${formatValue(value)}"}`;
  return Number.isFinite(Number(value)) ? formatValue(value) : `{"$numberDouble":"${value}"}`;
}

function attributes(infos: PropertyInfo[], values: PropertyValue[][]): string {
  const byName = new Map<string, string[]>();
  values.forEach((list, index) => {
    const { name } = infos[index];
    if (list.length > 0) byName.set(name, [...(byName.get(name) ?? []), ...list.map(literal)]);
  });
  const members = [...byName].map(
    ([name, list]) => `${text(name)}:${list.length > 1 ? `[${list}]` : list[0]}`,
  );
  return `"attributes":{${members}}`;
}

/** Node-link JSON in graphology's layout, with `types` on each vertex and `label` on each edge. */
export function* jsonText(graph: Graph): Generator<string> {
  const { vertexProperties, edgeProperties } = graph.catalog;
  yield `{\n"attributes":{"generator":"${GENERATOR}"},\n"options":{"type":"directed","multi":true},\n"nodes":[`;
  let comma = '';
  for (const { key, types, values } of verticesOf(graph)) {
    yield `${comma}\n{"key":${text(key)},"types":[${types.map(text)}],${attributes(vertexProperties, values)}}`;
    comma = ',';
  }
  yield '\n],\n"edges":[';
  comma = '';
  for (const { source, target, label, values } of edgesOf(graph)) {
    const ends = `"source":${text(source)},"target":${text(target)}`;
    yield `${comma}\n{${ends},"label":${text(label)},${attributes(edgeProperties, values)}}`;
    comma = ',';
  }
  yield '\n]\n}\n';
}

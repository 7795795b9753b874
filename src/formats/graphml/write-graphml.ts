import { GraspError } from '../../errors.ts';
import type { PropertyInfo } from '../../graph/catalog.ts';
import type { PropertyValue } from '../../graph/column.ts';
import type { Graph } from '../../graph/graph.ts';
import { edgesOf, verticesOf } from '../elements.ts';
import { quoted } from '../file-errors.ts';
import { formatValue } from '../values/format-value.ts';

const KIND_WORDS = { number: 'double', text: 'string', boolean: 'boolean', date: 'string' };

function escape(text: string): string {
  if (/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u.test(text)) {
    const problem = `${quoted(text)} has a control character that XML cannot hold. Export as CSV or JSON.`;
    throw new GraspError('BAD_ARGUMENT', problem);
  }
  // A reference keeps a character from being composed with its neighbour, or taken for layout.
  const unsafe = text === text.normalize() ? /[&<>"\t\n\r]|^\p{M}/gu : /[&<>"]|[^ -~]/gu;
  return text.replace(unsafe, (char) => `&#${char.codePointAt(0)};`);
}

/** `grasp:kind` marks a key as a property whatever its name, and tells dates from text. */
function keysOf(infos: PropertyInfo[], domain: 'node' | 'edge'): string[] {
  return infos.map(({ name, kind }, index) => {
    const attributes = `attr.name="${escape(name)}" attr.type="${KIND_WORDS[kind]}" grasp:kind="${kind}"`;
    return `  <key id="${domain}${index}" for="${domain}" ${attributes}/>\n`;
  });
}

function data(key: string, values: PropertyValue[]): string {
  return values.map((value) => `<data key="${key}">${escape(formatValue(value))}</data>`).join('');
}

/** GraphML in TinkerPop's flavour. Several types, or several values, repeat their `data` element. */
export function* graphmlText(graph: Graph): Generator<string> {
  yield '<?xml version="1.0" encoding="UTF-8"?>\n';
  yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:grasp="urn:grasp-graphql">\n';
  yield '  <key id="labelV" for="node" attr.name="labelV" attr.type="string"/>\n';
  yield '  <key id="labelE" for="edge" attr.name="labelE" attr.type="string"/>\n';
  yield* keysOf(graph.catalog.vertexProperties, 'node');
  yield* keysOf(graph.catalog.edgeProperties, 'edge');
  yield '  <graph edgedefault="directed">\n';
  for (const { key, types, values } of verticesOf(graph)) {
    const content = data('labelV', types) + values.map((list, index) => data(`node${index}`, list)).join('');
    yield `    <node id="${escape(key)}">${content}</node>\n`;
  }
  for (const { source, target, label, values } of edgesOf(graph)) {
    const content =
      data('labelE', [label]) + values.map((list, index) => data(`edge${index}`, list)).join('');
    yield `    <edge source="${escape(source)}" target="${escape(target)}">${content}</edge>\n`;
  }
  yield '  </graph>\n</graphml>\n';
}

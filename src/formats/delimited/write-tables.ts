import Papa from 'papaparse';
import type { PropertyInfo } from '../../graph/catalog.ts';
import type { PropertyValue } from '../../graph/column.ts';
import type { Graph } from '../../graph/graph.ts';
import { edgesOf, verticesOf } from '../elements.ts';
import { guard, GUARDED_KEY, GUARDED_SOURCE } from '../table/spreadsheet-guard.ts';
import { formatValue } from '../values/format-value.ts';

const KIND_WORDS = { number: 'double', text: 'string', boolean: 'boolean', date: 'datetime' };
/** Without it, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = '\ufeff';

function row(cells: string[]): string {
  // Quotes also hold a cell together where a spreadsheet splits at semicolons.
  return `${Papa.unparse([cells], { quotes: (cell: string) => /[;|]/.test(cell) })}\n`;
}

function headersOf(infos: PropertyInfo[]): string[] {
  return infos.map(({ name, kind, multiple }) => {
    return `${guard(name)}:${KIND_WORDS[kind]}${multiple ? '[]' : ''}`;
  });
}

function cellsOf(infos: PropertyInfo[], values: PropertyValue[][]): string[] {
  return values.map((list, index) => {
    const { kind, multiple } = infos[index];
    if (kind === 'text') return list.map((text) => guard(String(text), multiple)).join(';');
    const cell = list.map(formatValue).join(';');
    return /^-(I|.*;)/.test(cell) ? `'${cell}` : cell;
  });
}

/** The vertices as a table with neo4j-admin headers. */
export function* vertexTable(graph: Graph): Generator<string> {
  const infos = graph.catalog.vertexProperties;
  yield BYTE_ORDER_MARK + row([GUARDED_KEY, ':LABEL', ...headersOf(infos)]);
  for (const { key, types, values } of verticesOf(graph)) {
    yield row([guard(key), types.map((type) => guard(type, true)).join(';'), ...cellsOf(infos, values)]);
  }
}

export function* edgeTable(graph: Graph): Generator<string> {
  const infos = graph.catalog.edgeProperties;
  yield BYTE_ORDER_MARK + row([GUARDED_SOURCE, 'grasp_target:END_ID', ':TYPE', ...headersOf(infos)]);
  for (const { source, target, label, values } of edgesOf(graph)) {
    yield row([guard(source), guard(target), guard(label), ...cellsOf(infos, values)]);
  }
}

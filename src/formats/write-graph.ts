import type { Graph } from '../graph/graph.ts';
import { graphmlText } from './graphml/write-graphml.ts';
import { jsonText } from './json/write-json.ts';
import { tablePaths } from './output-paths.ts';
import { writeAtomically } from './write-atomically.ts';

/**
 * Writes the graph in a form that `readGraph` reads back the same, and returns the files written. For `csv`,
 * `path` is a folder that gets vertices.csv and edges.csv.
 */
export async function writeGraph(
  graph: Graph,
  format: 'csv' | 'graphml' | 'json',
  path: string,
): Promise<string[]> {
  if (format !== 'csv')
    return writeAtomically([[path, format === 'json' ? jsonText(graph) : graphmlText(graph)]]);
  const { vertexTable, edgeTable } = await import('./delimited/write-tables.ts');
  const [vertices, edges] = tablePaths(path);
  return writeAtomically([
    [vertices, vertexTable(graph)],
    [edges, edgeTable(graph)],
  ]);
}

import type { Catalog } from '../graph/catalog.ts';
import type { Parts } from '../graph/parts.ts';
import { aggregates } from './aggregates.ts';
import type { Clause, Condition, Expression, Path, Query, Select, VariableInfo } from './tree.ts';

type Sort = VariableInfo['sort'];

/** Whether ordering, grouping or aggregating may look at a vertex's key, or show it. */
function showsKeys({ grouping, order }: Select): boolean {
  if (order.length > 0) return true;
  if (!grouping) return false;
  return (
    grouping.keys.some(({ expression }) => expression.kind !== 'property') ||
    grouping.aggregates.some(({ name }) => name !== 'count')
  );
}

/** All that counting a query can read of a graph. It errs on the side of more. */
export function partsRead(query: Query, catalog: Catalog): Parts {
  const labels = new Set<number>();
  const columns = { vertex: new Set<number>(), edge: new Set<number>() };
  // The rows of a query that aggregates only further in are shown as they are.
  let keys = !query.select.grouping && aggregates(query.select);
  const read = (sort: Sort, vertex: Iterable<number>, edge: Iterable<number>): void => {
    if (sort !== 'edge')
      for (const id of vertex) if (id < catalog.vertexProperties.length) columns.vertex.add(id);
    if (sort !== 'vertex')
      for (const id of edge) if (id < catalog.edgeProperties.length) columns.edge.add(id);
  };
  const sortOf = (expression: Expression): Sort =>
    expression.kind === 'variable' ? query.variables[expression.variable].sort : 'value';

  /** `sort` is that of what a condition here is about. */
  function visit(item: unknown, sort: Sort): void {
    if (typeof item !== 'object' || item === null) return;
    if (Array.isArray(item)) return item.forEach((inner) => visit(inner, sort));
    if ('grouping' in item) keys ||= showsKeys(item as Select);
    const node = item as Clause | Condition | Expression | Path;
    switch (node.kind) {
      case 'edge':
        for (const label of node.labels) labels.add(label);
        return visit(node.filter, 'edge');
      case 'test':
        if ('filter' in node) return visit(node.filter, 'vertex');
        return visit(node.condition, query.variables[node.variable].sort);
      case 'values':
      case 'absent':
        if ('column' in node) return read(sort, [node.column], [node.column]);
        break;
      case 'property':
        read(sortOf(node.of), node.columns.vertex, node.columns.edge);
        break;
      case 'constant':
        // An RDF term may turn out to be a vertex.
        keys ||= typeof node.value === 'object' && node.value !== null;
        return;
      case 'keys':
        keys = true;
        return;
      case 'call':
        keys = true;
        if (node.name === 'properties' || node.name === 'keys')
          read(sortOf(node.args[0]), catalog.vertexProperties.keys(), catalog.edgeProperties.keys());
        break;
    }
    for (const inner of Object.values(item)) visit(inner, sort);
  }
  visit(query.select, 'value');
  return { labels: [...labels], vertexColumns: [...columns.vertex], edgeColumns: [...columns.edge], keys };
}

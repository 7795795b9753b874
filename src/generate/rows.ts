// The lines of the two CSV files. No value holds a comma or a quote, so none is escaped.
import type { Population, Properties, Relation } from './blueprint.ts';
import type { Draw } from './draw.ts';

/** Draws of a target before a parallel edge or a loop is let stand. */
const TRIES = 6;

function columnsOf(owners: { properties?: Properties }[]): string[] {
  return [...new Set(owners.flatMap(({ properties = {} }) => Object.keys(properties)))];
}

/** Writes the property cells of a row, and its end. */
function cellWriter(columns: string[], properties?: Properties): (index: number) => string {
  const blank = `${','.repeat(columns.length)}\n`;
  if (!properties) return () => blank;
  const values = columns.map((column) => properties[column] ?? (() => ''));
  return (index) => `${values.reduce((cells, value) => `${cells},${value(index)}`, '')}\n`;
}

export function* vertexRows(populations: Population[]): Generator<string> {
  const columns = columnsOf(populations);
  yield `id,type,${columns.join()}\n`;
  for (const { type, size, properties } of populations) {
    const prefix = type.toLowerCase();
    const cells = cellWriter(columns, properties);
    for (let index = 0; index < size; index++) yield `${prefix}${index},${type}${cells(index)}`;
  }
}

function sourcesOf({ sources, from }: Relation): [start: number, end: number] {
  return sources ?? [0, from.size];
}

/** The edges of each relation. They add up to `edges` exactly. */
function quotasOf(relations: Relation[], edges: number): number[] {
  let weight = 0;
  for (const relation of relations) {
    const [start, end] = sourcesOf(relation);
    if (relation.amount === 'one each') edges -= end - start;
    else weight += relation.amount;
  }
  return relations.map((relation) => {
    const [start, end] = sourcesOf(relation);
    if (relation.amount === 'one each') return end - start;
    const quota = Math.round((edges * relation.amount) / weight);
    edges -= quota;
    weight -= relation.amount;
    return quota;
  });
}

export function* edgeRows(relations: Relation[], edges: number, draw: Draw): Generator<string> {
  const columns = columnsOf(relations);
  yield `source,target,label,${columns.join()}\n`;
  const quotas = quotasOf(relations, edges);
  for (const [place, relation] of relations.entries()) {
    const { label, from, to, amount, target: drawTarget } = relation;
    const [sourcePrefix, targetPrefix] = [from, to].map(({ type }) => type.toLowerCase());
    const cells = cellWriter(columns, relation.properties);
    const [start, end] = sourcesOf(relation);
    for (let source = start, left = quotas[place]; left > 0; source++) {
      // The mean follows what is left, so the last source has little to make up.
      const mean = left / (end - source);
      const degree = amount === 'one each' || source === end - 1 ? mean : Math.min(left, draw.degree(mean));
      const taken = degree > 1 ? new Set<number>() : null;
      for (let edge = 0; edge < degree; edge++) {
        let target = drawTarget(source);
        for (
          let tries = 1;
          tries < TRIES && (taken?.has(target) || (from === to && target === source));
          tries++
        )
          target = drawTarget(source);
        taken?.add(target);
        yield `${sourcePrefix}${source},${targetPrefix}${target},${label}${cells(source)}`;
      }
      left -= degree;
    }
  }
}

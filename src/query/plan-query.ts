import type { Catalog } from '../graph/catalog.ts';
import { bindCondition } from './bind-condition.ts';
import { Binder, type Parameters } from './binder.ts';
import { Names } from './names.ts';
import { parseQuery } from './parse.ts';
import { alternativesOf, choice, sequence } from './path.ts';
import type { Edge, GroupKey, Path, Plan } from './plan.ts';
import type { Attribute, PathSyntax } from './syntax.ts';

/** Parses a query and finds its names in a graph. Parameters become values in the plan, never query text. */
export function planQuery(text: string, catalog: Catalog, parameters: Parameters = {}): Plan {
  const binder = new Binder(text, Names.of(catalog), parameters);
  const { parts, cyclic, distinct, group } = parseQuery(text, binder.names, new Set(Object.keys(parameters)));
  return {
    parts: parts.map((part) => bindPath(binder, part)),
    cyclic,
    distinct,
    group: group && { cut: group.cut, key: bindKey(binder, group.key) },
    warnings: [...binder.warnings],
  };
}

function bindKey(binder: Binder, key: Attribute): GroupKey {
  return key.kind === 'property'
    ? { kind: 'property', columns: binder.ids('vertexProperties', key.name) }
    : key;
}

function bindPath(binder: Binder, path: PathSyntax): Path {
  switch (path.kind) {
    case 'edge': {
      const named = path.labels.names.flatMap((name) => binder.ids('labels', name));
      const labels = path.labels.negated
        ? [...binder.names.catalog.labels.keys()].filter((label) => !named.includes(label))
        : named;
      const filter = path.filter && bindCondition(binder, 'edgeProperties', path.filter);
      return { kind: 'edge', labels, backward: path.backward, filter };
    }
    case 'test':
      return { kind: 'test', filter: bindCondition(binder, 'vertexProperties', path.filter) };
    case 'sequence':
      return sequence(path.parts.map((part) => bindPath(binder, part)));
    case 'choice':
      return choice(path.parts.map((part) => bindPath(binder, part)));
    case 'repeat':
      return repeat(bindPath(binder, path.path), path.min, path.max);
  }
}

/** A repeat in one spelling of the many that join the same pairs, so that a summary recognises it. */
export function repeat(body: Path, min: number, max: number): Path {
  const isSimple = (low: number, high: number): boolean => low <= 1 && (high === 1 || high === Infinity);
  if (body.kind === 'repeat' && isSimple(min, max) && isSimple(body.min, body.max)) {
    return repeat(body.path, min * body.min, max * body.max);
  }
  const alternatives = alternativesOf(body);
  const isPlain = (path: Path): path is Edge => path.kind === 'edge' && path.filter === null;
  const merged = [false, true].flatMap((backward): Path[] => {
    const edges = alternatives.filter(isPlain).filter((edge) => edge.backward === backward);
    const labels = [...new Set(edges.flatMap((edge) => edge.labels))].sort((a, b) => a - b);
    return edges.length > 0 ? [{ kind: 'edge', labels, backward, filter: null }] : [];
  });
  return {
    kind: 'repeat',
    path: choice([...merged, ...alternatives.filter((path) => !isPlain(path))]),
    min,
    max,
  };
}

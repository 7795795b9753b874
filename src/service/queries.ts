// From a query's text to its tree on the graph that it is meant for.
import { serialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import { GraspError } from '../errors.ts';
import type { Parameters } from '../query/binder.ts';
import type { ParsedQuery } from '../query/front-end.ts';
import { queryError } from '../query/query-error.ts';
import { bindQuery, readQuery } from '../query/read-query.ts';
import { LANGUAGES, type Language, type Query } from '../query/tree.ts';
import type { LoadedGraph } from './registry.ts';

/** A text that has been parsed, with its trees on the graphs that it has been asked of. */
export interface ReadQuery {
  text: string;
  parsed: ParsedQuery;
  /** By graph, and then by parameters. Whoever counts a tree keeps its plan for as long as the tree lives. */
  trees: WeakMap<object, Map<string, Query>>;
}

const TREES_KEPT = 16;
const MAX_KEY_BYTES = 1024;

/** Parsed queries, not answers. */
const known = new LRUCache<string, ReadQuery>({ max: 500 });

export function parseOnce(text: string, language: Language | null = null): ReadQuery {
  if (language !== null && !LANGUAGES.includes(language))
    throw new GraspError('BAD_ARGUMENT', `The language must be one of ${LANGUAGES.join(', ')}.`);
  const key = language === null ? ` ${text}` : `${language} ${text}`;
  let read = known.get(key);
  if (!read) known.set(key, (read = { text, parsed: readQuery(text, language), trees: new WeakMap() }));
  return read;
}

/**
 * The name of the graph to count on: the one that the query names, if there is such a graph, and else the one that
 * was asked for, if any was.
 */
export function graphMeantBy(
  { text, parsed }: ReadQuery,
  asked: string | null | undefined,
  exists: (name: string) => boolean,
): string | null {
  const named = parsed.graph;
  if (!named || !exists(named.name)) return asked ?? null;
  if (asked == null || asked === named.name) return named.name;
  throw queryError(
    'BAD_ARGUMENT',
    text,
    named.offset,
    `The query names the graph "${named.name}", but it was asked of "${asked}"`,
    'Name the graph in one place only.',
  );
}

export function treeOn(
  { text, parsed, trees }: ReadQuery,
  loaded: Pick<LoadedGraph, 'name' | 'catalog' | 'graph' | 'reader'>,
  params?: unknown,
): Query {
  const { name, catalog, graph } = loaded;
  const key = params == null ? '' : keyOf(params);
  const kept = trees.get(loaded) ?? new Map<string, Query>();
  let query = key === null ? undefined : kept.get(key);
  if (query) return query;
  query = bindQuery(
    parsed,
    text,
    catalog,
    checkedParameters(params ?? {}),
    graph && ((key) => loaded.reader?.hasKey(key) ?? graph.find(key) >= 0),
  );
  if (parsed.graph && parsed.graph.name !== name)
    query.warnings.unshift(`There is no graph "${parsed.graph.name}", so "${name}" was counted.`);
  if (key !== null) trees.set(loaded, kept.set(key, query));
  if (kept.size > TREES_KEPT) kept.delete(kept.keys().next().value ?? '');
  return query;
}

/** The same only for the same values, which JSON would not be of a date or NaN. Null if they are not worth keeping. */
function keyOf(params: unknown): string | null {
  try {
    const bytes = serialize(params);
    return bytes.length <= MAX_KEY_BYTES ? bytes.toString('latin1') : null;
  } catch {
    return null;
  }
}

export function checkedParameters(params: unknown): Parameters {
  if (typeof params === 'object' && params !== null && !Array.isArray(params)) return params as Parameters;
  throw new GraspError('BAD_ARGUMENT', 'params must be an object.', {
    suggestion: 'For $name, give { "name": … }.',
  });
}

// Turns the patterns of PGQL or SPARQL into one chain, or says why they are not one.
import type { GraspError } from '../errors.ts';
import { alternativesOf, choice, inverse, partsOf } from './path.ts';
import { queryError } from './query-error.ts';
import { subjectsOf, type PathSyntax, type Predicate, type QuerySyntax, type Subject } from './syntax.ts';

export interface Link {
  from: string;
  to: string;
  path: PathSyntax;
  /** The variable that names this link's edge. */
  edge?: string;
  offset: number;
}

export interface Pattern {
  /** Every vertex variable, in the order written, with its place. Unnamed ones get a name that cannot be typed. */
  vertices: Map<string, number>;
  links: Link[];
  conditions: Predicate[];
}

export interface Selection {
  distinct: Pick<Subject, 'variable' | 'offset'>[];
  group: Subject | null;
}

const SHAPE = 'Count one chain, such as (a)-[:p]->(b)-[:q]->(c). Its two ends may be the same variable.';

export function chainOf(text: string, pattern: Pattern, { distinct, group }: Selection): QuerySyntax {
  const unsupported = (offset: number, problem: string, suggestion: string): GraspError =>
    queryError('QUERY_UNSUPPORTED', text, offset, problem, suggestion);
  const named = group ? [...distinct, group] : distinct;
  for (const { variable, offset } of named) {
    if (pattern.vertices.has(variable)) continue;
    if (!pattern.links.some((link) => link.edge === variable))
      throw unknownVariable(text, pattern, variable, offset);
    throw unsupported(offset, 'DISTINCT and GROUP BY are not supported on edges', 'Name a vertex here.');
  }

  const filters = filtersByVariable(text, pattern);
  const { start, links, cyclic } = orderLinks(text, pattern, named[0]?.variable);
  const parts: PathSyntax[] = [];
  const cuts = new Map<string, number>();
  const arrive = (variable: string): void => {
    if (cuts.has(variable)) return;
    const filter = filters.get(variable);
    if (filter) parts.push({ kind: 'test', filter });
    cuts.set(variable, parts.length);
  };
  arrive(start);
  for (const link of links) {
    const filter = link.edge === undefined ? undefined : filters.get(link.edge);
    const filtered = (path: PathSyntax): PathSyntax => {
      if (path.kind === 'edge') return { ...path, filter: filter ?? null };
      throw unsupported(
        link.offset,
        'Only a single edge can be filtered',
        'Filter the edge in a PATH macro.',
      );
    };
    parts.push(...partsOf(filter ? choice(alternativesOf(link.path).map(filtered)) : link.path));
    arrive(link.to);
  }

  const cutOf = ({ variable }: Pick<Subject, 'variable'>): number => cuts.get(variable) ?? 0;
  const distinctCuts = [...new Set(distinct.map(cutOf))].sort((a, b) => a - b);
  if (distinctCuts.length > 2) {
    throw unsupported(
      distinct[2].offset,
      'DISTINCT is not supported on more than two vertices',
      'Name one or two.',
    );
  }
  const other = cyclic && named.find(({ variable }) => variable !== start);
  if (other) {
    const problem = 'Where a chain ends at its start, DISTINCT and GROUP BY support only one vertex';
    throw unsupported(other.offset, problem, `Name ${start} alone.`);
  }
  return {
    parts,
    cyclic,
    distinct: distinctCuts,
    group: group && { cut: cutOf(group), key: group.attribute },
  };
}

export function unknownVariable(
  text: string,
  pattern: Pattern,
  variable: string,
  offset: number,
): GraspError {
  const known = [...pattern.vertices.keys(), ...pattern.links.flatMap((link) => link.edge ?? [])];
  const names = known.filter((name) => !name.startsWith(' '));
  const suggestion =
    names.length > 0 ? `The pattern names ${names.join(', ')}.` : `Name a vertex, as in (${variable}).`;
  return queryError('QUERY_SYNTAX', text, offset, `The pattern has no variable ${variable}`, suggestion);
}

function conjunctsOf(predicate: Predicate): Predicate[] {
  if (predicate.kind === 'and') return predicate.parts.flatMap(conjunctsOf);
  if (predicate.kind !== 'not') return [predicate];
  const { part } = predicate;
  if (part.kind === 'not') return conjunctsOf(part.part);
  return part.kind === 'or'
    ? part.parts.flatMap((one) => conjunctsOf({ kind: 'not', part: one }))
    : [predicate];
}

function filtersByVariable(text: string, pattern: Pattern): Map<string, Predicate> {
  const filters = new Map<string, { kind: 'and'; parts: Predicate[] }>();
  for (const conjunct of pattern.conditions.flatMap(conjunctsOf)) {
    const subjects = subjectsOf(conjunct);
    const { variable } = subjects[0];
    for (const subject of subjects) {
      const isEdge = pattern.links.some((link) => link.edge === subject.variable);
      if (!isEdge && !pattern.vertices.has(subject.variable)) {
        throw unknownVariable(text, pattern, subject.variable, subject.offset);
      }
      if (isEdge && subject.attribute.kind !== 'property') {
        const problem = 'Of an edge, only its properties can be compared';
        throw queryError(
          'QUERY_UNSUPPORTED',
          text,
          subject.offset,
          problem,
          'Put labels in the arrow: -[e:a|b]->.',
        );
      }
      if (subject.variable !== variable) {
        const problem = `One condition on both ${variable} and ${subject.variable} is not supported`;
        const suggestion = 'Join conditions on different variables with AND.';
        throw queryError('QUERY_UNSUPPORTED', text, subject.offset, problem, suggestion);
      }
    }
    filters.set(variable, { kind: 'and', parts: [...(filters.get(variable)?.parts ?? []), conjunct] });
  }
  return filters;
}

/** Lines the links up so that the first one written keeps its direction. A ring is opened at `preferred`. */
function orderLinks(
  text: string,
  { vertices, links }: Pattern,
  preferred: string | undefined,
): { start: string; links: Link[]; cyclic: boolean } {
  const refuse = (offset: number | undefined, problem: string): GraspError =>
    queryError('QUERY_UNSUPPORTED', text, offset ?? 0, problem, SHAPE);
  const ends = links.flatMap((link) => [link.from, link.to]);
  for (const [variable, offset] of vertices) {
    if (ends.filter((end) => end === variable).length <= 2) continue;
    throw refuse(
      offset,
      `Star and cyclic patterns are not supported: more than two edges meet at ${variable.trim()}`,
    );
  }

  const turned = (link: Link): Link => ({ ...link, from: link.to, to: link.from, path: inverse(link.path) });
  const left = new Set(links.slice(1));
  const follow = (from: string): Link[] => {
    const link = [...left].find((one) => one.from === from || one.to === from);
    if (!link) return [];
    left.delete(link);
    const next = link.from === from ? link : turned(link);
    return [next, ...follow(next.to)];
  };
  const after = links.length > 0 ? [links[0], ...follow(links[0].to)] : [];
  let chain = links.length > 0 ? [...follow(links[0].from).map(turned).reverse(), ...after] : [];
  const cyclic = chain.length > 0 && chain[0].from === chain[chain.length - 1].to;
  const opening = cyclic
    ? Math.max(
        0,
        chain.findIndex((link) => link.from === preferred),
      )
    : 0;
  chain = [...chain.slice(opening), ...chain.slice(0, opening)];

  const start = chain[0]?.from ?? [...vertices.keys()][0];
  const apart = [...vertices.keys()].find(
    (name) => name !== start && !chain.some((link) => link.to === name),
  );
  if (apart !== undefined)
    throw refuse(vertices.get(apart), 'Patterns that share no variable are not supported');
  return { start, links: chain, cyclic };
}

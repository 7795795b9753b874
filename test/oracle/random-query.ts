// Random queries, each within what one syntax can say.
import type { Chain, Comparison, Path, Place, Query, Test } from './count.ts';
import type { Dice } from './dice.ts';
import type { PlainGraph } from './plain-graph.ts';
import { EDGE_PROPERTIES, LABELS, TYPES, VERTEX_PROPERTIES, type Domains } from './random-graph.ts';

export const SYNTAXES = ['bare', 'PGQL', 'SPARQL'] as const;
export type Syntax = (typeof SYNTAXES)[number];

const COMPARISONS: Comparison[] = ['=', '<>', '<', '<=', '>', '>='];
// prettier-ignore
const RANGES = [[0, 1], [0, Infinity], [1, Infinity], [1, Infinity]];
// prettier-ignore
const COUNTED_RANGES = [[0, 0], [1, 1], [2, 2], [0, 2], [1, 3], [2, 3], [2, Infinity]];

export function randomQuery(dice: Dice, graph: PlainGraph, syntax: Syntax): Query {
  const isPgql = syntax === 'PGQL';
  // Now and then a key that no vertex has.
  const key = () => `v${dice.int(0, graph.vertices.length - (dice.chance(0.1) ? 0 : 1))}`;

  const comparison = (domains: Domains): Test => {
    const [property, { values }] = dice.pick(Object.entries(domains));
    const value = dice.pick(values);
    const alike = values.filter((other) => typeof other === typeof value);
    const roll = dice.int(0, 5);
    if (roll === 0) return { op: 'in', property, values: dice.some(1, 3, alike) };
    if (roll === 1) return { op: 'between', property, low: value, high: dice.pick(alike) };
    if (roll === 2 && isPgql) return { op: 'null', property };
    return { op: dice.pick(COMPARISONS), property, value };
  };
  const onKey = (): Test =>
    dice.chance(0.4)
      ? { op: 'in', property: null, values: dice.list(1, 4, key) }
      : { op: dice.pick(['=', '=', '<>'] as const), property: null, value: key() };
  const test = (atom: () => Test, depth = 2): Test => {
    if (depth === 0 || dice.chance(0.5)) return atom();
    if (dice.chance(0.4)) return { op: 'not', test: test(atom, depth - 1) };
    return { op: dice.pick(['and', 'or'] as const), tests: dice.list(2, 2, () => test(atom, depth - 1)) };
  };

  // SPARQL reads a property by binding it, which needs the vertex to have just one value.
  const bindable = Object.keys(VERTEX_PROPERTIES).filter(
    (name) => !VERTEX_PROPERTIES[name].several && graph.vertices.some((v) => v.properties[name]?.length),
  );
  const present = (property: string): Test => ({ op: 'not', test: { op: 'null', property } });
  const where = (): Test => {
    if (isPgql) return test(() => (dice.chance(0.25) ? onKey() : comparison(VERTEX_PROPERTIES)));
    if (bindable.length === 0 || dice.chance(0.3)) return test(onKey);
    const name = dice.pick(bindable);
    return { op: 'and', tests: [present(name), test(() => comparison({ [name]: VERTEX_PROPERTIES[name] }))] };
  };
  const place = (): Place => ({
    types: dice.chance(0.15) ? dice.some(1, isPgql ? 2 : 1, TYPES) : undefined,
    where: dice.chance(0.1) ? onKey() : dice.chance(0.2) ? where() : undefined,
  });

  const edge = (): Path => {
    const roll = dice.int(0, 11);
    if (roll === 0) return { op: 'except', labels: dice.some(0, 2, LABELS) };
    if (roll > 2 || !isPgql) return { op: 'label', label: dice.pick(LABELS) };
    return {
      op: 'filtered',
      labels: dice.some(1, 3, LABELS),
      where: test(() => comparison(EDGE_PROPERTIES)),
    };
  };
  const path = (depth: number): Path => {
    const roll = depth === 0 ? 0 : dice.int(0, isPgql ? 11 : 9);
    if (roll < 2) return dice.chance(0.3) ? { op: 'inverse', path: edge() } : edge();
    if (roll < 3) return { op: 'inverse', path: path(depth - 1) };
    if (roll < 6) {
      return {
        op: dice.pick(['sequence', 'either'] as const),
        paths: dice.list(2, 3, () => path(depth - 1)),
      };
    }
    if (roll < 10) {
      const [min, max] = dice.pick(syntax !== 'SPARQL' && dice.chance(0.3) ? COUNTED_RANGES : RANGES);
      return { op: 'repeat', path: path(depth - 1), min, max };
    }
    if (roll < 11) return { op: 'macro', chain: chain(dice.int(0, 2), depth - 1) };
    const way = edge();
    return { op: 'either', paths: [way, { op: 'inverse', path: way }] };
  };
  const chain = (length: number, depth: number): Chain => ({
    places: dice.list(length + 1, length + 1, place),
    hops: dice.list(length, length, () => path(dice.int(0, depth))),
  });

  if (syntax === 'bare') return { places: [{}, {}], hops: [path(dice.int(1, 3))] };
  const query: Query = chain(dice.pick([isPgql ? 0 : 1, 1, 1, 1, 2, 2, 2, 3, 4]), dice.pick([1, 2, 3]));
  const last = query.hops.length;
  query.closed = last > 0 && dice.chance(0.2);
  if (query.closed) query.places[last] = {};
  // A closed chain may single out only one of its vertices.
  const named = query.closed ? [dice.int(0, last - 1)] : [...query.places.keys()];
  if (dice.chance(0.35)) query.distinct = dice.some(1, isPgql ? 2 : 1, named);
  if (dice.chance(0.3)) {
    const at = dice.pick(named);
    const properties = isPgql ? Object.keys(VERTEX_PROPERTIES) : bindable;
    const by = dice.pick([
      isPgql ? 'type' : 'key',
      'key',
      ...dice.some(0, 4, properties).map((property) => ({ property })),
    ] as const);
    query.groupBy = { place: at, by };
    const { where } = query.places[at];
    if (!isPgql && typeof by === 'object')
      query.places[at].where = { op: 'and', tests: [present(by.property), ...(where ? [where] : [])] };
  }
  return query;
}

// What the user has chosen to look at, and its form in the URL's fragment.
import { parseDraft, type Draft } from './draft.ts';

export const CHOICES = {
  language: ['CYPHER', 'SPARQL', 'PGQL', 'SQL_PGQ'],
  tab: ['schema', 'treemap', 'node-link', 'list'],
  size: ['vertices', 'edges'],
  scale: ['root', 'linear', 'log'],
  links: ['30', '10', '100', '300', '1000'],
  method: ['AUTO', 'SUMMARY', 'SAMPLE', 'EXACT'],
} as const;

export type Choice = keyof typeof CHOICES;
type Chosen = { [Name in Choice]: (typeof CHOICES)[Name][number] };

/** Hypernodes and supernodes go by their rank in size, from 1. */
export interface View extends Chosen {
  graph: string | null;
  summary: string | null;
  hidden: string[];
  cell: number | null;
  /** Whether the treemap shows the supernodes of `cell`. */
  inside: boolean;
  supernode: number | null;
  /** The type that the inspector shows. Empty for the vertices that have none. */
  type: string | null;
  /** The key of the vertex that it shows. */
  vertex: string | null;
  query: string;
  /** What `query` was built from, if it was built by clicking. */
  draft: Draft | null;
  region: number[];
}

export const NO_SELECTION = {
  cell: null,
  inside: false,
  supernode: null,
  type: null,
  vertex: null,
} satisfies Partial<View>;

/** A choice that is missing or unknown takes the first of its values. */
export function parseView(fragment: string): View {
  const given = new URLSearchParams(fragment.replace(/^#/, ''));
  const ranks = (name: string): number[] =>
    (given.get(name) ?? '').split('.').flatMap((text) => (/^[1-9]\d*$/.test(text) ? Number(text) : []));
  const chosen = Object.entries(CHOICES).map(([name, values]) => [
    name,
    values.find((value) => value === given.get(name)) ?? values[0],
  ]);
  const cell = ranks('cell').at(0) ?? null;
  const inside = cell !== null && given.has('inside');
  return {
    ...(Object.fromEntries(chosen) as Chosen),
    // The first release's links name a summary, and no tab when they mean the treemap, to scale.
    ...(given.has('summary') &&
      !given.has('tab') && { tab: 'treemap', ...(!given.has('scale') && { scale: 'linear' }) }),
    type: given.get('type'),
    vertex: given.get('vertex'),
    draft: parseDraft(given.get('draft')),
    graph: given.get('graph'),
    summary: given.get('summary'),
    hidden: given.getAll('hide'),
    cell,
    inside,
    supernode: inside ? (ranks('supernode').at(0) ?? null) : null,
    query: given.get('query') ?? '',
    region: [...new Set(ranks('region'))],
  };
}

export function formatView(view: View): string {
  const { graph, summary, cell, inside, supernode, vertex, query } = view;
  const entries = [
    ...Object.entries({
      graph,
      summary,
      query,
      cell,
      inside,
      supernode,
      vertex,
      region: view.region.join('.'),
    }),
    ['draft', view.draft && JSON.stringify(view.draft)],
    ...(Object.keys(CHOICES) as Choice[]).map((name) => [
      name,
      (name === 'tab' || view[name] !== CHOICES[name][0]) && view[name],
    ]),
    ...view.hidden.map((label) => ['hide', label]),
  ];
  const given = [
    ...entries.filter(([, value]) => value),
    ...(view.type === null ? [] : [['type', view.type]]),
  ];
  return `#${new URLSearchParams(given.map((entry) => entry.map(String)))}`;
}

export function toggled<T>(items: T[], item: T): T[] {
  return items.includes(item) ? items.filter((one) => one !== item) : [...items, item];
}

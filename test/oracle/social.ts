import { readFileSync } from 'node:fs';
import type { PlainGraph } from './plain-graph.ts';

function rowsOf(file: string) {
  const text = readFileSync(new URL(`../../examples/social/${file}`, import.meta.url), 'utf8');
  return text
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
}

const vertices = rowsOf('vertices.csv').map(([key, type, age]) => ({
  key,
  types: [type],
  properties: { age: age ? [Number(age)] : [] },
}));
const indexOf = (key: string) => vertices.findIndex((vertex) => vertex.key === key);

/** The paper's running example. */
export const SOCIAL: PlainGraph = {
  vertices,
  edges: rowsOf('edges.csv').map(([source, target, label]) => ({
    source: indexOf(source),
    target: indexOf(target),
    label,
    properties: {},
  })),
};

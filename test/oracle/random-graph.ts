import type { Dice } from './dice.ts';
import type { PlainGraph, Properties, Value } from './plain-graph.ts';

export const LABELS = ['p', 'q', 'r', 's'];
export const TYPES = ['A', 'B', 'C'];

/** The values that each property may take, and whether an owner may have several. */
export type Domains = Record<string, { values: Value[]; several?: boolean }>;

export const VERTEX_PROPERTIES: Domains = {
  age: { values: [-1.5, 0, 1, 2, 3, 7] },
  name: { values: ['', 'Al', 'al', 'bo', "o'x", 'zoë'] },
  born: { values: ['1969-12-31', '2001-02-03', '2024-02-29'].map((day) => new Date(day)) },
  active: { values: [true, false] },
  tags: { values: ['x', 'y', 'z'], several: true },
  mixed: { values: [1, 2, '1', 'x', true], several: true },
};

export const EDGE_PROPERTIES: Domains = {
  weight: { values: [1, 2, 3, 4] },
  notes: { values: ['x', 'y'], several: true },
};

function randomProperties(dice: Dice, domains: Domains): Properties {
  return Object.fromEntries(
    Object.entries(domains).map(([name, { values, several }]) => [
      name,
      dice.chance(0.25) ? [] : dice.list(1, several ? 3 : 1, () => dice.pick(values)),
    ]),
  );
}

/** A multigraph with loops, cycles, parallel edges and isolated vertices, from very sparse to dense. */
export function randomGraph(dice: Dice, maxVertices = 12): PlainGraph {
  const vertices = dice.list(dice.pick([1, maxVertices >> 1, maxVertices >> 1]), maxVertices, (v) => ({
    key: `v${v}`,
    types: dice.some(0, 2, TYPES),
    properties: randomProperties(dice, VERTEX_PROPERTIES),
  }));
  const count = vertices.length;
  const isAcyclic = dice.chance(0.25);
  const skew = dice.pick([1, 1, 2]);
  const labels = dice.some(dice.pick([1, 3, 4]), 4, LABELS);
  const edges = dice
    .list(0, count * dice.pick([1, 2, 4, 6]), () => {
      const ends = [Math.floor(count * dice.random() ** skew), dice.int(0, count - 1)];
      const [source, target] = isAcyclic ? ends.sort((a, b) => a - b) : ends;
      const label = dice.pick(labels);
      return dice.list(1, dice.chance(0.15) ? 3 : 1, () => ({
        source,
        target,
        label,
        properties: randomProperties(dice, EDGE_PROPERTIES),
      }));
    })
    .flat();
  return { vertices, edges };
}

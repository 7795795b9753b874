import { describe, expect, test } from 'vitest';
import { layOutArrows } from '../../src/explorer/layout/arrows.ts';
import { centreOf, neighbourOf, overlapOf, type Box } from '../../src/explorer/layout/geometry.ts';
import { layOutDiagram } from '../../src/explorer/layout/diagram.ts';
import { placeOnAxis } from '../../src/explorer/layout/interval.ts';
import { layOutDiscs } from '../../src/explorer/layout/node-link.ts';
import { layOutTreemap } from '../../src/explorer/layout/treemap.ts';

const FRAME = { x: 0, y: 0, width: 800, height: 600 };
const NOWHERE = { x: 5, y: 5, width: 0, height: 0 };
const areaOf = ({ width, height }: Box) => width * height;
const expectWithin = (inner: Box, outer: Box) => expect(overlapOf(inner, outer)).toBeCloseTo(areaOf(inner));

describe('a treemap', () => {
  const lopsided = Array.from({ length: 1400 }, (_, i) => ({
    group: i % 80 ? `g${i % 80}` : null,
    value: Math.ceil(100_000 / (i + 1) ** 2),
  }));

  test.each(['linear', 'root', 'log'] as const)(
    'on the %s scale gives each item some room in its group',
    (scale) => {
      const { cells, groups } = layOutTreemap(lopsided, FRAME, scale);
      expect([cells.length, groups.length]).toEqual([1400, 80]);
      for (const group of groups) expectWithin(group, FRAME);
      for (const cell of cells)
        expectWithin(
          cell,
          groups.find(({ group }) => group === cell.item.group)!,
        );
      expect(cells.filter((a, i) => cells.slice(i + 1).some((b) => overlapOf(a, b) > 1e-6))).toEqual([]);
    },
  );

  test('has areas in proportion to the values', () => {
    const items = [3, 1].map((value) => ({ group: 'a', value }));
    const [large, small] = layOutTreemap(items, FRAME, 'linear').cells.map(areaOf);
    expect(large / small).toBeCloseTo(3, 1);
  });

  test('shows on the logarithmic scale the cells that are lost on the linear one', () => {
    const smallest = (scale: 'linear' | 'log') =>
      Math.min(...layOutTreemap(lopsided, FRAME, scale).cells.map(areaOf));
    expect(smallest('linear')).toBeLessThan(4);
    expect(smallest('log')).toBeGreaterThan(50);
  });

  test.each([
    ['no items', [], FRAME],
    ['only zeros', [{ group: 'a', value: 0 }], FRAME],
    ['no room', lopsided, NOWHERE],
  ])('of %s is empty', (_, items, size) => {
    expect(layOutTreemap(items, size, 'log')).toEqual({ scale: 'log', groups: [], cells: [] });
  });
});

describe('arrows', () => {
  const boxes = new Map([
    ['a', { x: 0, y: 0, width: 100, height: 100 }],
    ['b', { x: 300, y: 0, width: 100, height: 100 }],
  ]);
  const link = (source: string, target: string, weight = 1) => ({ source, target, weight });
  const numbersIn = (path: string) => path.match(/-?[\d.]+/g)!.map(Number);

  test('point into their target, and thicken with weight', () => {
    const [heavy, light] = layOutArrows([link('a', 'b', 900), link('b', 'a', 9)], boxes, 'cell', 8);
    expect(numbersIn(heavy.head)[0]).toBeGreaterThan(300);
    expect(numbersIn(light.head)[0]).toBeLessThan(100);
    expect(heavy.width).toBe(8);
    expect(light.width).toBeLessThan(2);
  });

  test('between the same cells part, and stay in the picture', () => {
    const links = [link('a', 'b'), link('a', 'a')].flatMap((one) => Array(20).fill(one));
    const shafts = layOutArrows(links, boxes, 'cell', 8).map(({ shaft }) => shaft);
    expect(new Set(shafts).size).toBe(40);
    expect(Math.min(...shafts.flatMap(numbersIn))).toBeGreaterThanOrEqual(0);
  });

  test('are left out when an end is not drawn', () => {
    expect(layOutArrows([link('a', 'gone')], boxes, 'cell', 8)).toEqual([]);
  });

  test.each(['cell', 'disc'] as const)('are finite between %ss of no size in one place', (shape) => {
    const points = new Map(['a', 'b'].map((id) => [id, { ...NOWHERE }]));
    const arrows = layOutArrows([link('a', 'b', 0), link('a', 'a', 0)], points, shape, 8);
    expect(arrows).toHaveLength(2);
    expect(JSON.stringify(arrows)).not.toMatch(/NaN|Infinity|null/);
  });
});

describe('discs', () => {
  const discs = Array.from({ length: 40 }, (_, i) => ({ id: `v${i}`, radius: 10 }));
  const links = discs.slice(1).map(({ id }, i) => ({ source: id, target: `v${i}` }));

  test('lie apart in the frame, nearer when linked, and always in the same places', () => {
    const placed = layOutDiscs(discs, [...links, { source: 'v0', target: 'gone' }], FRAME);
    const boxes = [...placed.values()];
    const distance = (a: Box, b: Box) => Math.hypot(a.x - b.x, a.y - b.y);
    const meanAt = (gap: number) =>
      boxes.slice(gap).reduce((sum, box, i) => sum + distance(box, boxes[i]), 0) / (40 - gap);
    for (const box of boxes) expectWithin(box, FRAME);
    expect(boxes.filter((a, i) => boxes.slice(i + 1).some((b) => distance(a, b) < 20))).toEqual([]);
    expect(meanAt(1)).toBeLessThan(meanAt(10) / 2);
    expect(layOutDiscs(discs, links, FRAME)).toEqual(placed);
  });

  test('may be none, or have no room', () => {
    expect(layOutDiscs([], links, FRAME).size).toBe(0);
    for (const box of layOutDiscs(discs, links, NOWHERE).values())
      expect(centreOf(box)).toEqual({ x: 5, y: 5 });
  });
});

test('an arrow key leads to the nearest box on that side, if there is one', () => {
  const [left, top, bottom] = [
    { x: 0, y: 0, width: 10, height: 8 },
    { x: 10, y: 0, width: 10, height: 10 },
    { x: 10, y: 10, width: 10, height: 10 },
  ];
  const all = [left, top, bottom];
  expect(neighbourOf(all, left, { x: 1, y: 0 })).toBe(top);
  expect(neighbourOf(all, top, { x: 0, y: 1 })).toBe(bottom);
  expect(neighbourOf(all, left, { x: -1, y: 0 })).toBeUndefined();
});

test.each([
  [150, { count: 150, lower: 100, upper: 300 }, 0.25],
  [999, { count: 999, lower: 0, upper: 999_999 }, 0.5],
  [500, { count: 150, lower: 100, upper: 300 }, 1],
  [7, { count: 7, lower: 7, upper: 7 }, 0.5],
])('%d lies on the interval of %o at %d', (value, estimate, place) => {
  expect(placeOnAxis(value, estimate)).toBeCloseTo(place);
});

test.each([1, 2, 8, 16])('a diagram of %i boxes keeps them and the names of its arrows apart', (count) => {
  const sizes = Array.from({ length: count }, () => ({ width: 90, height: 38 }));
  const name = { width: 60, height: 14 };
  const links = sizes.flatMap((_, source) =>
    [1, 3].map((by) => ({ source, target: (source * by + 1) % count, width: 2, name })),
  );
  const { boxes, arrows } = layOutDiagram(sizes, links, FRAME);
  const names = arrows.flatMap(({ name: at }) => (at ? { x: at.x - 30, y: at.y - 7, ...name } : []));
  const all = [...boxes, ...names];
  for (const box of boxes) expectWithin(box, FRAME);
  expect(names.length).toBeGreaterThan(0.8 * links.length);
  expect(all.filter((a, i) => all.slice(i + 1).some((b) => overlapOf(a, b) > 0))).toEqual([]);
});

import { group, hierarchy, treemap, treemapSquarify, type HierarchyRectangularNode } from 'd3';
import type { View } from '../view.ts';
import type { Box, Size } from './geometry.ts';

interface Item {
  group: string | null;
  value: number;
}

export interface Treemap<T> {
  scale: View['scale'];
  groups: (Box & { group: string | null; hasHeading: boolean })[];
  cells: (Box & { item: T })[];
}

interface Branch<T> {
  group?: string | null;
  item?: T;
  children?: Branch<T>[];
}

export const HEADING_HEIGHT = 19;

const SCALES: Record<View['scale'], (value: number) => number> = {
  linear: (value) => value,
  root: Math.sqrt,
  log: Math.log1p,
};

function boxOf<T>({ x0, y0, x1, y1 }: HierarchyRectangularNode<T>): Box {
  return { x: x0, y: y0, width: x1 - x0, height: y1 - y0 };
}

function hasHeading<T>(node: HierarchyRectangularNode<T>): boolean {
  const { width, height } = boxOf(node);
  return node.depth === 1 && width >= 48 && height >= 2.4 * HEADING_HEIGHT;
}

/** Gaps shrink with the cells, which they would otherwise swallow. */
function gapIn<T>(node: HierarchyRectangularNode<T>): number {
  const { width, height } = boxOf(node);
  const side = Math.sqrt((width * height) / (node.children?.length ?? 1));
  return node.depth === 0 ? Math.min(6, side / 35) : Math.min(2, side / 25);
}

/** Tiles the items, group by group. One whose value is zero gets no cell. */
export function layOutTreemap<T extends Item>(items: T[], size: Size, scale: View['scale']): Treemap<T> {
  const visible = items.filter(({ value }) => value > 0);
  if (visible.length === 0 || size.width <= 0 || size.height <= 0) return { scale, groups: [], cells: [] };
  const children = Array.from(
    group(visible, (item) => item.group),
    ([name, members]) => ({ group: name, children: members.map((item) => ({ item })) }),
  );
  const tree = hierarchy<Branch<T>>({ children })
    .sum(({ item }) => (item ? SCALES[scale](item.value) : 0))
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  const root = treemap<Branch<T>>()
    .tile(treemapSquarify.ratio(1.2))
    .size([size.width, size.height])
    .paddingInner(gapIn)
    .paddingTop((node) => (hasHeading(node) ? HEADING_HEIGHT : 0))(tree);
  return {
    scale,
    groups: (root.children ?? []).map((node) => ({
      ...boxOf(node),
      group: node.data.group ?? null,
      hasHeading: hasHeading(node),
    })),
    cells: root.leaves().flatMap((leaf) => (leaf.data.item ? { ...boxOf(leaf), item: leaf.data.item } : [])),
  };
}

/** Tiles a box with items, in their order. */
export function tile<T extends Item>(
  items: T[],
  { x, y, width, height }: Box,
  scale: View['scale'],
): (Box & { item: T })[] {
  if (items.length === 0 || width <= 0 || height <= 0) return [];
  const tree = hierarchy<Branch<T>>({ children: items.map((item) => ({ item })) }).sum(({ item }) =>
    item ? SCALES[scale](item.value) : 0,
  );
  return treemap<Branch<T>>()
    .tile(treemapSquarify.ratio(1.6))
    .size([width, height])
    .paddingInner(1.5)(tree)
    .leaves()
    .flatMap((leaf) =>
      leaf.data.item ? { ...boxOf(leaf), x: x + leaf.x0, y: y + leaf.y0, item: leaf.data.item } : [],
    );
}

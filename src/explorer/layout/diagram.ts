// Lays out a small diagram of named boxes and named arrows: a schema, or a pattern.
import { randomLcg, range } from 'd3';
import { curve, type Arrow, type Cubic } from './arrows.ts';
import { centreOf, directionOf, moved, overlapOf, type Box, type Point, type Size } from './geometry.ts';

export interface DiagramLink {
  source: number;
  target: number;
  width: number;
  /** The room that its name needs. */
  name: Size;
}

export interface Diagram<T> {
  boxes: Box[];
  /** An arrow whose name has no room anywhere has none. */
  arrows: (Arrow<T> & { name: Point | null })[];
}

const TRIES = 5000;

const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);
const side = (a: Point, b: Point, c: Point): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);

function distanceToSegment(point: Point, a: Point, b: Point): number {
  const along = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / distance(a, b) ** 2;
  return along <= 0 || along >= 1 ? Infinity : Math.abs(side(a, b, point)) / distance(a, b);
}

/** Anneals the boxes over a staggered grid, against crossings, arrows through boxes, crowding and length. */
function placeCentres(sizes: Size[], links: DiagramLink[], frame: Box): Point[] {
  const count = sizes.length;
  if (count === 1) return [centreOf(frame)];
  const columns = Math.max(2, Math.round(Math.sqrt((4 * count * frame.width) / Math.max(1, frame.height))));
  const rows = Math.max(2, Math.ceil((4 * count) / columns));
  const slots = range(rows * columns).map((slot) => {
    const row = Math.floor(slot / columns);
    return {
      x: (((slot % columns) + (row % 2) / 2) / (columns - 0.5)) * frame.width,
      y: (row / (rows - 1)) * frame.height,
    };
  });
  const ends = links
    .filter(({ source, target }) => source !== target)
    .map(({ source, target }) => [source, target].sort((a, b) => a - b));
  const pairs = [...new Map(ends.map((pair) => [String(pair), pair])).values()];
  const room = Math.sqrt((frame.width * frame.height) / count) * 1.15;
  // Two boxes with many arrows between them need more room for their names.
  const counts = pairs.map((pair) => ends.filter((one) => String(one) === String(pair)).length);
  const lengths = counts.map((arrows) => room * (0.85 + 0.2 * arrows));
  const costOf = (): number => {
    let cost = 0;
    pairs.forEach(([i, j], index) => {
      const [a, b] = [slots[i], slots[j]];
      cost +=
        0.6 * ((distance(a, b) - lengths[index]) / room) ** 2 * (distance(a, b) < lengths[index] ? 6 : 1);
      for (let k = 0; k < count; k++)
        if (k !== i && k !== j)
          cost +=
            5 *
            Math.max(
              0,
              1 - distanceToSegment(slots[k], a, b) / (sizes[k].width / 2 + 12 + 12 * counts[index]),
            );
      for (let other = 0; other < index; other++) {
        const [c, d] = [slots[pairs[other][0]], slots[pairs[other][1]]];
        if (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) cost += 1;
      }
    });
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < i; j++) {
        const [dx, dy] = [Math.abs(slots[i].x - slots[j].x), Math.abs(slots[i].y - slots[j].y)];
        cost += 8 * Math.max(0, 1 - Math.hypot(dx / 1.2, dy) / room) ** 2;
        if (dx < (sizes[i].width + sizes[j].width) / 2 + 12 && dy < sizes[i].height + 12) cost += 30;
      }
    }
    return cost;
  };
  const random = randomLcg(0.5);
  let cost = costOf();
  for (let step = 0; step < TRIES; step++) {
    const [i, j] = [Math.floor(random() * count), Math.floor(random() * slots.length)];
    [slots[i], slots[j]] = [slots[j], slots[i]];
    const next = costOf();
    if (next < cost - 2 * (1 - step / TRIES) ** 2 * Math.log(random())) cost = next;
    else [slots[i], slots[j]] = [slots[j], slots[i]];
  }
  const used = slots.slice(0, count);
  const [dx, dy] = (['x', 'y'] as const).map((axis) => {
    const values = used.map((point) => point[axis]);
    return centreOf(frame)[axis] - (Math.min(...values) + Math.max(...values)) / 2;
  });
  return used.map(({ x, y }) => ({ x: x + dx, y: y + dy }));
}

/** Where a ray from the centre leaves the box, and a little more. */
function rim(box: Box, direction: Point): Point {
  const reach = Math.min(box.width / 2 / Math.abs(direction.x), box.height / 2 / Math.abs(direction.y));
  return moved(centreOf(box), direction, reach + 2);
}

function arc(from: Box, to: Box, bend: number): Cubic {
  const [a, b] = [centreOf(from), centreOf(to)];
  const { x, y } = directionOf(a, b);
  const across = (point: Point, by: number): Point => moved(point, { x: y, y: -x }, by);
  const middle = across(moved(a, { x, y }, distance(a, b) / 2), 2 * bend);
  const [start, tip] = [rim(from, directionOf(a, middle)), rim(to, directionOf(b, middle))];
  const control = (share: number): Point =>
    across(moved(start, directionOf(start, tip), distance(start, tip) * share), bend);
  return [start, control(0.3), control(0.7), tip];
}

function petal(box: Box, angle: number, reach: number): Cubic {
  const towards = (turn: number): Point => ({ x: Math.cos(angle + turn), y: Math.sin(angle + turn) });
  const [start, tip] = [rim(box, towards(-0.25)), rim(box, towards(0.25))];
  const spread = Math.min(0.4, 26 / reach);
  return [start, moved(start, towards(-spread), reach), moved(tip, towards(spread), reach), tip];
}

/** Routes the arrows between placed boxes. Those that come first get the best places for their names. */
export function routeDiagram<T extends DiagramLink>(
  centres: Point[],
  sizes: Size[],
  links: T[],
  size: Size,
  loopReach: number,
): Diagram<T> {
  const around = ({ x, y }: Point, { width, height }: Size): Box => ({
    x: x - width / 2,
    y: y - height / 2,
    width,
    height,
  });
  const boxes = centres.map((centre, index) => around(centre, sizes[index]));
  const isInside = (box: Box): boolean =>
    overlapOf(box, { x: -8, y: -4, width: size.width + 16, height: size.height + 8 }) >
    box.width * box.height - 1;
  const angles = centres.map((centre, index) =>
    links.flatMap(({ source, target }) => {
      const other = source === index ? target : target === index ? source : index;
      return other === index ? [] : Math.atan2(centres[other].y - centre.y, centres[other].x - centre.x);
    }),
  );
  const taken = [...boxes];
  const arrows = links.map((link) => {
    const { source, target, width } = link;
    const siblings = links.filter(
      (one) =>
        (one.source === source && one.target === target) || (one.source === target && one.target === source),
    );
    const lane = siblings.indexOf(link);
    let points: Cubic;
    let places: Point[] = [];
    if (source === target) {
      const reach = loopReach * (siblings.length > 5 && lane % 2 === 1 ? 1.6 : 1);
      const nameAt = (angle: number): Point => {
        const [x, y] = [Math.cos(angle), Math.sin(angle)];
        const end = moved(rim(boxes[source], { x, y }), { x, y }, reach * 0.76);
        return { x: end.x + x * (link.name.width / 2 + 2), y: end.y + y * (link.name.height / 2 + 3) };
      };
      const merit = (angle: number): number => {
        const box = around(nameAt(angle), link.name);
        const gap = Math.min(1.6, ...angles[source].map((other) => Math.acos(Math.cos(angle - other))));
        return gap - (isInside(box) ? 0 : 3) - (taken.some((other) => overlapOf(box, other) > 0) ? 1 : 0);
      };
      const [angle] = range(36)
        .map((step) => (step / 18 - 0.5) * Math.PI)
        .sort((a, b) => merit(b) - merit(a));
      angles[source].push(angle);
      points = petal(boxes[source], angle, reach);
      places = [nameAt(angle)];
    } else {
      const bend =
        (lane - (siblings.length - 1) / 2) * Math.min(30, 130 / siblings.length) * (source < target ? 1 : -1);
      points = arc(boxes[source], boxes[target], bend);
    }
    const shape = curve(points, width);
    // A name that is longer than its arrow goes above or below it.
    const beside = [-14, 14, -28, 28].map((by) => ({ x: shape.stops[0].x, y: shape.stops[0].y + by }));
    const name = [...places, ...shape.stops, ...beside].find((point) => {
      const box = around(point, link.name);
      return isInside(box) && taken.every((other) => overlapOf(box, other) === 0) && taken.push(box);
    });
    return { link, width, ...shape, name: name ?? null };
  });
  return { boxes, arrows };
}

/** It has no randomness. */
export function layOutDiagram<T extends DiagramLink>(sizes: Size[], links: T[], size: Size): Diagram<T> {
  const hasLoops = links.some(({ source, target }) => source === target);
  const x = Math.max(0, ...sizes.map(({ width }) => width)) / 2 + (hasLoops ? size.width / 30 : 2);
  const y =
    Math.max(0, ...sizes.map(({ height }) => height)) / 2 + (hasLoops ? Math.min(56, size.height / 5) : 4);
  const frame = { x, y, width: Math.max(1, size.width - 2 * x), height: Math.max(1, size.height - 2 * y) };
  const reach =
    sizes.length === 1
      ? Math.max(36, Math.min(size.width, size.height) / 4.5)
      : Math.min(sizes.length < 6 ? 64 : 48, size.height / 4);
  return routeDiagram(sizes.length > 0 ? placeCentres(sizes, links, frame) : [], sizes, links, size, reach);
}

import { max, sum } from 'd3';
import { centreOf, directionOf, moved, type Box, type Point } from './geometry.ts';

export interface Link {
  source: string;
  target: string;
  weight: number;
}

/** `shaft` and `head` are SVG paths. */
export interface Arrow<T> {
  link: T;
  width: number;
  shaft: string;
  head: string;
  /** Places on the shaft for its name, best first. */
  stops: Point[];
}

export type Cubic = [Point, Point, Point, Point];

/** Arrows end inside a cell, and on the rim of a disc. */
type Shape = 'cell' | 'disc';

const STOPS = [0.5, 0.6, 0.4, 0.68, 0.32, 0.76, 0.24];

const at = ({ x, y }: Point): string => `${x.toFixed(1)},${y.toFixed(1)}`;
const leftOf = ({ x, y }: Point): Point => ({ x: y, y: -x });

function anchor(box: Box, toward: Point, shape: Shape): Point {
  const centre = centreOf(box);
  const { x, y } = directionOf(centre, toward);
  const reach = shape === 'disc' ? 0.5 : 0.27;
  return { x: centre.x + x * box.width * reach, y: centre.y + y * box.height * reach };
}

function pointAlong(cubic: Point[], t: number): Point {
  const weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
  return { x: sum(cubic, ({ x }, i) => x * weights[i]), y: sum(cubic, ({ y }, i) => y * weights[i]) };
}

/** A cubic curve whose head ends at `tip`. */
export function curve(points: Cubic, width: number): Omit<Arrow<never>, 'link' | 'width'> {
  const [start, first, second, tip] = points;
  const direction = directionOf(second, tip);
  const length = 4 + 1.7 * width;
  const base = moved(tip, direction, -length);
  const [left, right] = [0.52, -0.52].map((side) => moved(base, leftOf(direction), side * length));
  return {
    shaft: `M${at(start)}C${at(first)} ${at(second)} ${at(moved(base, direction, 0.5))}`,
    head: `M${at(tip)}L${at(left)}L${at(right)}Z`,
    stops: STOPS.map((share) => pointAlong(points, share)),
  };
}

/** Every arrow bends to its left, so the two directions part; each further lane bends more. */
function between(from: Box, to: Box, lane: number, shape: Shape): Cubic {
  const [a, b] = [centreOf(from), centreOf(to)];
  const distance = Math.hypot(b.x - a.x, b.y - a.y);
  const direction = directionOf(a, b);
  const bend = Math.min(distance * 0.1, 36) + Math.min(distance * 0.12, 22) * lane ** 0.8;
  const middle = moved(moved(a, direction, distance / 2), leftOf(direction), bend);
  const [start, tip] = [anchor(from, middle, shape), anchor(to, middle, shape)];
  const span = Math.hypot(tip.x - start.x, tip.y - start.y);
  const control = (share: number): Point =>
    moved(
      moved(start, directionOf(start, tip), span * share),
      leftOf(direction),
      (bend * span * 0.8) / (distance || 1),
    );
  return [start, control(0.3), control(0.7), tip];
}

/** Loops stand round the centre like petals. */
function loop(box: Box, lane: number, width: number, shape: Shape): Cubic {
  const side = Math.min(box.width, box.height);
  const inner = shape === 'disc' ? side / 2 : Math.min(side * 0.1, 14);
  const outer = inner + 12 + 2.5 * width + (shape === 'disc' ? 8 : Math.min(side * 0.25, 36));
  const turned = (turn: number, distance: number): Point => {
    const angle = 0.4 + lane * 2.4 + turn;
    return moved(centreOf(box), { x: Math.cos(angle), y: Math.sin(angle) }, distance);
  };
  return [turned(-0.45, inner), turned(-0.65, outer), turned(0.65, outer), turned(0.45, inner)];
}

/** One arrow a link, thicker with weight. A link with an end that has no box gets none. */
export function layOutArrows<T extends Link>(
  links: T[],
  boxes: Map<string, Box>,
  shape: Shape,
  thickest: number,
): Arrow<T>[] {
  const heaviest = Math.max(4, ...links.map(({ weight }) => weight));
  // A curve lies within its control points, so those are kept among the cells.
  const right = max(boxes.values(), ({ x, width }) => x + width) ?? 0;
  const bottom = max(boxes.values(), ({ y, height }) => y + height) ?? 0;
  const kept = ({ x, y }: Point): Point =>
    shape === 'cell' ? { x: Math.min(right, Math.max(0, x)), y: Math.min(bottom, Math.max(0, y)) } : { x, y };
  const lanes = new Map<string, number>();
  return links.flatMap((link) => {
    const [from, to] = [boxes.get(link.source), boxes.get(link.target)];
    if (!from || !to) return [];
    const pair = JSON.stringify([link.source, link.target]);
    const lane = lanes.get(pair) ?? 0;
    lanes.set(pair, lane + 1);
    const width = 0.7 + (thickest - 0.7) * Math.sqrt(link.weight / heaviest);
    const [start, first, second, tip] =
      from === to ? loop(from, lane, width, shape) : between(from, to, lane, shape);
    return { link, width, ...curve([start, kept(first), kept(second), tip], width) };
  });
}

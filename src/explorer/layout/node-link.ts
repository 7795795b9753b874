import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3';
import type { Link } from './arrows.ts';
import { centreOf, type Box } from './geometry.ts';

const TICKS = 200;
const MARGIN = 8;

/** Places discs in the frame, linked ones near each other, and gives each one's box. It has no randomness. */
export function layOutDiscs(
  discs: { id: string; radius: number }[],
  links: Omit<Link, 'weight'>[],
  frame: Box,
): Map<string, Box> {
  const nodes = discs.map((disc) => ({ ...disc, x: NaN, y: NaN }));
  const places = new Map(discs.map(({ id }, place) => [id, place]));
  // One spring a pair, however many links join it.
  const springs = new Map<number, { source: number; target: number }>();
  for (const link of links) {
    const [source, target] = [link.source, link.target]
      .map((id) => places.get(id) ?? -1)
      .sort((a, b) => a - b);
    if (source >= 0 && source !== target) springs.set(source * nodes.length + target, { source, target });
  }
  const [width, height] = [Math.max(1, frame.width), Math.max(1, frame.height)];
  const room = Math.sqrt((width * height) / (nodes.length + 2));
  const linked = new Set([...springs.values()].flatMap(({ source, target }) => [source, target])).size;
  const reach = Math.sqrt((width * height) / (linked + 2)) * (linked > 24 ? 0.7 : 1.25);
  const stretch = Math.min(3, Math.max(1 / 3, height / width));
  const simulation = forceSimulation(nodes)
    .stop()
    .alphaDecay(1 - 0.001 ** (1 / TICKS))
    .force('springs', forceLink([...springs.values()]).distance(reach))
    .force('apart', forceManyBody().strength(-room * room * 0.03))
    .force('x', forceX().strength(0.1 * stretch))
    .force('y', forceY().strength(0.1 / stretch));

  // The discs untangle first, free to pass through each other and to leave the frame.
  simulation.tick(TICKS / 4);
  simulation.force(
    'solid',
    forceCollide<(typeof nodes)[number]>(({ radius }) => radius + room * 0.25),
  );
  const within = (value: number, length: number, radius: number): number => {
    const limit = Math.max(0, length / 2 - radius - MARGIN);
    return Math.min(limit, Math.max(-limit, value));
  };
  for (let tick = TICKS / 4; tick < TICKS; tick++) {
    simulation.tick();
    for (const node of nodes) {
      node.x = within(node.x, width, node.radius);
      node.y = within(node.y, height, node.radius);
    }
  }
  const centre = centreOf(frame);
  return new Map(
    nodes.map(({ id, x, y, radius }) => [
      id,
      { x: centre.x + x - radius, y: centre.y + y - radius, width: 2 * radius, height: 2 * radius },
    ]),
  );
}

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its top left corner. */
export interface Box extends Point, Size {}

export function centreOf({ x, y, width, height }: Box): Point {
  return { x: x + width / 2, y: y + height / 2 };
}

/** The area that two boxes share. */
export function overlapOf(a: Box, b: Box): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

export function moved({ x, y }: Point, direction: Point, distance: number): Point {
  return { x: x + direction.x * distance, y: y + direction.y * distance };
}

/** A unit vector; to the right if the points are the same. */
export function directionOf(from: Point, to: Point): Point {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  return { x: Math.cos(angle), y: Math.sin(angle) };
}

/** The box that an arrow key leads to: the nearest of those wholly on that side. */
export function neighbourOf<T extends Box>(boxes: T[], from: Box, direction: Point): T | undefined {
  const [along, across] = direction.x === 0 ? (['y', 'x'] as const) : (['x', 'y'] as const);
  const length = direction.x === 0 ? 'height' : 'width';
  const gapTo = (box: Box): number =>
    direction[along] > 0 ? box[along] - from[along] - from[length] : from[along] - box[along] - box[length];
  const costOf = (box: Box): number =>
    gapTo(box) + Math.abs(centreOf(box)[across] - centreOf(from)[across]) / 2;
  return boxes.filter((box) => box !== from && gapTo(box) > -0.5).sort((a, b) => costOf(a) - costOf(b))[0];
}

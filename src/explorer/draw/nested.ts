// What a large cell of the treemap shows of its inside: its inner labels, and its largest supernodes.
import { sum } from 'd3';
import type { Box } from '../layout/geometry.ts';
import { tile } from '../layout/treemap.ts';
import { fitText } from '../text/names.ts';
import type { View } from '../view.ts';
import type { Caption, Layer } from './canvas.ts';
import type { Palette } from './palette.ts';

export interface Piece {
  value: number;
  /** The label that gives it its colour. */
  group: string | null;
  strength: number;
  /** Each line is a list of wordings, the longest first. */
  lines: string[][];
  tip: string[];
}

export interface Inside {
  labels: Piece[];
  supernodes: Piece[];
}

export type PlacedPiece = Box & { item: Piece; kind: keyof Inside };

const [FONT, LINE, BAND, GAP] = [10.5, 13, 18, 3];
const SMALLEST = { width: 84, height: 48 };

/** The labels are a band over the supernodes. Where one supernode is all of a cell, they have more room. */
export function layOutInside({ labels, supernodes }: Inside, body: Box, scale: View['scale']): PlacedPiece[] {
  if (body.width < SMALLEST.width || body.height < SMALLEST.height) return [];
  const isOne = supernodes.length > 0 && supernodes[0].value > 0.95 * sum(supernodes, ({ value }) => value);
  const share =
    labels.length === 0
      ? 0
      : supernodes.length === 0 || body.height < 2.2 * BAND
        ? body.height
        : isOne
          ? Math.max(BAND, Math.min(0.5 * body.height, 2 * BAND))
          : BAND;
  const rest = { ...body, y: body.y + share + (share && GAP), height: body.height - share - (share && GAP) };
  return [
    ...tile(labels, { ...body, height: share }, scale).map((box) => ({ ...box, kind: 'labels' as const })),
    ...tile(supernodes, rest, scale).map((box) => ({ ...box, kind: 'supernodes' as const })),
  ];
}

export function fittedWording(wordings: string[], ems: number): string {
  return wordings.find((text) => fitText(text, ems) === text) ?? fitText(wordings.at(-1) ?? '', ems);
}

/** Returns their captions. Clicks go through to the cell. */
export function drawPieces(layer: Layer, pieces: PlacedPiece[], palette: Palette): Caption[] {
  const fillOf = ({ group, strength }: Piece): string => palette.tint(group, strength);
  layer
    .attr('pointer-events', 'none')
    .selectAll('path')
    .data(pieces)
    .join('path')
    .attr('class', ({ kind }) => `piece ${kind}`)
    .attr('d', ({ x, y, width, height }) => `M${x},${y}h${width}v${height}h${-width}Z`)
    .attr('fill', ({ item }) => fillOf(item));
  return pieces.flatMap(({ x, y, width, height, item }) =>
    item.lines.slice(0, Math.floor((height - 3) / LINE)).map((wordings, line) => ({
      x: x + 4,
      y: y + (line + 1) * LINE,
      text: fittedWording(wordings, (width - 6) / FONT),
      size: FONT,
      colour: item.strength < 0.16 ? palette.muted : palette.ink,
      halo: fillOf(item),
    })),
  );
}

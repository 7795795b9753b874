import { hcl, interpolateRgb } from 'd3';
import type { Scene } from '../scene.ts';

/** For the commonest labels. The rest go round the colour wheel by the golden angle. */
const COLOURS =
  '#3b6fe0 #e8772e #12a182 #d6409f #8656d8 #c79a06 #14a0c9 #dc4446 #69a521 #a56a43 #5b62a8 #e0789a'.split(
    ' ',
  );
const GOLDEN_ANGLE = 137.5;

/** Pictures carry their colours as attributes, so that an exported one needs no style sheet. */
export interface Palette {
  paper: string;
  ink: string;
  muted: string;
  accent: string;
  wash: string;
  colour(label: string | null): string;
  /** The label's colour, thinned with the paper's: none of it at strength 0. */
  tint(label: string | null, strength: number): string;
}

export function paletteOf({ graph }: Scene, isDark: boolean): Palette {
  const ranks = new Map(graph.labels.map(({ label }, rank) => [label, rank]));
  const [paper, ink, muted] = isDark ? ['#171b24', '#e9ecf3', '#a0a9ba'] : ['#ffffff', '#1b2130', '#5a6478'];
  const [accent, wash] = isDark ? ['#86a9ff', '#222d48'] : ['#2f5fd0', '#e8eefc'];
  const colour = (label: string | null): string => {
    const rank = label === null ? undefined : ranks.get(label);
    if (rank === undefined) return '#8891a3';
    const base =
      rank < COLOURS.length ? hcl(COLOURS[rank]) : hcl(rank * GOLDEN_ANGLE, 42, 46 + (rank % 3) * 8);
    return base.brighter(isDark ? 0.6 : 0).formatHex();
  };
  return {
    paper,
    ink,
    muted,
    accent,
    wash,
    colour,
    tint: (label, strength) => interpolateRgb(paper, colour(label))(strength),
  };
}

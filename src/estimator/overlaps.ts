// What a summary sampled of the different pairs that walks join (src/summary/neighbourhoods.ts).
import { firstWhere } from '../kernels/sorting.ts';
import type { Path } from '../query/tree.ts';
import { SOURCE } from '../summary/features.ts';
import { Figure, neighbourhoodKey } from '../summary/neighbourhoods.ts';
import type { Statistics } from './statistics.ts';

/** Steps over more pairs of labels than this are taken not to overlap. */
const MAX_PAIRS = 16;

export function figureOf({ data }: Statistics, figure: number, f: number, g: number): number | null {
  if (!data.neighbourhoods) return null;
  const { keys, values } = data.neighbourhoods;
  const key = neighbourhoodKey(figure, f, g);
  const at = firstWhere(0, keys.length, (k) => keys[k] >= key);
  return keys[at] === key ? values[at] : null;
}

/** The degree features that a choice of plain edges leaves by; null for any other path. */
export function stepsOf(statistics: Statistics, path: Path): number[] | null {
  const isPlain =
    path.kind === 'edge' || (path.kind === 'choice' && path.parts.every(({ kind }) => kind === 'edge'));
  return (isPlain && statistics.terms(path, SOURCE)?.map(([feature]) => feature)) || null;
}

/**
 * The share of a chain's matches that would join as many different pairs, if they fell on them at random. So it
 * leaves out the overlap that chance explains.
 */
export function survivalAlong(statistics: Statistics, parts: Path[]): number {
  const steps = parts.map((part) => stepsOf(statistics, part) ?? []);
  let survival = 1;
  for (let next = 1; next < steps.length; next++) {
    if (steps[next - 1].length * steps[next].length > MAX_PAIRS) continue;
    let [all, kept] = [0, 0];
    for (const f of steps[next - 1]) {
      for (const g of steps[next]) {
        const paths = statistics.pair(f ^ 1, g);
        const pairs = paths * (figureOf(statistics, Figure.overlap, f, g) ?? 1);
        const slots = statistics.holders(f) * statistics.holders(g ^ 1);
        all += paths;
        kept += pairs < slots ? Math.min(paths, -slots * Math.log1p(-pairs / slots)) : paths;
      }
    }
    if (all > 0) survival *= kept / all;
  }
  return survival;
}

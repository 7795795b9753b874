// Finds, from a summary alone, a star and a triangle that are sure to have matches.
import type { SummaryData } from '../summary/data.ts';

/** A step is a degree feature: twice its label, plus one if it goes against the edge. */
export type Step = number;

const ARMS = 3;

/** Three steps that some vertex can all take, of as many labels as can be, or else null. */
export function findStar({ catalog, cells, labels }: SummaryData): Step[] | null {
  const { offsets, groups, holders } = cells.totals;
  const held = Array.from(cells.sizes, (): { step: Step; lacking: number }[] => []);
  for (const step of labels.flatMap((label) => [2 * label, 2 * label + 1])) {
    // With a loop, two arms could need the same edge.
    if (catalog.labels[step >> 1].shape?.loops !== 0 || catalog.labels[step >> 1].shape?.twinned) continue;
    for (let k = offsets[step]; k < offsets[step + 1]; k++)
      held[groups[k]].push({ step, lacking: cells.sizes[groups[k]] - holders[k] });
  }
  const stars = held.flatMap((steps, cell) => {
    const arms = steps.sort((a, b) => a.lacking - b.lacking).slice(0, ARMS);
    const centres = arms.reduce((left, { lacking }) => left - lacking, cells.sizes[cell]);
    const variety = new Set(arms.map(({ step }) => step >> 1)).size;
    return arms.length === ARMS && centres > 0
      ? { steps: arms.map(({ step }) => step), centres, variety }
      : [];
  });
  const [best] = stars.sort((a, b) => b.variety - a.variety || b.centres - a.centres);
  if (best) return best.steps;
  const label = catalog.labels.findIndex(({ shape }) => shape && Math.max(shape.maxOut, shape.maxIn) >= ARMS);
  const shape = catalog.labels[label]?.shape;
  return shape ? Array<Step>(ARMS).fill(2 * label + Number(shape.maxOut < ARMS)) : null;
}

/** The steps round a kind of triangle that the summary met, of as few labels as can be, or else null. */
export function findTriangle({ catalog, cycles }: SummaryData): Step[] | null {
  const triangles = [...(cycles?.keys ?? [])].flatMap((key, index) => {
    if (key >>> 24 !== 0 || key >>> 16 === 0) return [];
    const steps = [0, 8, 16].map((shift) => ((key >>> shift) & 255) - 1);
    // Only a loop lets a closed walk of three edges use one twice.
    if (steps.some((step) => catalog.labels[step >> 1].shape?.loops !== 0)) return [];
    return {
      steps,
      count: cycles?.counts[index] ?? 0,
      variety: new Set(steps.map((step) => step >> 1)).size,
    };
  });
  return triangles.sort((a, b) => a.variety - b.variety || b.count - a.count).at(0)?.steps ?? null;
}

// The pairs that a repeat joins, where the summary has not counted them. A sampled figure serves if there is one.
// Otherwise the walks of each round fall at random on the pairs between the vertices from which walks that long start
// and those at which they end. If walks multiply without end, those sets settle on the two sides of a giant component.
import { inverse, partsOf } from '../query/path.ts';
import type { Path, Repeat } from '../query/tree.ts';
import { Figure, MAX_HOPS } from '../summary/neighbourhoods.ts';
import { occupied } from './arithmetic.ts';
import { figureOf, stepsOf, survivalAlong } from './overlaps.ts';
import { boundsOf, stagesOf } from './path-bounds.ts';
import type { Statistics } from './statistics.ts';
import { countWindow } from './window.ts';

/** What `FlowModel` offers. */
interface Walker {
  rounds(path: Path, isSet: boolean): Generator<number, never>;
}

/** So many rounds are carried over the cells, and then up to so many are extrapolated. */
const CARRIED = 4;
const ROUNDS = 40;

/** Of one round or more. */
export function guessPairs(statistics: Statistics, walker: Walker, repeat: Repeat): number {
  const { path, min, max } = repeat;
  const guess = (): number => byRounds(walker, repeat, survivalAlong(statistics, partsOf(path)));
  const whole = wholePairs(statistics, path);
  if (max === Infinity && min <= 1) return whole ?? guess();
  const within = pairsWithin(statistics, path);
  const [known, fewer] = [within[max], within[Math.max(0, min - 1)]];
  if (known !== undefined) return min <= 1 ? known : Math.min(known, Math.max(guess(), known - fewer));
  // Each further round is taken to grow as the last that was sampled did.
  const [last, before, earlier] = within.toReversed();
  let most = within.length > 2 ? last : Infinity;
  for (let round = within.length, more = last - before; round <= Math.min(max, ROUNDS) && more > 0; round++)
    most += more *= (last - before) / Math.max(before - earlier, 1) || 1;
  return Math.min(most, whole ?? Infinity, guess());
}

/** The pairs of `body+`, if a figure gives them, or the closures of its two stages do. */
function wholePairs(statistics: Statistics, body: Path): number | null {
  const stages = stagesOf(statistics, body);
  if (stages) {
    const [first, second] = stages.map((stage) => boundsOf(statistics, stage));
    const through = occupied(countWindow(statistics, stages)?.estimate ?? 0, first.starts * second.ends);
    return stages.reduce((sum, stage) => sum + (countWindow(statistics, [stage])?.estimate ?? 0), through);
  }
  const each = partsOf(body).map((part) => stepsOf(statistics, part) ?? [-1, -1, -1]);
  const [f, g, more] = each.flat();
  if (g === undefined || more !== undefined) return null;
  return figureOf(statistics, each.length === 1 ? Figure.choice : Figure.sequence, f, g);
}

/** The pairs within no rounds, one, two and so on, as far as they are known. */
function pairsWithin(statistics: Statistics, body: Path): number[] {
  const [f, g = f, more] = stepsOf(statistics, body) ?? [];
  if (f === undefined || more !== undefined) return [0];
  const within = [0, statistics.sum(f) + (g === f ? 0 : statistics.sum(g))];
  for (let hops = 2; hops <= MAX_HOPS; hops++) {
    const pairs = figureOf(statistics, Figure.choice + hops - 1, f, g);
    if (pairs === null) break;
    within.push(hops === 2 ? pairs : Math.max(pairs, within[hops - 1]));
  }
  return within;
}

function byRounds(walker: Walker, { path, min, max }: Repeat, survival: number): number {
  const series = [walker.rounds(path, false), walker.rounds(inverse(path), true), walker.rounds(path, true)];
  const known: number[][] = [];
  let [pairs, density] = [0, 0];
  for (let round = 1; round <= Math.min(max, min + ROUNDS); round++) {
    const [last, before] = [known[round - 2], known[round - 3]];
    const next =
      round <= CARRIED
        ? series.map((each) => each.next().value)
        : last.map((value, i) => {
            const rate = value / before[i];
            // While walks multiply, the vertices that are lost each round grow fewer.
            const growth = last[0] / before[0];
            return i === 0 ? value * rate : value * (1 - (1 - Math.min(rate, 1)) / Math.max(growth, 1));
          });
    known.push(next);
    const [walks, starts, ends] = next;
    if (!(walks > 0.01)) break;
    if (round < min) continue;
    const share = occupied(walks * survival, starts * ends) / (starts * ends || 1);
    pairs += share * (1 - density) * starts * ends;
    density += share * (1 - density);
  }
  return pairs;
}

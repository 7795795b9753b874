// Counts a chain that ends where it starts: the trace of its matrix. Short of a lone closure, whose cycles are
// its strong components, that takes a search from each vertex that could be on such a chain.
import { hasRepeat, inverseParts, isNullable } from '../../query/path.ts';
import type { Path, Plan } from '../../query/plan.ts';
import { firstWhere } from '../../kernels/sorting.ts';
import { Closure } from '../../traversal/closure.ts';
import { boundedMeanInterval } from '../../traversal/interval.ts';
import { ONES, type SparseVector, type Vector } from '../../traversal/vector.ts';
import { point, relativeError, SAMPLED, settle, type Answer } from '../answer.ts';
import { answerFrom, type Goal } from './goal.ts';
import { groupingOf, largestGroups } from './groups.ts';
import { endsOf, startOf } from './problem.ts';
import type { Session } from './session.ts';

/** Draws begin once the exact count has had this many vertices, or this long. */
const HEAD_START = { vertices: 256, ms: 20 };
/** The interval is looked at each time that the draws have grown by this factor. */
const LOOK_GROWTH = 1.2;

export function countClosedChain(session: Session, plan: Plan, goal: Goal): Answer {
  const { walker } = session;
  const { vectors } = walker;
  const finish = (counts: Vector): Answer => {
    const counted = plan.distinct.length > 0 ? vectors.indicator(counts) : counts;
    const grouping = plan.group && groupingOf(walker, plan.group.key, counted);
    return answerFrom(
      settle(point(vectors.sum(counted))),
      grouping ? largestGroups(grouping, grouping.sums(counted)) : {},
    );
  };
  const steps = plan.parts.filter((part) => part.kind !== 'test');
  const [only] = steps;
  if (steps.length === 1 && only.kind === 'repeat') {
    const passing = endsOf(
      session,
      plan.parts.filter((part) => part.kind === 'test'),
    );
    const cycles = isNullable(only) ? ONES : new Closure(walker, only, passing).onCycles();
    if (cycles) return finish(vectors.multiply(cycles, passing));
  }

  const candidates = candidatesOf(session, plan);
  const counts = walker.heap.doubles(candidates.ids.length).fill(NaN);
  const halves = halvesOf(plan.parts);
  const countAt = (index: number): number => {
    if (!Number.isNaN(counts[index])) return counts[index];
    const count = session.apart((own) => {
      const start = vectors.at([candidates.ids[index]]);
      const [out, back] = halves.map((half) => walker.walk(half, start, false, own.exactly()));
      return vectors.sum(vectors.multiply(out, back));
    });
    return (counts[index] = plan.distinct.length > 0 ? Math.min(count, 1) : count);
  };
  const sampler =
    goal.kind === 'EXACT' || plan.group ? null : new VertexSampler(session, candidates.values, countAt);
  const began = performance.now();
  for (let index = 0, nextLook = 8; index < counts.length; index++) {
    countAt(index);
    if (!sampler || (index < HEAD_START.vertices && performance.now() - began < HEAD_START.ms)) continue;
    // Draws alternate with the exact count, so whichever can settle the matter first does.
    if (sampler.draw() < nextLook) continue;
    nextLook *= LOOK_GROWTH;
    const answer = sampler.answer();
    goal.report(answer);
    if (goal.kind === 'SAMPLE' && relativeError(answer) <= goal.maxError) return answer;
  }
  return finish({ ids: candidates.ids, values: counts });
}

/** The vertices that a match could start and end at, each with the most that it could count. */
function candidatesOf(session: Session, { parts, distinct }: Plan): SparseVector {
  const { walker } = session;
  const { vectors } = walker;
  const leading = parts.slice(0, firstStepOf(parts));
  const start = endsOf(session, leading, startOf(session, parts));
  const [arriving, leaving] = [parts, inverseParts(parts)].map((way) =>
    walker.walk(way, start, false, session.leap({ kind: 'upper' })),
  );
  const { ids, values } = vectors.toSparse(
    vectors.multiply(vectors.multiply(start, vectors.indicator(leaving)), arriving),
  );
  const others = vectors.valuesAt(leaving, ids);
  for (let i = 0; i < values.length; i++)
    values[i] = distinct.length > 0 ? 1 : Math.min(values[i], others[i]);
  return { ids, values };
}

function firstStepOf(parts: Path[]): number {
  const index = parts.findIndex((part) => part.kind !== 'test');
  return index < 0 ? parts.length : index;
}

/** The chain as two halves that both set out from its start. A closure is cheapest as the first step of one. */
function halvesOf(parts: Path[]): Path[][] {
  const first = firstStepOf(parts);
  const later = parts.findIndex((part, index) => index > first && hasRepeat(part));
  const cut = later === parts.length - 1 ? later : Math.max(first + 1, Math.ceil((first + parts.length) / 2));
  return [parts.slice(0, cut), inverseParts(parts.slice(cut))];
}

/** Draws vertices in proportion to their ceilings. Each draw is then a share in [0, 1], whose mean has a sure interval. */
class VertexSampler {
  readonly #session: Session;
  readonly #ceilings: Float64Array;
  readonly #running: Float64Array;
  readonly #countAt: (index: number) => number;
  #shares = 0;
  #draws = 0;

  constructor(session: Session, ceilings: Float64Array, countAt: (index: number) => number) {
    this.#session = session;
    this.#ceilings = ceilings;
    this.#countAt = countAt;
    let total = 0;
    this.#running = ceilings.map((ceiling) => (total += ceiling));
  }

  /** Returns the number of draws so far. */
  draw(): number {
    const running = this.#running;
    const mark = this.#session.random() * running[running.length - 1];
    const index = firstWhere(0, running.length - 1, (i) => running[i] > mark);
    this.#shares += this.#countAt(index) / this.#ceilings[index];
    return ++this.#draws;
  }

  answer(): Answer {
    const most = this.#running[this.#running.length - 1];
    const { estimate, lower, upper } = boundedMeanInterval(this.#shares / this.#draws, this.#draws);
    const notes = [
      `Closed chains were counted at ${this.#draws.toLocaleString('en')} vertices, drawn by how many each could have.`,
    ];
    const sampled = settle({ estimate: estimate * most, lower: lower * most, upper: upper * most }, SAMPLED);
    return answerFrom(sampled, { method: 'SAMPLE', notes });
  }
}

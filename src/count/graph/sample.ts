// The `SAMPLE` method for an open chain. Only closures are sampled; every other step stays exact.
// Reach is heavy-tailed (the root of a tree reaches everything), so sources are not drawn evenly. A sketch first
// says, within about a quarter on any graph, what each source is worth, and they are drawn in proportion to that.
// What is left to vary is the sketch's own error, which has light tails.
import type { GroupKey } from '../../query/plan.ts';
import { BLOCK } from '../../traversal/blocks.ts';
import { MIN_REPLICATES, replicateInterval } from '../../traversal/interval.ts';
import { combine, relativeError, SAMPLED, settle, type Answer } from '../answer.ts';
import { answerFrom, type Goal } from './goal.ts';
import { groupingOf, largestGroups } from './groups.ts';
import { byVertex, totalOf, type Problem } from './problem.ts';
import type { Session } from './session.ts';

/** Refining turns to the exact count at this error. */
const REFINED = 0.001;

export function sampleChain(session: Session, problem: Problem, key: GroupKey | null, goal: Goal): Answer {
  const { walker, random } = session;
  const { vectors, heap } = walker;
  const lower = totalOf(session, problem, session.leap({ kind: 'lower' }));
  const upper = totalOf(session, problem, session.leap({ kind: 'upper' }));
  const groupsFor = key && groupEstimator(session, problem, key);
  const sketch = session.leap({ kind: 'sketch', passes: 1, random });
  const rough = vectors.sum(
    vectors.multiply(problem.start, walker.walk(problem.parts, problem.end, true, sketch)),
  );
  const certain = answerFrom(settle({ estimate: rough, lower, upper }), { method: 'SAMPLE' });

  const replicates: number[] = [];
  const sample = session.leap({ kind: 'sample', random });
  const target = goal.kind === 'REFINE' ? REFINED : goal.maxError;
  const isTight = relativeError(certain) <= target;
  let answer: Answer;
  do {
    replicates.push(heap.scope(() => totalOf(session, problem, sample)));
    const interval = replicateInterval(replicates, BLOCK);
    const count =
      isTight || replicates.length < MIN_REPLICATES
        ? settle({ ...interval, lower, upper })
        : settle(interval, SAMPLED);
    const notes = [
      `Closures were sampled from ${(replicates.length * BLOCK).toLocaleString('en')} starting points, drawn by how much each reaches.`,
    ];
    answer = combine(certain, answerFrom(count, { method: 'SAMPLE', notes }));
    if (groupsFor) answer = { ...answer, ...groupsFor(answer.count) };
    goal.report(answer);
  } while (!isTight && relativeError(answer) > target);
  return answer;
}

/** Groups get guaranteed bounds, and a sketched share of the total: a small group meets too few draws for an interval. */
function groupEstimator(
  session: Session,
  problem: Problem,
  key: GroupKey,
): (total: number) => Pick<Answer, 'groups' | 'warnings'> {
  const { walker, random } = session;
  const upper = byVertex(session, problem, session.leap({ kind: 'upper' }));
  const grouping = groupingOf(walker, key, upper);
  const uppers = grouping.sums(upper);
  const lowers = grouping.sums(byVertex(session, problem, session.leap({ kind: 'lower' })));
  const sketched = byVertex(session, problem, session.leap({ kind: 'sketch', passes: 4, random }));
  const [shares, whole] = [grouping.sums(sketched), walker.vectors.sum(sketched)];
  return (total) =>
    largestGroups(
      grouping,
      shares.map((share) => (share * total) / whole),
      lowers,
      uppers,
    );
}

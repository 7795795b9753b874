import { hasRepeat, nodesOf } from '../../query/path.ts';
import type { GroupKey, Plan } from '../../query/plan.ts';
import type { Leap } from '../../traversal/walker.ts';
import { point, settle, type Answer } from '../answer.ts';
import { withCondition } from '../group-keys.ts';
import { answerFrom, patience, type Goal } from './goal.ts';
import { groupingOf, largestGroups } from './groups.ts';
import { guessClosure } from './guess.ts';
import { byVertex, oriented, problemOf, totalOf, trimmed, verticesAt, type Problem } from './problem.ts';
import { sampleChain } from './sample.ts';
import { TooSlow, type Session } from './session.ts';

/** A closure is condensed at least this fast, whatever its shape. */
const EDGES_PER_MS = 3000;

/** Counts a chain whose ends are free to differ. */
export function countOpenChain(session: Session, given: Plan, goal: Goal): Answer {
  const plan = oriented(given);
  const { distinct, group } = plan;
  if (group && distinct.length > 0 && !distinct.includes(group.cut))
    return countEachGroup(session, plan, group);
  const key = group?.key ?? null;
  let problem = problemOf(session, plan);
  if (goal.kind === 'EXACT' || !problem.parts.some(hasRepeat))
    return countExactly(session, problem, key, session.exactly());

  problem = trimmed(session, problem, false);
  if (goal.kind === 'SAMPLE' && !key) guessIfPressed(session, problem, goal);
  try {
    return countExactly(session, problem, key, session.exactly(patience(session, goal, key !== null)));
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
  }
  const sampled = sampleChain(session, trimmed(session, problem, true), key, goal);
  return goal.kind === 'REFINE' && !sampled.exact
    ? countExactly(session, problem, key, session.exactly())
    : sampled;
}

/** Reports a guess first, if the time may run out before a closure is even condensed. */
function guessIfPressed(session: Session, problem: Problem, goal: Goal): void {
  const [repeat, ...rest] = problem.parts;
  if (repeat?.kind !== 'repeat' || repeat.max !== Infinity || rest.some(hasRepeat)) return;
  const { labels } = session.walker.graph.catalog;
  const used = nodesOf(repeat).flatMap((node) => (node.kind === 'edge' ? node.labels : []));
  if (used.reduce((sum, label) => sum + labels[label].count, 0) < EDGES_PER_MS * session.remainingMs) return;
  const estimate = session.walker.heap.scope(() => {
    const { start, end } = trimmed(session, problem, true);
    return guessClosure(session, start, repeat, end);
  });
  if (estimate === null) return;
  const notes = [
    'The closure was too large to count in the time, so the estimate is a guess from short searches.',
  ];
  goal.report(answerFrom(settle({ estimate, lower: 0, upper: Infinity }), { method: 'SAMPLE', notes }));
}

function countExactly(session: Session, problem: Problem, key: GroupKey | null, leap: Leap): Answer {
  if (!key) return answerFrom(settle(point(totalOf(session, problem, leap))));
  const counts = byVertex(session, problem, leap);
  const grouping = groupingOf(session.walker, key, counts);
  return answerFrom(
    settle(point(session.walker.vectors.sum(counts))),
    largestGroups(grouping, grouping.sums(counts)),
  );
}

/** Distinct vertices do not add up over the vertices of a group elsewhere in the chain, so each group is a query. */
function countEachGroup(session: Session, plan: Plan, { cut, key }: NonNullable<Plan['group']>): Answer {
  const exactly = (query: Plan): number =>
    session.apart((own) => totalOf(own, problemOf(own, oriented(query)), own.exactly()));
  const present = verticesAt(session, plan.parts, cut);
  const grouping = groupingOf(session.walker, key, present);
  const counts = grouping.sums(present).map((vertices, group) => {
    return vertices > 0 ? exactly(withCondition(plan, cut, grouping.keyed(group).condition)) : 0;
  });
  return answerFrom(settle(point(exactly({ ...plan, group: null }))), largestGroups(grouping, counts));
}

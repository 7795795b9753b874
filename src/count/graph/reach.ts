import type { Path } from '../../query/plan.ts';
import { ONES } from '../../traversal/vector.ts';
import type { Leap } from '../../traversal/walker.ts';
import { point, settle, type Count } from '../answer.ts';
import { patience } from './goal.ts';
import { byVertex } from './problem.ts';
import { TooSlow, type Session } from './session.ts';

/** The matches that start at each of many vertices, in one traversal: exact if there is time, else bounded. */
export function countReach(session: Session, parts: Path[], vertices: number[]): Count[] {
  const { vectors, heap } = session.walker;
  const problem = { start: vectors.at(vertices), parts, end: ONES, cut: 0 };
  const ids = heap.adopt(Int32Array.from(vertices));
  const measure = (leap: Leap): Float64Array => vectors.valuesAt(byVertex(session, problem, leap), ids);
  try {
    const goOn = patience(session, { kind: 'SAMPLE', maxError: 0, report: () => {} }, true);
    return Array.from(measure(session.exactly(goOn)), (count) => settle(point(count)));
  } catch (error) {
    if (!(error instanceof TooSlow)) throw error;
  }
  const lower = measure(session.leap({ kind: 'lower' }));
  const upper = measure(session.leap({ kind: 'upper' }));
  const estimates = measure(session.leap({ kind: 'sketch', passes: 4, random: session.random }));
  return Array.from(estimates, (estimate, i) => settle({ estimate, lower: lower[i], upper: upper[i] }));
}

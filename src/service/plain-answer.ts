import type { Answer, Count, GroupValue } from '../count/answer.ts';

interface PlainAnswer extends Omit<Answer, 'notes' | 'groups'> {
  elapsedMs: number;
  groups: (Count & { key: string | null; value: GroupValue })[] | null;
}

/** An answer with just the fields that `CountEstimate` has in the API. */
export function plainAnswer(answer: Answer, elapsedMs: number): PlainAnswer {
  const { count, exact, lower, upper, confidence, method, warnings } = answer;
  const groups = answer.groups?.map(({ key, ...rest }) => ({
    key: key === null ? null : String(key),
    value: key,
    ...rest,
  }));
  return { count, exact, lower, upper, confidence, method, elapsedMs, warnings, groups: groups ?? null };
}

import { QUERY_LIMITS } from './limits.ts';
import { nodesOf } from './path.ts';
import { queryError } from './query-error.ts';
import { tooDeep } from './scanner.ts';
import type { PathSyntax } from './syntax.ts';

/** Refuses a path that is too large once its macros and counted repeats are written out. */
export function checkSteps(text: string, parts: PathSyntax[]): void {
  const total = (paths: PathSyntax[], depth: number): number =>
    paths.reduce((sum, path) => sum + steps(path, depth), 0);
  const steps = (path: PathSyntax, depth: number): number => {
    if (path.kind !== 'repeat') return 'parts' in path ? Math.max(1, total(path.parts, depth)) : 1;
    if (depth > QUERY_LIMITS.depth) throw tooDeep(text, 0);
    return Math.max(1, path.max === Infinity ? path.min : path.max) * steps(path.path, depth + 1);
  };
  if (total(parts, 0) > QUERY_LIMITS.steps) {
    const problem = `The query is too long: written out, it has more than ${QUERY_LIMITS.steps} steps`;
    throw queryError('LIMIT_EXCEEDED', text, 0, problem, 'Use + or * in place of a large {m,n}.');
  }
  const wildcards = parts.flatMap(nodesOf).filter((node) => node.kind === 'edge' && node.labels.negated);
  if (wildcards.length > QUERY_LIMITS.wildcards) {
    const problem = `The query is too long: more than ${QUERY_LIMITS.wildcards} of its steps match any label`;
    throw queryError('LIMIT_EXCEEDED', text, 0, problem, 'Name the labels of some steps.');
  }
}

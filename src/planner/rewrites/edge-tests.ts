// Moves a test on an edge into the path that binds the edge, where the kernels apply it as they go.
import { alternativesOf, choice } from '../../query/path.ts';
import type { Condition, Path } from '../../query/tree.ts';
import { without, type Factor } from '../factor.ts';

export function bothOf(a: Condition | null, b: Condition | null): Condition | null {
  if (a?.kind === 'loop' && b?.kind === 'loop' && a.negated === b.negated) return a;
  return a && b
    ? { kind: 'all', parts: [a, b].flatMap((part) => (part.kind === 'all' ? part.parts : [part])) }
    : (a ?? b);
}

function filtered(path: Path, condition: Condition): Path {
  return choice(
    alternativesOf(path).map((edge) =>
      edge.kind === 'edge' ? { ...edge, filter: bothOf(edge.filter, condition) } : edge,
    ),
  );
}

export function pushEdgeTests(factors: Factor[]): Factor[] | null {
  for (const test of factors) {
    if (test.kind !== 'test') continue;
    const atom = factors.find((factor) => factor.kind === 'atom' && factor.edge === test.variable);
    if (atom?.kind === 'atom')
      return without(
        factors.with(factors.indexOf(atom), { ...atom, path: filtered(atom.path, test.condition) }),
        test,
      );
  }
  return null;
}

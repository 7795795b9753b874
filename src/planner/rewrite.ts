// Runs the rewrites, each a pure function from factors to factors that have the same count, until none applies.
import type { PlanContext } from './context.ts';
import type { Factor } from './factor.ts';
import { dropImpossibleClashes } from './rewrites/differences.ts';
import { pushEdgeTests } from './rewrites/edge-tests.ts';
import { mergeVariables } from './rewrites/merge.ts';
import { dropUnread } from './rewrites/prune.ts';
import { mergeSameEdges } from './rewrites/same-edges.ts';
import { usedOutside, type Scope } from './rewrites/scope.ts';
import { rewriteWalks } from './rewrites/walks.ts';
import { unionOf } from './union.ts';
import { copyOf } from './variables.ts';

/** Earlier ones come first: walks are rewritten only once it is known what reads them. */
const REWRITES = [
  pushEdgeTests,
  dropImpossibleClashes,
  dropUnread,
  mergeVariables,
  mergeSameEdges,
  rewriteWalks,
];

export function rewrite(given: Factor[], scope: Scope, context: PlanContext): Factor[] {
  let factors = given;
  for (let index = 0; index < REWRITES.length;) {
    if (index === 0 && factors.length > 32) context.tick();
    const next = REWRITES[index](factors, scope, context);
    index = next ? 0 : index + 1;
    factors = next ?? factors;
  }
  return factors.map((factor) => rewriteInside(factor, factors, scope, context));
}

function rewriteInside(factor: Factor, all: Factor[], scope: Scope, context: PlanContext): Factor {
  const inside = (factors: Factor[], reads: number[], binds: number[], isSet: boolean): Factor[] =>
    rewrite(factors, { bound: new Set(reads), needed: new Set(binds), isSet }, context);
  switch (factor.kind) {
    case 'nested':
      return { ...factor, factors: inside(factor.factors, factor.reads, [], factor.clamp !== 'optional') };
    case 'optional': {
      const { factors, reads } = factor;
      const unmatched: Factor = {
        kind: 'nested',
        clamp: 'absent',
        factors: copyOf(factors, reads, context),
        reads,
      };
      const union = unionOf([factors, [unmatched]], new Set(reads));
      return rewriteInside(union, all.with(all.indexOf(factor), union), scope, context);
    }
    case 'union': {
      const binds = factor.binds.filter((variable) => usedOutside(variable, factor, all, scope));
      return {
        ...factor,
        binds,
        branches: factor.branches.map((branch) => inside(branch, factor.reads, binds, scope.isSet)),
      };
    }
    default:
      return factor;
  }
}

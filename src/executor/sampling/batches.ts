// The two ways to draw the vertices of a replicate: by importance, or for DISTINCT, all those that have some values.
import { isDeepStrictEqual } from 'node:util';
import { bindsOf, vertexVariablesOf, type Factor } from '../../planner/factor.ts';
import { partsOfWeight, productOf } from '../../planner/plan.ts';
import { rewrite } from '../../planner/rewrite.ts';
import { readsIn } from '../../planner/variables.ts';
import type { Expression, Variable } from '../../query/tree.ts';
import { ONES } from '../../traversal/vector.ts';
import { identityOf, type Identity } from '../../values/value.ts';
import type { Execution } from '../execution.ts';
import { checkRowCount } from '../limits.ts';
import { Weigher } from '../weights.ts';
import { Urn } from './draws.ts';
import { weighRoots, type Roots } from './importance.ts';
import { isLinear, type Batches } from './replicates.ts';
import { asSearch, isHard } from './spine.ts';

const NONE: ReadonlySet<Variable> = new Set();
const SLICES = 16_384;
/** A slice with so many times the usual share of the matches is counted for certain. */
const HEAVY = 8;

/** The vertices that a variable may take. */
export function rootsAt(execution: Execution, factors: Factor[], root: Variable): Roots {
  const { planner } = execution;
  const scope = { bound: NONE, needed: new Set([root]), isSet: false };
  const parts = partsOfWeight(planner.weightAt(root, rewrite(factors, scope, planner.context)));
  const start = new Weigher(execution).apply(productOf(parts.filter((part) => !isHard(part))), ONES);
  return weighRoots(execution, asSearch(productOf(parts.filter(isHard)), root), start, new Map());
}

export function drawnBy({ random }: Execution, variable: Variable, { ids, shares }: Roots): Batches {
  const urn = new Urn(shares, ids.length, random);
  let draws = 0;
  return {
    variable,
    population: ids.length,
    next(size) {
      // Past a few draws for each root, counting from every one is cheaper.
      if (draws >= 4 * ids.length) return null;
      draws += size;
      const vertices = new Map<number, number>();
      for (let i = 0; i < size; i++) {
        const place = urn.draw();
        vertices.set(ids[place], (vertices.get(ids[place]) ?? 0) + 1 / shares[place] / size);
      }
      return { vertices, scale: 1 };
    },
    addsUp: (aggregate) => isLinear(aggregate) && !aggregate.distinct,
    note: (count) => `The groups were sampled from ${count.toLocaleString('en')} starting vertices.`,
  };
}

/**
 * Deals the values of one expression into slices at random, each with all the vertices that have it. No two slices
 * share a value, so their different rows add up (Gibbons, 2001). Null if no expression reads just one vertex.
 */
export function slicesBy(execution: Execution, factors: Factor[], expressions: Expression[]): Batches | null {
  const { graph, random, tick } = execution;
  const [bound, solid] = [new Set(factors.flatMap(bindsOf)), vertexVariablesOf(factors)];
  const choices = expressions.flatMap((expression) => {
    const [variable, ...others] = readsIn([expression], bound);
    return others.length === 0 && solid.has(variable) ? [{ expression, variable }] : [];
  });
  // A vertex itself has the most values, and so the most even slices.
  const choice = choices.find(({ expression }) => expression.kind === 'variable') ?? choices.at(0);
  if (!choice) return null;
  const { expression, variable } = choice;
  const { ids, shares } = rootsAt(execution, factors, variable);
  const row = execution.newRow();
  const evaluate = execution.compile(expression, row, [variable]);
  const dealt = new Map<Identity, number>();
  const slices = Array.from({ length: SLICES }, (): number[] => []);
  const weights = new Float64Array(SLICES);
  const anySlice = (): number => Math.floor(random() * SLICES);
  const sliceOf = (identity: Identity): number => {
    if (!dealt.has(identity)) checkRowCount(dealt.set(identity, anySlice()).size);
    return dealt.get(identity) ?? 0;
  };
  ids.forEach((vertex, index) => {
    if (index % 1024 === 0) tick();
    row.ids[variable] = vertex;
    const slice = expression.kind === 'variable' ? anySlice() : sliceOf(identityOf(evaluate(), graph));
    slices[slice].push(vertex);
    weights[slice] += shares[index];
  });
  // A slice with a hub would seldom be drawn, and the others would say nothing of it.
  const heavy = HEAVY / slices.filter(({ length }) => length > 0).length;
  const certain = slices.flatMap((vertices, slice) => (weights[slice] > heavy ? vertices.splice(0) : []));
  let taken = 0;
  return {
    variable,
    population: SLICES,
    certain: new Map(certain.map((vertex) => [vertex, 1])),
    next: (size) =>
      taken + size > SLICES / 2
        ? null
        : {
            vertices: new Map(
              slices
                .slice(taken, (taken += size))
                .flat()
                .map((vertex) => [vertex, 1]),
            ),
            scale: SLICES / size,
          },
    addsUp: (aggregate) =>
      isLinear(aggregate) &&
      (!aggregate.distinct || aggregate.args.some((arg) => isDeepStrictEqual(arg, expression))),
    note: (count) =>
      `The different values were sampled from ${count.toLocaleString('en')} of ${SLICES.toLocaleString('en')} random slices of them.`,
  };
}

// A query made ready for one summary. The service reuses its queries, so this is done once for each.
import type { Answer } from '../answer/answer.ts';
import type { Catalog } from '../graph/catalog.ts';
import { planContext, type PlanContext } from '../planner/context.ts';
import { countedBy, type Counted } from '../planner/count.ts';
import { Planner } from '../planner/fold.ts';
import { aggregates } from '../query/aggregates.ts';
import { selectFrom } from '../query/nodes.ts';
import { isNullable, nodesOf } from '../query/path.ts';
import type { Aggregate, Path, Query, Variable } from '../query/tree.ts';
import type { SummaryData } from '../summary/data.ts';
import { sumOf } from './arithmetic.ts';
import { blindSpots, usesSample } from './caveats.ts';
import { checkDeadline } from './deadline.ts';
import { componentsOf, pathsIn, type Join } from './join.ts';
import { Relaxer } from './relax.ts';
import { Statistics } from './statistics.ts';

export class Question {
  readonly statistics: Statistics;
  readonly joins: Join[];
  readonly offset: number;
  readonly limit: number;
  readonly hasTable: boolean;
  readonly usesSample: boolean;
  /** Warnings, for an answer that is not exact. */
  readonly blindSpots: string[];
  readonly #context: PlanContext;
  readonly #counted: Counted;
  readonly #query: Query;
  readonly #variants = new Map<string, Query>();
  #plan: Answer['plan'] = null;

  constructor(data: SummaryData, query: Query) {
    const read = (query.onTerms && data.terms) || data;
    this.#query = query;
    const isAcyclic = (step: Path): boolean => hasNoCycle(Statistics.of(read), step);
    const context = (this.#context = planContext(read.catalog, query.variables, {
      target: 'summary',
      isAcyclic,
    }));
    const { factors, offset, limit } = (this.#counted = countedBy(query, context));
    [this.offset, this.limit] = [offset, limit];
    const joins = new Relaxer(context, null).joins(factors);
    // The graph's own summary is the smaller, and only its cells lie in the user's hypernodes.
    const isPlain = read === data || !meetsLiterals(joins, data.catalog);
    const { vWeights } = data.hypernodes;
    const shareOf = (hypernodes: number[]): number =>
      sumOf(hypernodes.map((id) => vWeights[id])) / data.catalog.vertexCount;
    this.statistics = Statistics.of(isPlain ? data : read);
    this.joins = isPlain ? joins : new Relaxer(context, shareOf).joins(factors);
    this.hasTable = aggregates(query.select);
    const paths = pathsIn(this.joins);
    this.usesSample = this.statistics.sampled.size > 0 && usesSample(this.statistics, paths);
    this.blindSpots = blindSpots(this.statistics, paths);
  }

  /** A query made from this one, remembered under a name so that it too is planned once. */
  variant(name: string, make: () => Query): Query {
    const query = this.#variants.get(name) ?? make();
    this.#variants.set(name, query);
    return query;
  }

  /** The query whose count is another of this one's COUNTs. */
  counting(aggregate: Aggregate): Query {
    const grouping = { keys: [], aggregates: [aggregate], having: null };
    const select = selectFrom(this.#query.select.pattern, { grouping });
    return this.variant(`count ${aggregate.variable}`, () => ({ ...this.#query, select }));
  }

  get plan(): Answer['plan'] {
    const { factors, isSet } = this.#counted;
    return (this.#plan ??= {
      total: new Planner(this.#context).total(factors, isSet),
      variables: this.#context.variables,
    });
  }
}

const known = new WeakMap<SummaryData, WeakMap<Query, Question>>();

export function questionOf(data: SummaryData, query: Query): Question {
  let questions = known.get(data);
  if (!questions) known.set(data, (questions = new WeakMap()));
  let question = questions.get(query);
  if (question) return question;
  checkDeadline();
  questions.set(query, (question = new Question(data, query)));
  return question;
}

/** False only if no match has a literal at any vertex: no label leads to one, and each part has an edge or a region. */
function meetsLiterals(joins: Join[], { labels }: Catalog): boolean {
  const isFree = (join: Join, held: Variable[]): boolean =>
    componentsOf(join).some(
      ({ vertices, links }) =>
        links.every(({ path }) => isNullable(path, true)) &&
        !vertices.some((vertex) => held.includes(vertex) || join.tests.get(vertex)?.kind === 'region'),
    ) ||
    [...join.pendants, ...join.residues].some((part) =>
      'of' in part
        ? part.of.some((inner) => isFree(inner, part.inner))
        : 'rows' in part && part.rows.joins.some((inner) => isFree(inner, [])),
    );
  const nodes = pathsIn(joins).flatMap(nodesOf);
  return (
    nodes.some((node) => node.kind === 'edge' && node.labels.some((label) => label >= labels.length)) ||
    joins.some((join) => isFree(join, []))
  );
}

function hasNoCycle(statistics: Statistics, step: Path): boolean {
  if (step.kind !== 'edge' || step.labels.length > 1) return false;
  return step.labels.every(
    (label) => statistics.covers(label) && statistics.sum(statistics.features.cyclic(label)) === 0,
  );
}

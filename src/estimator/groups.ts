// Shares a total among the groups that the summary knows by name: types, and a property's common values.
import { rankGroups, type Group, type GroupValue } from '../answer/answer.ts';
import { settle, type Count } from '../answer/count.ts';

import { decodeValue } from '../graph/column.ts';
import { passes } from '../query/nodes.ts';
import { inverse } from '../query/path.ts';
import { EVERYTHING } from '../query/ranges.ts';
import type { GroupKey, Query, Variable } from '../query/tree.ts';
import type { Histogram, SummaryData } from '../summary/data.ts';
import { SOURCE } from '../summary/features.ts';
import type { Estimator } from './estimate.ts';
import { sumOf } from './arithmetic.ts';
import { checkDeadline } from './deadline.ts';
import { componentsOf, linksAt, pathFrom, type Join } from './join.ts';
import { questionOf } from './question.ts';
import { MARK } from './relax.ts';
import { verticesPassing, type Passing } from './selectivity.ts';
import type { Statistics } from './statistics.ts';
import { countWindow } from './window.ts';

export interface Groups {
  groups: Group[];
  warnings: string[];
  /** Whether no group is missing. */
  isComplete: boolean;
}

/** Visits each cell that may hold some of a group's vertices, with about how many, and the least and most. */
type Members = (visit: (cell: number, expected: number, least: number, most: number) => void) => void;

/** The groups that one vertex may fall in. */
interface Keys {
  vertex: Variable;
  keys: { key: GroupValue; members: Members }[];
  isComplete: boolean;
}

const MISSING =
  'A summary knows only the commonest values, so some groups are missing. EXACT lists them all.';

/** Null unless the query groups by one key. */
export function estimateGroups(
  data: SummaryData,
  query: Query,
  estimator: Estimator,
  total: Count,
): Groups | null {
  const { select } = query;
  if (select.grouping?.keys.length !== 1) return null;
  if (total.upper === 0 && select.grouping.aggregates.every(({ args }) => args.length === 0))
    return { groups: [], warnings: [], isComplete: true };
  const question = questionOf(data, query);
  const { statistics } = question;
  const known = keysOf(statistics.data, query, select.grouping.keys[0]);
  if (!known) return { groups: [], warnings: [MISSING], isComplete: false };

  const marked = (): Query => ({
    ...query,
    select: { ...select, pattern: [...select.pattern, passes(known.vertex, MARK)] },
  });
  const { joins } = questionOf(data, question.variant('key', marked));
  const matches = estimator.marked(joins);
  const isAlwaysBound = select.pattern.some((clause) =>
    'from' in clause
      ? [clause.from, clause.to].includes(known.vertex)
      : clause.kind === 'vertex' && clause.variable === known.vertex,
  );
  const bound = isAlwaysBound ? total.count : Math.min(total.count, estimator.joins(joins));
  const scale = bound / (sumOf(matches) || 1);
  const { sizes } = statistics.data.cells;
  const star = joins.length === 1 ? starAt(statistics, joins[0]) : null;
  const groups = known.keys.map(({ key, members }) => {
    checkDeadline();
    let [estimate, lower, upper] = [0, 0, 0];
    members((cell, expected, least, most) => {
      estimate += (matches[cell] * expected * scale) / sizes[cell];
      if (!star) return void (upper = total.upper);
      const [sure, possible] = [
        Math.max(0, least + star.passing.lower[cell] - sizes[cell]),
        Math.min(most, star.passing.upper[cell]),
      ];
      lower += !star.counts ? sure : sure === sizes[cell] ? star.counts[cell] : 0;
      upper += !star.counts ? possible : possible > 0 ? star.counts[cell] : 0;
    });
    // Where the vertex is null, so is its key.
    if (key === null && !isAlwaysBound) [estimate, upper] = [estimate + total.count - bound, total.upper];
    return { key, ...settle({ estimate, lower, upper: Math.min(upper, total.upper) }, total.confidence) };
  });
  const ranked = rankGroups(groups.filter(({ upper }) => upper > 0));
  const isComplete = known.isComplete && ranked.warnings.length === 0;
  return {
    groups: ranked.groups ?? [],
    warnings: [...ranked.warnings, ...(known.isComplete ? [] : [MISSING])],
    isComplete,
  };
}

/** If a join is at most two steps out of its marked vertex: its test there, and with any step, its matches by cell. */
function starAt(
  statistics: Statistics,
  join: Join,
): { passing: Passing; counts: Float64Array | null } | null {
  const { marked, links, vertices, tests } = join;
  if (
    marked === null ||
    join.residues.length + join.pendants.length > 0 ||
    links.length > 2 ||
    vertices.length !== links.length + 1
  )
    return null;
  if (
    componentsOf(join).length > 1 ||
    linksAt(links, marked).length < links.length ||
    vertices.some((vertex) => vertex !== marked && tests.has(vertex))
  )
    return null;
  const window = countWindow(
    statistics,
    links.map((link, index) => (index === 0 ? inverse(pathFrom(link, marked)) : pathFrom(link, marked))),
  );
  if (!window || window.lower !== window.upper) return null;
  const [a, b] = links.map((link) => statistics.terms(pathFrom(link, marked), SOURCE) ?? undefined);
  return {
    passing: verticesPassing(statistics.data, tests.get(marked) ?? MARK),
    counts: a ? statistics.byCell(a, b) : null,
  };
}

function keysOf(data: SummaryData, { variables }: Query, { expression, spread }: GroupKey): Keys | null {
  const { catalog, cells } = data;
  const owner =
    expression.kind === 'property' ? expression.of : expression.kind === 'call' ? expression.args[0] : null;
  if (owner?.kind !== 'variable' || variables[owner.variable].sort !== 'vertex') return null;
  const vertex = owner.variable;
  if (expression.kind !== 'property')
    return spread && expression.kind === 'call' && expression.name === 'types'
      ? { vertex, keys: typeKeys(data), isComplete: true }
      : null;

  const columns = expression.columns.vertex;
  // Unless it is spread, a list is one key, which no histogram holds.
  if (
    !spread &&
    (expression.asList ||
      columns.length > 1 ||
      columns.some((column) => catalog.vertexProperties[column].multiple))
  )
    return null;
  let isComplete = true;
  const keys = columns.flatMap((column) => {
    const histogram = cells.properties[column];
    const { kind, multiple } = catalog.vertexProperties[column];
    const singles = [...histogram.lows.keys()].filter(
      (bucket) => histogram.lows[bucket] === histogram.highs[bucket],
    );
    isComplete &&= singles.length === histogram.lows.length;
    return singles.map((bucket) => {
      const value = histogram.lows[bucket];
      const decoded = typeof value === 'string' ? value : decodeValue(kind, null, value);
      return {
        key: decoded instanceof Date ? decoded.toISOString() : decoded,
        members: inBuckets(data, histogram, [bucket], multiple),
      };
    });
  });
  const absent = verticesPassing(data, {
    kind: 'all',
    parts: columns.map((column) => ({ kind: 'absent', column, ranges: [EVERYTHING] })),
  });
  const members: Members = (visit) =>
    absent.upper.forEach(
      (most, cell) => most > 0 && visit(cell, absent.estimate[cell], absent.lower[cell], most),
    );
  return { vertex, keys: [...keys, { key: null, members }], isComplete };
}

/** With `mayRepeat`, one vertex may have made several of a bucket's entries. */
function inBuckets(
  { cells }: SummaryData,
  { offsets, groups, counts }: Histogram,
  buckets: number[],
  mayRepeat: boolean,
): Members {
  return (visit) => {
    const add = (count: number, cell: number): void => {
      const most = Math.min(count, cells.sizes[cell]);
      visit(cell, most, mayRepeat ? 1 : most, most);
    };
    const byCell = new Map<number, number>();
    for (const bucket of buckets) {
      for (let k = offsets[bucket]; k < offsets[bucket + 1]; k++) {
        if (buckets.length === 1) add(counts[k], groups[k]);
        else byCell.set(groups[k], (byCell.get(groups[k]) ?? 0) + counts[k]);
      }
    }
    byCell.forEach(add);
  };
}

/** A group for each type, and one for no type. A vertex with several types is in each of their groups. */
function typeKeys(data: SummaryData): Keys['keys'] {
  const { types, typeSets } = data.catalog;
  const setsOf = types.map((): number[] => []);
  typeSets.forEach((set, id) => set.forEach((type) => setsOf[type].push(id)));
  const members = (sets: number[]): Members => inBuckets(data, data.cells.types, sets, false);
  return [
    ...types.map(({ name }, type) => ({ key: name, members: members(setsOf[type]) })),
    { key: null, members: members([0]) },
  ];
}

// Turns rows and groups into what an answer shows.
import {
  MAX_GROUPS,
  pendingRows,
  rankGroups,
  type Answer,
  type Group,
  type Table,
  type TableRow,
} from '../answer/answer.ts';
import { point, settle } from '../answer/count.ts';
import { firstCountOf } from '../planner/count.ts';
import { variablesIn } from '../planner/variables.ts';
import { read } from '../query/nodes.ts';
import type { Aggregate, Query, Select } from '../query/tree.ts';
import { asJson, type Json } from '../values/json.ts';
import type { Value } from '../values/value.ts';
import type { Execution } from './execution.ts';
import type { PageRow } from './page.ts';
import type { CellBounds } from './sampling/groups.ts';
import { groupProjector, prepareSelect, type Grouped } from './select.ts';

/** Groups whose cells may be estimates. With `isPartial`, there may be other groups too. */
export interface Cells extends Grouped {
  boundsOf?(aggregate: Aggregate, group: number): CellBounds | null;
  isPartial?: boolean;
  /** Whether they are from an even sample, where a null with no bounds stands for a value that is not known. */
  isEven?: boolean;
}

export class TableBuilder {
  /** The query's own, with a count of each group's matches if it has none, and in that order if it has no other. */
  readonly select: Select;
  readonly count: Aggregate | undefined;
  readonly #execution: Execution;
  readonly #query: Query;
  readonly #maxRows: number;

  constructor(execution: Execution, query: Query, maxRows: number) {
    const { grouping, order, limit } = query.select;
    this.#execution = execution;
    this.#query = query;
    this.#maxRows = maxRows;
    this.select = { ...query.select, limit: Math.min(limit, maxRows + 1) };
    this.count = firstCountOf(query.select);
    if (!grouping || grouping.keys.length === 0) return;
    if (!this.count && grouping.keys.length === 1) {
      const variable = execution.planner.context.variables.push({ name: '', sort: 'value' }) - 1;
      this.count = { variable, name: 'count', args: [], distinct: false };
      this.select.grouping = { ...grouping, aggregates: [...grouping.aggregates, this.count] };
    }
    if (order.length === 0 && this.count)
      this.select.order = [{ expression: read(this.count.variable), descending: true, nullsFirst: false }];
  }

  /** What stands for the table and the groups until there has been time for them. */
  get pending(): Pick<Answer, 'table' | 'groups' | 'warnings'> {
    return pendingRows(this.select);
  }

  /** For a query that aggregates only further in. */
  ofRows(): Table {
    return this.#table(prepareSelect(this.#execution, this.select, null)(), null);
  }

  ofGroups(cells: Cells): Pick<Answer, 'table' | 'groups' | 'warnings'> {
    const table = this.#execution.scope(() =>
      this.#table(groupProjector(this.#execution, this.select, null)(cells), cells),
    );
    const { count } = this;
    if (this.select.grouping?.keys.length !== 1 || !count) return { table, groups: null, warnings: [] };
    const { size } = cells.groups;
    const counts = Float64Array.from({ length: size }, (_, group) => Number(cells.valueOf(count, group)));
    const least = size > MAX_GROUPS ? counts.toSorted()[size - MAX_GROUPS] : 0;
    const [above, level]: number[][] = [[], []];
    counts.forEach((value, group) =>
      value > least ? above.push(group) : value === least && level.length < MAX_GROUPS && level.push(group),
    );
    const groups = [...above, ...level].map((group): Group => {
      const key = this.#json(cells.groups.keyOf(group, 0));
      const bounds = cells.boundsOf
        ? (cells.boundsOf(count, group) ?? { estimate: 1, lower: 0, upper: Infinity, confidence: 1 })
        : null;
      return {
        key: typeof key === 'object' && key !== null ? JSON.stringify(key) : key,
        ...settle(bounds ?? point(counts[group]), bounds?.confidence),
      };
    });
    return { table, ...rankGroups(groups, size) };
  }

  #json(value: Value): Json {
    return asJson(value, this.#execution.graph, this.#query.language === 'SPARQL');
  }

  #table(page: PageRow[], cells: Cells | null): Table {
    const rows: TableRow[] = [];
    for (const entry of page) {
      if (rows.length % 1024 === 1023) this.#execution.tick();
      const row = this.#row(entry, cells);
      for (let copy = 0; copy < entry.weight && rows.length <= this.#maxRows; copy++) rows.push(row);
    }
    const isCut = rows.length > this.#maxRows;
    const { having = null, keys = [] } = this.select.grouping ?? {};
    const isEstimated = cells?.boundsOf !== undefined;
    return {
      columns: this.select.columns.map(({ name }) => name),
      rows: rows.slice(0, this.#maxRows),
      exact: !isEstimated && rows.every(({ exact }) => exact),
      truncated:
        isCut ||
        (isEstimated &&
          rows.length < this.select.limit &&
          (having !== null || (keys.length > 0 && !!cells.isPartial))),
    };
  }

  #row({ values, origin }: PageRow, cells: Cells | null): TableRow {
    const { aggregates = [] } = this.select.grouping ?? {};
    const row: TableRow = {
      values: values.map((value) => this.#json(value)),
      exact: true,
      lower: [],
      upper: [],
      confidence: 1,
    };
    const bounds = new Map(
      aggregates.map((aggregate) => [aggregate.variable, cells?.boundsOf?.(aggregate, origin) ?? null]),
    );
    if (cells?.boundsOf)
      row.exact = [...bounds.values()].every(
        (cell) => cell && cell.lower === cell.upper && cell.confidence === 1,
      );
    const unknown = cells?.isEven
      ? aggregates.filter((one) => !bounds.get(one.variable) && cells.valueOf(one, origin) === null)
      : [];
    for (const [index, { expression }] of this.select.columns.entries()) {
      if (unknown.some(({ variable }) => variablesIn([expression]).has(variable))) row.values[index] = null;
      const value = row.values[index];
      // Cypher's sum is 0 where SQL's is null.
      const bare = expression.kind === 'coalesce' ? expression.args[0] : expression;
      const aggregate =
        bare.kind === 'variable' ? aggregates.find(({ variable }) => variable === bare.variable) : undefined;
      const known =
        aggregate && typeof value === 'number'
          ? cells?.boundsOf
            ? bounds.get(aggregate.variable)
            : { ...point(value), confidence: 1 }
          : null;
      const isRounded =
        typeof value === 'number' &&
        (!aggregate || ['count', 'sum'].includes(aggregate.name)) &&
        Math.abs(value) > Number.MAX_SAFE_INTEGER;
      const cell =
        known && aggregate?.name === 'count' ? settle(known, known.confidence) : isRounded ? null : known;
      row.lower.push(cell && Number.isFinite(cell.lower) ? cell.lower : null);
      row.upper.push(cell && cell.upper < Number.MAX_VALUE ? cell.upper : null);
      row.confidence = Math.min(row.confidence, cell?.confidence ?? 1);
      row.exact &&= !isRounded;
    }
    return row;
  }
}

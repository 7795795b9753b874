import { DuckDBInstance } from '@duckdb/node-api';
import type { Query, Step } from '../queries.ts';
import type { OpenEngine } from './engine.ts';
import { foldedJoin, plainJoin } from './joins.ts';

interface PlanNode {
  children: PlanNode[];
  extra_info: Record<string, string | undefined>;
}

function edges({ labels, backward }: Step): string {
  const ends = backward ? 't AS s, s AS t' : 's, t';
  return `(${labels.map((label) => `SELECT ${ends} FROM l${label}`).join(' UNION ALL ')})`;
}

/** The first step's edges, from where matches may start. */
function first({ steps, anchor, filter }: Query): string {
  const from = `SELECT e.s, e.t FROM ${edges(steps[0])} e`;
  if (anchor !== undefined) return `(${from} WHERE e.s = ${anchor})`;
  return filter ? `(${from} JOIN v ON v.id = e.s WHERE v.p${filter.column} >= ${filter.least})` : `(${from})`;
}

/** A query with one row for each match. */
function matches(query: Query): string {
  const [step, next] = query.steps;
  const closure = (seeds: string, by: Step): string =>
    `WITH RECURSIVE r(s, t) AS (${seeds} UNION SELECT r.s, e.t FROM r JOIN ${edges(by)} e ON e.s = r.t)`;
  if (next?.repeat) {
    return `${closure(`SELECT t, t FROM ${first(query)}`, next)} SELECT r.t FROM ${first(query)} f JOIN r ON r.s = f.t`;
  }
  const stay = step.repeat === '?' || step.repeat === '*' ? ' UNION SELECT id, id FROM v' : '';
  if (step.repeat === '?') return `SELECT s, t FROM ${edges(step)}${stay}`;
  if (step.repeat) return `${closure(`SELECT s, t FROM ${edges(step)}`, step)} SELECT s, t FROM r${stay}`;
  const joins = query.steps
    .slice(1)
    .map((one, i) => ` JOIN ${edges(one)} e${i + 1} ON e${i + 1}.s = e${i}.t`);
  return `SELECT e0.s FROM ${first(query)} e0${joins.join('')}`;
}

/** A chain that adds up its matches at each vertex as it goes, and so never lists them. */
function aggregated(query: Query): string {
  const last = query.steps[query.steps.length - 1];
  const before = query.steps
    .slice(1, -1)
    .reduce(
      (so, step) =>
        `(SELECT e.t, sum(c.n)::DOUBLE AS n FROM ${so} c JOIN ${edges(step)} e ON e.s = c.t GROUP BY e.t)`,
      `(SELECT t, count(*)::DOUBLE AS n FROM ${first(query)} GROUP BY t)`,
    );
  return `SELECT coalesce(sum(c.n), 0) FROM ${before} c JOIN ${edges(last)} e ON e.s = c.t`;
}

export const open: OpenEngine = async ({ folder, columns }, threads) => {
  const settings = { memory_limit: '8GB', temp_directory: `${folder}/spill`, max_temp_directory_size: '8GB' };
  const instance = await DuckDBInstance.create(':memory:', {
    threads: String(threads),
    autoinstall_known_extensions: 'false',
    ...settings,
  });
  const connection = await instance.connect();
  const create = (name: string, file: string, types: string[]): Promise<unknown> =>
    connection.run(
      `CREATE TABLE ${name} AS FROM read_csv('${folder}/${file}.csv', header = false, auto_detect = false, columns = {${types}})`,
    );
  await create('v', 'vertices', ['id: INTEGER', ...columns.map((column) => `p${column}: DOUBLE`)]);
  const rowsOf = async (text: string): Promise<unknown[][]> =>
    (await connection.runAndReadAll(text)).getRows();
  return {
    load: (label) => create(`l${label}`, `l${label}`, ['s: INTEGER', 't: INTEGER']),
    wordings(query) {
      if ('atoms' in query) return [foldedJoin(query), plainJoin(query)].filter((text) => text !== null);
      const isChain = query.steps.length > 1 && query.steps.every(({ repeat }) => !repeat);
      return [...(isChain ? [aggregated(query)] : []), `SELECT count(*) FROM (${matches(query)})`];
    },
    async count(text, limitMs) {
      const timer = setTimeout(() => connection.interrupt(), limitMs);
      return Number((await rowsOf(text).finally(() => clearTimeout(timer)))[0][0]);
    },
    async estimate(query) {
      const [[, plan]] = await rowsOf(`EXPLAIN (FORMAT JSON) ${matches(query)}`);
      // An operator that shows no estimate passes on those of its inputs.
      const rows = ({ children, extra_info }: PlanNode): number =>
        Number(extra_info['Estimated Cardinality']) || children.reduce((sum, child) => sum + rows(child), 0);
      return rows((JSON.parse(String(plan)) as PlanNode[])[0]);
    },
  };
};

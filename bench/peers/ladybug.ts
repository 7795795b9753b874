import { Connection, Database, type QueryResult } from '@ladybugdb/core';
import type { Step } from '../queries.ts';
import type { OpenEngine } from './engine.ts';

const MAX_DEPTH = 10_000;

/** SHORTEST gives each pair once, but never joins a vertex to itself: see `omitted` in suites/peers.ts. */
function hop({ labels, backward, repeat }: Step): string {
  const edge = `-[:${labels.map((label) => `l${label}`).join('|')}${repeat ? `* SHORTEST 1..${MAX_DEPTH}` : ''}]-`;
  return backward ? `<${edge}` : `${edge}>`;
}

export const open: OpenEngine = async ({ folder, columns, labels }, threads) => {
  const connection = new Connection(new Database(':memory:', 8 * 2 ** 30), threads);
  const run = async (text: string): Promise<QueryResult> => (await connection.query(text)) as QueryResult;
  const properties = columns.map((column) => `, p${column} DOUBLE`).join('');
  await run(`CALL var_length_extend_max_depth = ${MAX_DEPTH}`);
  await run(`CREATE NODE TABLE V(id INT64 PRIMARY KEY${properties})`);
  await run(`COPY V FROM '${folder}/vertices.csv' (header = false)`);
  for (const label of labels) {
    await run(`CREATE REL TABLE l${label}(FROM V TO V)`);
    await run(`COPY l${label} FROM '${folder}/l${label}.csv' (header = false)`);
  }
  return {
    wordings({ steps, anchor, filter }) {
      const where = filter ? ` WHERE x.p${filter.column} >= ${filter.least}` : '';
      if (anchor === undefined)
        return [`MATCH (x:V)${steps.map(hop).join('(:V)')}(:V)${where} RETURN count(*)`];
      const start = `MATCH (x:V {id: ${anchor}})${hop(steps[0])}(m:V)`;
      return [
        `${start} WITH m MATCH (m)${hop(steps[1])}(:V) RETURN count(*)`,
        `${start}${hop(steps[1])}(:V) RETURN count(*)`,
      ];
    },
    async count(text) {
      const result = await run(text);
      const [row] = await result.getAll();
      result.close();
      return Number(Object.values(row)[0]);
    },
  };
};

import { Connection, Database, type QueryResult } from '@ladybugdb/core';
import { atomText, clashesOf, type Atom, type Pattern, type Step } from '../queries.ts';
import type { OpenEngine } from './engine.ts';

const MAX_DEPTH = 10_000;
const LOAD_MS = 600_000;

/** SHORTEST gives each pair once, but never joins a vertex to itself: see `omitted` in suites/peers.ts. */
function hop({ labels, backward, repeat }: Step): string {
  const edge = `-[:${labels.map((label) => `l${label}`).join('|')}${repeat ? `* SHORTEST 1..${MAX_DEPTH}` : ''}]-`;
  return backward ? `<${edge}` : `${edge}>`;
}

/** Its MATCH lets an edge come twice, and meets a loop twice where there is no arrow. */
function patternText(pattern: Pattern): string {
  const { atoms, optional, absent, different } = pattern;
  const textOf = (atom: Atom, name = ''): string => atomText(atom, `${name}:l${atom.label}`);
  const conditions = [
    ...different.map(([a, b]) => `id(${a}) <> id(${b})`),
    ...clashesOf(pattern).map(([a, b]) => `id(e${a}) <> id(e${b})`),
    ...absent.map((atom) => `NOT EXISTS { MATCH ${textOf(atom)} }`),
  ];
  const where = conditions.length > 0 ? ` WHERE ${conditions.join(' AND ')}` : '';
  const rest = optional.map((atom) => ` OPTIONAL MATCH ${textOf(atom)}`).join('');
  return `MATCH ${atoms.map((atom, i) => textOf(atom, `e${i}`)).join(', ')}${where}${rest} RETURN count(*)`;
}

export const open: OpenEngine = async ({ folder, columns }, threads) => {
  const connection = new Connection(new Database(':memory:', 8 * 2 ** 30), threads);
  const run = async (text: string): Promise<QueryResult> => (await connection.query(text)) as QueryResult;
  const properties = columns.map((column) => `, p${column} DOUBLE`).join('');
  await run(`CALL var_length_extend_max_depth = ${MAX_DEPTH}`);
  await run(`CREATE NODE TABLE V(id INT64 PRIMARY KEY${properties})`);
  await run(`COPY V FROM '${folder}/vertices.csv' (header = false)`);
  return {
    async load(label) {
      connection.setQueryTimeout(LOAD_MS);
      await run(`CREATE REL TABLE l${label}(FROM V TO V)`);
      await run(`COPY l${label} FROM '${folder}/l${label}.csv' (header = false)`);
    },
    wordings(query) {
      if ('atoms' in query) return [patternText(query)];
      const { steps, anchor, filter } = query;
      const where = filter ? ` WHERE x.p${filter.column} >= ${filter.least}` : '';
      if (anchor === undefined)
        return [`MATCH (x:V)${steps.map(hop).join('(:V)')}(:V)${where} RETURN count(*)`];
      const start = `MATCH (x:V {id: ${anchor}})${hop(steps[0])}(m:V)`;
      return [
        `${start} WITH m MATCH (m)${hop(steps[1])}(:V) RETURN count(*)`,
        `${start}${hop(steps[1])}(:V) RETURN count(*)`,
      ];
    },
    async count(text, limitMs) {
      connection.setQueryTimeout(Math.ceil(limitMs));
      const result = await run(text);
      const [row] = await result.getAll();
      result.close();
      return Number(Object.values(row)[0]);
    },
  };
};

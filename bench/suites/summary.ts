// Summarising a whole graph, every closure included, beside DuckDB counting those closures.
import { buildSummary } from '../../dist/summary/build.js';
import { load, type Setting } from '../datasets.ts';
import { count, startPool } from '../grasp.ts';
import { repeated } from '../measure.ts';
import { Peer, writePeerData } from '../peers/peer.ts';
import { queryText, step } from '../queries.ts';
import { duration, times, type Findings } from '../report.ts';

export async function run({ graphs: [dataset], limitMs, scratch }: Setting): Promise<Findings> {
  const graph = await load(dataset);
  const { value: built, ms } = await repeated(() => buildSummary(graph), 1000);
  const queries = graph.catalog.labels.map((_, label) => ({ steps: [step([label], '+')] }));
  const [duckdb, pool] = [new Peer('DuckDB', writePeerData(graph, queries, scratch)), await startPool(1)];
  let [peerMs, atLeast] = [0, ''];
  for (const query of queries) {
    const { value, ms } = await duckdb.count(query, 3 * limitMs);
    const ours = await count(pool, graph, queryText(query, graph), 'SUMMARY', built.summary);
    if (value === undefined) atLeast = '> ';
    else if (ours.exact && value !== ours.count)
      throw new Error(`DuckDB counts ${value}, and the summary ${ours.count}.`);
    peerMs += ms;
  }
  await Promise.all([duckdb.close(), pool.close()]);
  const work = `Summarising ${dataset.name}, beside DuckDB counting its ${queries.length} closures`;
  const measured = `${atLeast}${times(peerMs / ms)} (${duration(ms)} and ${atLeast}${duration(peerMs)})`;
  return { targets: [{ work, target: '100×', measured, isMet: peerMs / ms >= 100 }] };
}

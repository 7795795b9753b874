// Where one machine ends: a generated graph of 20 times the large one.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateGraph } from '../../dist/generate/generate.js';
import { Connection, countIn, countRequest } from '../connection.ts';
import type { Setting } from '../datasets.ts';
import { command, serve } from '../grasp.ts';
import { timed } from '../measure.ts';
import { duration, megabytes, table, whole, type Findings } from '../report.ts';

const QUERIES = [
  'knows/knows',
  'replyOf+',
  'knows+',
  'MATCH (a)-[e:worksAt]->(b) WHERE e.since >= 2020 AND a.age < 30 RETURN count(*)',
];

/** Each is asked twice: the first count brings in what it reads. */
async function countAll(dataDir: string): Promise<{ startMs: number; rows: string[][] }> {
  const server = await serve(['--data-dir', dataDir, '--max-time-ms', '600000']);
  const connection = new Connection(server.port);
  const rows = [];
  for (const query of QUERIES) {
    const ask = (): Promise<string> => connection.post(countRequest(query, 'EXACT'));
    const [first, again] = [await timed(ask), await timed(ask)];
    const answer = countIn(first.value);
    if (answer?.count !== countIn(again.value)?.count) throw new Error(`Two counts of ${query} differ.`);
    rows.push([
      `\`${query}\``,
      answer ? whole(answer.count) : 'Refused',
      duration(first.ms),
      duration(again.ms),
    ]);
  }
  connection.close();
  await server.stop();
  return { startMs: server.startMs, rows };
}

export async function run({ edges, scratch }: Setting): Promise<Findings> {
  const [size, folder, dataDir] = [20 * edges, join(scratch, 'files'), join(scratch, 'stored')];
  const { vertexCount } = await generateGraph({ kind: 'social', edges: size, seed: 1, folder });
  const { ms, peakBytes, error } = await command(['import', folder, '--data-dir', dataDir]);
  if (error) throw new Error(error);
  rmSync(folder, { recursive: true });
  const { startMs, rows } = await countAll(dataDir);
  rmSync(dataDir, { recursive: true });
  const sizes = table(
    ['Edges', 'Vertices', 'Import', 'Peak memory', 'Restart'],
    [[whole(size), whole(vertexCount), duration(ms), megabytes(peakBytes), duration(startMs)]],
  );
  return {
    tables: { ceiling: `${sizes}\n\n${table(['Query', 'Exact count', 'First time', 'Again'], rows)}` },
  };
}

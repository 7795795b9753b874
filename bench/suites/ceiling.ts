// Where one machine ends: generated graphs of 5 and 10 times the large one.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateGraph } from '../../dist/generate/generate.js';
import { Connection, countIn, countRequest } from '../connection.ts';
import type { Setting } from '../datasets.ts';
import { command, serve } from '../grasp.ts';
import { timed } from '../measure.ts';
import { duration, megabytes, table, whole, type Findings } from '../report.ts';

const QUERY = 'knows+';

async function tryCounting(dataDir: string): Promise<string> {
  const server = await serve(['--data-dir', dataDir]);
  const connection = new Connection(server.port);
  const { value, ms } = await timed(() => connection.post(countRequest(QUERY, 'EXACT')));
  const fromSummary = countIn(await connection.post(countRequest(QUERY, 'SUMMARY')));
  connection.close();
  await server.stop();
  const answer = countIn(value);
  if (answer && fromSummary?.exact && fromSummary.count !== answer.count)
    throw new Error('SUMMARY and EXACT differ.');
  return `Restarts in ${duration(server.startMs)}; \`${QUERY}\` by \`EXACT\` ${answer ? 'takes' : 'fails after'} ${duration(ms)}`;
}

export async function run({ edges, scratch }: Setting): Promise<Findings> {
  const rows = [];
  for (const size of [5 * edges, 10 * edges]) {
    const [folder, dataDir] = [join(scratch, 'files'), join(scratch, 'stored')];
    const { vertexCount } = await generateGraph({ kind: 'social', edges: size, seed: 1, folder });
    const { ms, peakBytes, error } = await command(['import', folder, '--data-dir', dataDir]);
    const outcome = error
      ? `Refused: ${error.replace(/^.*[\\/]/, '').replaceAll('\n', ' ')}`
      : await tryCounting(dataDir);
    rows.push([whole(size), whole(vertexCount), duration(ms), megabytes(peakBytes), outcome]);
    console.error(rows[rows.length - 1].join('  '));
    for (const path of [folder, dataDir]) rmSync(path, { recursive: true, force: true });
  }
  return {
    tables: { ceiling: table(['Edges', 'Vertices', 'Import and summarise', 'Peak memory', 'Outcome'], rows) },
  };
}

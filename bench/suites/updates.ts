// A change to 0.1% of the large graph's edges, beside importing it. Both go to one server through POST /import.
import { createReadStream, openAsBlob } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { Connection, countIn, countRequest } from '../connection.ts';
import { generated, type Setting } from '../datasets.ts';
import { serve } from '../grasp.ts';
import { quantile, timed } from '../measure.ts';
import { duration, percent, table, whole, type Findings } from '../report.ts';

const ROUNDS = 2;
/** Of so many edges, one is removed and one added: 0.1% in all. */
const STRIDE = 2000;

/** The files of one update, by side and name. */
type Change = [side: 'remove' | 'add', name: string, text: string][];

/** Removes these rows and adds as many, of which a tenth lead to new vertices. */
function replacing(header: string, rows: string[], tag: string): { change: Change; newKeys: string[] } {
  const newKeys: string[] = [];
  const added = rows.map((row, index) => {
    const [source, target, ...rest] = row.split(',');
    if (index % 10 === 0) newKeys.push(`new-${tag}-${index}`);
    return [source, index % 10 === 0 ? newKeys.at(-1) : target, ...rest].join(',');
  });
  const fileOf = (lines: string[]): string => `${[header, ...lines].join('\n')}\n`;
  return {
    change: [
      ['remove', 'gone.csv', fileOf(rows)],
      ['add', 'new.csv', fileOf(added)],
    ],
    newKeys,
  };
}

/** `count` changes of each kind: to rows from all over the file, and to `follows` with the people that it gains. */
async function changesTo(
  path: string,
  edges: number,
  count: number,
): Promise<Record<'spread' | 'follows', Change[]>> {
  const spread = Array.from({ length: count }, (): string[] => []);
  const follows: string[] = [];
  let [header, row] = ['', 0];
  for await (const line of createInterface({ input: createReadStream(path) })) {
    if (!header) header = line;
    else if (row++ % STRIDE < count) spread[(row - 1) % STRIDE].push(line);
    else if (line.includes(',follows,')) follows.push(line);
  }
  const stride = Math.floor(follows.length / (edges / STRIDE));
  return {
    spread: spread.map((rows, turn) => replacing(header, rows, `spread${turn}`).change),
    follows: spread.map((_, turn) => {
      const rows = follows.filter((__, index) => index % stride === turn);
      const { change, newKeys } = replacing(header, rows, `follows${turn}`);
      const people = newKeys.map((key) => `${key},Person,30,en\n`).join('');
      return [...change, ['add', 'people.csv', `id,type,age,language\n${people}`]];
    }),
  };
}

export async function run({ edges, scratch }: Setting): Promise<Findings> {
  const { path } = await generated('social', edges);
  const changes = await changesTo(join(path, 'edges.csv'), edges, ROUNDS);
  const server = await serve(['--data-dir', join(scratch, 'updates')]);

  /** The time until a count on the server shows the result, which is checked. */
  async function send(
    search: string,
    files: [field: string, name: string, content: Blob][],
    edgeCount: number,
  ) {
    const body = new FormData();
    for (const [field, name, content] of files) body.append(field, content, name);
    const { value, ms } = await timed(async () => {
      const url = `http://127.0.0.1:${server.port}/import?name=social&${search}`;
      const { id } = (await (await fetch(url, { method: 'POST', body })).json()) as { id: string };
      const change = await ended(id);
      return { count: await count('EXACT'), expected: edgeCount + change };
    });
    if (value.count !== value.expected)
      throw new Error(`${search} gave ${value.count} edges for ${value.expected}.`);
    return { ms, edgeCount: value.expected };
  }
  async function ask(request: string): Promise<string> {
    const connection = new Connection(server.port);
    return connection.post(request).finally(() => connection.close());
  }
  const count = async (method: string) => countIn(await ask(countRequest('!none', method)))?.count;
  const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
  /** Returns the edges that the job added, less those that it removed. */
  async function ended(id: string): Promise<number> {
    const query = `{ job(id: "${id}") { state error { message } update { edges { added removed } } } }`;
    for (; ; await pause()) {
      const { state, error, update } = JSON.parse(await ask(JSON.stringify({ query }))).data.job;
      if (error) throw new Error(error.message);
      if (state === 'DONE') return update ? update.edges.added - update.edges.removed : 0;
    }
  }

  const ways = [
    { name: 'users and `follows`', changes: changes.follows, isDeferred: false },
    { name: 'all labels', changes: changes.spread, isDeferred: false },
    { name: 'all labels, with `deferSummaries`', changes: changes.spread, isDeferred: true },
  ].map((way) => ({ ...way, served: [] as number[], summarised: [] as number[] }));
  const imports: number[] = [];
  try {
    for (let round = 0; round < ROUNDS; round++) {
      const files = await Promise.all(
        ['vertices.csv', 'edges.csv'].map(async (name): Promise<[string, string, Blob]> => [
          'file',
          name,
          await openAsBlob(join(path, name)),
        ]),
      );
      let last = await send('', files, edges);
      imports.push(last.ms);
      for (const way of ways) {
        const change = way.changes[(round + Number(way.isDeferred)) % ROUNDS];
        const parts = change.map(([side, name, text]): [string, string, Blob] => [
          side,
          name,
          new Blob([text]),
        ]);
        last = await send(`mode=update&deferSummaries=${way.isDeferred}`, parts, last.edgeCount);
        const renewal = await timed(async () => {
          while ((await count('SUMMARY')) !== last.edgeCount) await pause();
        });
        way.served.push(last.ms);
        way.summarised.push(last.ms + renewal.ms);
      }
    }
  } finally {
    await server.stop();
  }

  const imported = quantile(imports, 0.5);
  const shown = (times: number[]): string =>
    `${duration(quantile(times, 0.5))} (${percent(quantile(times, 0.5) / imported, 0)})`;
  return {
    targets: ways.map(({ name, served }) => ({
      work: `A change to 0.1% of ${whole(edges)} edges, in ${name}`,
      target: "at most 33% of an import's time",
      measured: `${shown(served)} beside ${duration(imported)}`,
      isMet: quantile(served, 0.5) <= imported / 3,
    })),
    tables: {
      updates: table(
        ['Work', 'Until it is served', 'Until it has a summary'],
        [
          ['Import', duration(imported), duration(imported)],
          ...ways.map(({ name, served, summarised }) => [
            `A change to ${name}`,
            shown(served),
            shown(summarised),
          ]),
        ],
      ),
    },
  };
}

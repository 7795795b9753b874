// Runs every example of the README and the manual, in order, and compares what it prints with what is shown.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { needRedis, startRedis } from '../cluster/redis.ts';
import { ROOT } from '../support/process.ts';
import { commandsOf, examplesOf, PAGES, type Example } from './pages.ts';
import { startReader, type Page, type Reader } from './reader.ts';

/** The commands that are not run, and why. */
const NOT_RUN = {
  'npm start': 'it builds first; the server that it starts is the one that these tests ask',
  'npm test': 'this is it',
  'npm install': 'it needs a registry; test/package installs the package',
  'npm run bench': 'it takes many minutes',
  'docker build': 'it needs Docker and a registry',
  'docker run': 'it needs Docker',
};
const RUN = /^(grasp|npx grasp|npx tsx|curl|printf|echo|cat|cp|sleep|for) /;
/** The commands that go on running, and what they print once they are ready. */
const SERVERS = /^(npx )?grasp (serve|worker)\b|federation\/main/;
const READY = /GraphQL +http|Working on the jobs|The gateway is at/;
const REDIS = 'redis://127.0.0.1:6379';

/** What is added to code that only makes a link or a server, to use it. */
const USES: [RegExp, string][] = [
  [
    /^const link = (?![^]*ApolloClient)/m,
    `const { ApolloClient, gql, InMemoryCache } = await import('@apollo/client');
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const { data } = await client.query({ query: gql('{ estimateCount(query: "knows+") { count } }') });
    console.log(data.estimateCount.count); // 15
    process.exit();`,
  ],
  [
    /\.listen\(4100/,
    `const body = new URLSearchParams({ query: '{ estimateCount(query: "knows+") { count } }' });
    const response = await fetch('http://127.0.0.1:4100/graphql', { method: 'POST', body });
    console.log((await response.json()).data.estimateCount.count); // 15
    process.exit();`,
  ],
];

let reader: Reader;
beforeAll(async () => {
  reader = await startReader();
});

const whyNotRun = (command: string) =>
  Object.entries(NOT_RUN)
    .find(([name]) => command.startsWith(name))
    ?.join(' is not run: ');

const linesOf = (text: string) => text.trimEnd().split('\n');

async function outputOf({ exited, output }: ReturnType<Page['shell']>, code: string) {
  expect(await exited, `${code}\n${output.stderr}`).toBe(0);
  expect(output.stdout, code).not.toMatch(/"errors":\[\{|"FAILED"/);
  return output.stdout;
}

function expectShown(printed: string, { shown }: Example) {
  if (shown?.language === 'json') expect(JSON.parse(printed)).toEqual(JSON.parse(shown.code));
  else if (shown) expect(linesOf(printed)).toEqual(linesOf(shown.code));
}

/** A command may end in what it prints: `# 3`, or `# 3 rows`. */
async function runShell(example: Example, page: Page) {
  const redis = example.code.includes(REDIS) ? (await startRedis()).url : REDIS;
  let printed = '';
  for (const command of commandsOf(example.code)) {
    if (whyNotRun(command)) continue;
    expect(command, 'Add this command to RUN or NOT_RUN').toMatch(RUN);
    if (SERVERS.test(command)) {
      await page.shell(`exec ${command.replace(REDIS, redis)}`).printed(READY);
      continue;
    }
    const run = () => outputOf(page.shell(command), command);
    // On a busy machine, a server may see another's import later than the page waits for.
    const isAfterPause = example.code.includes(`sleep 1\n${command}`);
    const output = await (isAfterPause ? vi.waitFor(run, { timeout: 60_000, interval: 200 }) : run());
    const [, number, rows] = /# (\d+)( rows)?$/.exec(command) ?? [];
    if (number) expect(String(rows ? linesOf(output).length : output.trim()), command).toBe(number);
    // An import's reply has ids that differ each time, and is not shown.
    if (!command.includes('/import?')) printed += output;
  }
  expectShown(printed, example);
}

/** The lines that end in a comment with what they print are the last to print. */
async function runProgram(example: Example, page: Page) {
  const code = example.code + (USES.find(([pattern]) => pattern.test(example.code))?.[1] ?? '');
  const printed = await outputOf(page.node(code), code);
  const promised = [...code.matchAll(/console\.log\(.*; \/\/ (.*)/g)].map(([, line]) => line);
  expect(printed).not.toBe('');
  if (promised.length > 0) expect(linesOf(printed).slice(-promised.length)).toEqual(promised);
  expectShown(printed, example);
}

async function runGraphql(example: Example) {
  // Types are quoted from the subgraph that the page goes on to start.
  if (example.code.startsWith('type ')) {
    const subgraph = readFileSync(join(ROOT, 'examples/federation/accounts.ts'), 'utf8');
    return expect(subgraph.replace(/\s+/g, ' ')).toContain(example.code.replace(/\s+/g, ' '));
  }
  const reply = await reader.server.ask<Record<string, { id: string }>, never>(example.code);
  if (example.shown) return expectShown(JSON.stringify(reply), example);
  expect(reply.errors).toBeUndefined();
  expect(Object.values(reply.data!)).not.toContain(null);
  if (!example.code.startsWith('mutation')) return;
  for (const { id } of Object.values(reply.data!))
    expect(await reader.server.ended(id)).toMatchObject({ state: 'DONE' });
}

/** Each query stands under a comment that ends in its count. */
async function runQueries({ code }: Example) {
  for (const query of code.split('\n\n')) {
    const count = Number(/^(?:#|\/\/|--) .*: (\d+)\n/.exec(query)?.[1]);
    const answer = await reader.server.count(query, { method: 'EXACT' });
    expect.soft(answer, query).toMatchObject({ count, exact: true, warnings: [] });
  }
}

const RUNNERS: Record<string, (example: Example, page: Page) => Promise<void>> = {
  sh: runShell,
  js: runProgram,
  graphql: runGraphql,
  sql: runQueries,
  cypher: runQueries,
  sparql: runQueries,
};

const pages = PAGES.map((name) => [name, examplesOf(name)] as const).filter(([, all]) => all.length > 0);

describe.each(pages)('%s', (_, examples) => {
  const mentions = (text: string) => examples.some(({ code }) => code.includes(text));
  let page: Page;
  if (mentions(REDIS)) needRedis();
  beforeAll(async () => {
    page = await reader.openPage(mentions('--port 4000'));
  });
  afterAll(() => page.close());

  for (const example of examples) {
    const { language, code, line } = example;
    const reasons = language === 'sh' ? commandsOf(code).map(whyNotRun) : [undefined];
    for (const why of new Set(reasons)) if (why) test.skip(`line ${line}: ${why}`);
    if (reasons.every(Boolean)) continue;
    test(`line ${line}: ${language}`, () => {
      expect(Object.keys(RUNNERS)).toContain(language);
      return RUNNERS[language](example, page);
    });
  }
});

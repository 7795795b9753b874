// Installs the package as its users would. It needs the npm registry, so `npm run test:package` runs it apart.
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { chainCsv } from '../support/edge-lists.ts';
import { ROOT, scratch, start } from '../support/process.ts';
import { clientOf } from '../support/server.ts';

const PROGRAM = `
import { createYoga } from 'graphql-yoga';
import { GraspError, loadGraph, type CountEstimate } from 'grasp-graphql';

const graph = await loadGraph('edges.csv');
const answer: CountEstimate = await graph.count('next+', { method: 'EXACT' });
const code = await graph.count('next/(').catch((error: unknown) => error instanceof GraspError && error.code);
const yoga = createYoga({ schema: await graph.schema() });
const response = await yoga.fetch('http://localhost/graphql?query={estimateCount(query:"next"){count}}');
console.log(JSON.stringify([answer.count, code, await response.json()]));
`;

/** Without the settings that the outer npm passes down, but with those of where to fetch from. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/i.test(name),
  ),
);

function run(cwd: string, command: string, ...args: string[]) {
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
}

/** The project's files as they are now, committed or not, in a repository of their own. */
function repository() {
  const folder = scratch();
  const deleted = run(ROOT, 'git', 'ls-files', '-z', '--deleted').split('\0');
  for (const file of run(ROOT, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split(
    '\0',
  )) {
    if (!deleted.includes(file)) cpSync(join(ROOT, file), join(folder, file));
  }
  run(folder, 'git', 'init', '--quiet');
  run(folder, 'git', 'add', '.');
  run(
    folder,
    'git',
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '-qm',
    'Snapshot',
  );
  return `git+${pathToFileURL(folder)}`;
}

function tarball() {
  const folder = scratch();
  run(ROOT, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

describe.each([
  ['npm pack', tarball],
  ['a git URL', repository],
])('installed from %s', (_, source) => {
  it('runs the command, the server and the typed library', async () => {
    const app = scratch({
      'package.json': '{"type":"module"}',
      'edges.csv': chainCsv(100),
      'main.ts': PROGRAM,
    });
    run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source());
    const bin = join(app, 'node_modules/.bin/grasp');

    expect(run(app, bin, 'count', 'next+', 'edges.csv')).toBe('5050\n');

    const server = start(bin, ['serve', 'edges.csv', '--examples', '--port', '0'], { cwd: app });
    const [, url] = await server.printed(/GraphQL +(\S+)\/graphql/);
    expect(await clientOf(url).count('next+', { method: 'EXACT' })).toMatchObject({
      count: 5050,
      exact: true,
    });
    const script = /src="\.?(\/assets\/[^"]+)"/.exec(await (await fetch(url)).text())![1];
    expect((await fetch(url + script)).status).toBe(200);
    expect(await server.stop()).toBe(0);

    const types = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types'), '--skipLibCheck'];
    run(app, join(ROOT, 'node_modules/.bin/tsc'), 'main.ts', '--strict', '--module', 'nodenext', ...types);
    const printed = JSON.parse(run(app, process.execPath, 'main.js'));
    expect(printed).toEqual([5050, 'QUERY_SYNTAX', { data: { estimateCount: { count: 100 } } }]);
  });
});

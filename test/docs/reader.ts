// Someone who follows the manual: in a clone, with `grasp` installed and `npm start` running.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { freePort } from '../cluster/redis.ts';
import { BIN, ROOT, scratch, start } from '../support/process.ts';
import { serve } from '../support/server.ts';

const PORTS = ['4000', '4001', '4002', '4100'];
const PROGRAMS = readdirSync(join(ROOT, 'examples'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => join('examples', name));

export async function startReader() {
  const home = scratch({
    'bin/grasp': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
    // With this, `npx` can fetch nothing.
    'bin/npx': `#!/bin/sh\n[ "$1" = tsx ] && shift && exec "${process.execPath}" --import tsx "$@"\nexec "$@"\n`,
    '.curlrc': 'fail\nsilent\nshow-error\nnoproxy = "*"\n',
    'clone/package.json': '{ "type": "module" }',
  });
  const cwd = join(home, 'clone');
  for (const name of ['grasp', 'npx']) chmodSync(join(home, 'bin', name), 0o755);
  symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/grasp-graphql'));
  cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
  cpSync(join(ROOT, 'test/fixtures/stored/v1'), join(cwd, 'old-data'), { recursive: true });
  const server = await serve(['--examples'], { dataDir: join(cwd, 'grasp-data') });
  const env = {
    PATH: join(home, 'bin') + delimiter + process.env.PATH,
    CURL_HOME: home,
    GRASP_PORT: '0',
    APOLLO_TELEMETRY_DISABLED: 'true',
  };

  /** Each port that the page names becomes a free one. 4000 is that of `npm start`, unless the page serves on it. */
  async function openPage(servesItself: boolean) {
    const ports = new Map<string, number>();
    for (const port of PORTS)
      ports.set(port, port === '4000' && !servesItself ? server.port : await freePort());
    const localised = (text: string) => text.replace(/\b\d{4}\b/g, (port) => String(ports.get(port) ?? port));
    for (const name of PROGRAMS)
      writeFileSync(join(cwd, name), localised(readFileSync(join(ROOT, name), 'utf8')));
    const programs: ReturnType<typeof start>[] = [];
    const launch = (command: string, args: string[]) => {
      const program = start(command, args, { cwd, env });
      programs.push(program);
      return program;
    };
    const checked = (code: string) => {
      for (const [address, port] of code.matchAll(/\b(?:http|ws)s?:\/\/[\w.-]+(?::(\d+))?/g))
        if (address !== 'http://example.org' && !(address.includes('//127.0.0.1:') && ports.has(port)))
          throw new Error(`${address} is no server of this test.`);
      return localised(code);
    };
    return {
      shell: (command: string) => launch('bash', ['-o', 'pipefail', '-c', checked(command)]),
      node(code: string) {
        writeFileSync(join(cwd, 'example.js'), checked(code));
        return launch(process.execPath, ['example.js']);
      },
      close: () => Promise.all(programs.map((program) => program.stop())),
    };
  }
  return { server, openPage };
}

export type Reader = Awaited<ReturnType<typeof startReader>>;
export type Page = Awaited<ReturnType<Reader['openPage']>>;

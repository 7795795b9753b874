// Runs the built `grasp` command as a user would.
import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'dist/cli/main.js');
export const SOCIAL = join(ROOT, 'examples/social');

const folders: string[] = [];
const children = new Set<ChildProcess>();

afterAll(async () => {
  await Promise.all([...children].map((child) => (child.kill('SIGKILL'), once(child, 'exit'))));
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A folder with these files, removed after the test file. */
export function scratch(files: Record<string, string | Uint8Array> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'grasp-test-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

function environment(env: NodeJS.ProcessEnv) {
  // Node takes longer to read a machine's extra certificates than to start, and no test leaves loopback.
  const isOwn = (name: string) => name.startsWith('GRASP_') || name === 'NODE_EXTRA_CA_CERTS';
  const inherited = Object.entries(process.env).filter(([name]) => !isOwn(name));
  return { ...Object.fromEntries(inherited), GRASP_LAZY_KERNELS: '1', ...env };
}

/** Runs a command to its end. */
export function grasp(args: string[], { cwd = scratch(), env = {} } = {}) {
  const options = { cwd, env: environment(env), encoding: 'utf8', timeout: 100_000 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], options);
  return { status, stdout, stderr };
}

/** Starts a program, which is killed after the test file if it is still running. */
export function start(command: string, args: string[], { cwd = scratch(), env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: environment(env), stdio: ['ignore', 'pipe', 'pipe'] });
  children.add(child);
  child.on('exit', () => children.delete(child));
  const exited = once(child, 'close').then(([status]) => status as number | null);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  return {
    child,
    output,
    exited,
    /** Waits until the program has printed this. */
    async printed(pattern: RegExp) {
      for (let isOver = false; ;) {
        const found = pattern.exec(output.stdout + output.stderr);
        if (found) return found;
        if (isOver) throw new Error(`It ended without printing ${pattern}:\n${output.stderr}`);
        const pause = new Promise<boolean>((resolve) => setTimeout(resolve, 10, false));
        isOver = await Promise.race([exited.then(() => true), pause]);
      }
    },
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  };
}

// SuiteSparse:GraphBLAS, through Debian's Python binding. It is a library of sparse matrices, with no query language,
// so graphblas.py has a program for chains and one for triangles. It times itself, so the pipe costs it nothing.
import { spawn, spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Pattern, Query } from '../queries.ts';
import type { PeerData } from './engine.ts';
import type { Outcome } from './peer.ts';

const PYTHON = '/usr/bin/python3';

export const NO_GRAPHBLAS = `GraphBLAS was not run: ${PYTHON} cannot import suitesparse_graphblas (on Debian, apt install python3-suitesparse-graphblas).`;

type Hop = [label: number, backward: boolean];

/** Null if it is not installed. */
export function graphblasVersion(): string | null {
  const script = `from suitesparse_graphblas import lib
print(lib.GxB_IMPLEMENTATION_MAJOR, lib.GxB_IMPLEMENTATION_MINOR, lib.GxB_IMPLEMENTATION_SUB, sep=".")`;
  const { status, stdout } = spawnSync(PYTHON, ['-c', script], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : null;
}

/** The way round a pattern that is just a triangle. */
function triangleOf({ atoms, optional, absent, different, trail }: Pattern): Hop[] | null {
  const variables = [...new Set(atoms.flatMap(({ from, to }) => [from, to]))];
  const isPlain = optional.length + absent.length + different.length + trail.length === 0;
  if (!isPlain || atoms.length !== 3 || variables.length !== 3) return null;
  const hops = variables.flatMap((at, i): Hop[] => {
    const next = variables[(i + 1) % 3];
    const atom = atoms.find(({ from, to }) => [from, to].includes(at) && [from, to].includes(next));
    return atom && !atom.isUndirected ? [[atom.label, atom.from !== at]] : [];
  });
  return hops.length === 3 ? hops : null;
}

export class GraphBlas {
  readonly #columns: number[];
  readonly #child;
  readonly #lines: AsyncIterator<string>;

  constructor({ folder, columns, vertexCount }: PeerData) {
    const script = fileURLToPath(new URL('graphblas.py', import.meta.url));
    this.#columns = columns;
    this.#child = spawn(PYTHON, [script, folder, String(vertexCount), String(availableParallelism())], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.#lines = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
  }

  /** Null for what is neither a chain nor a triangle. */
  async count(query: Query | Pattern, forMs: number): Promise<Outcome | null> {
    const isClosed = 'atoms' in query;
    if (!isClosed && query.steps.some(({ repeat }) => repeat)) return null;
    const hops = isClosed
      ? triangleOf(query)
      : query.steps.map(({ labels, backward }) => [labels[0], backward]);
    if (!hops) return null;
    const test =
      !isClosed && query.filter ? [this.#columns.indexOf(query.filter.column), query.filter.least] : null;
    this.#child.stdin.write(`${JSON.stringify({ hops, test, isClosed, forMs })}\n`);
    const line = await this.#lines.next();
    if (line.done) throw new Error('GraphBLAS stopped.');
    return JSON.parse(line.value) as Outcome;
  }

  close(): void {
    this.#child.kill();
  }
}

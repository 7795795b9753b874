import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Graph } from '../../dist/graph/graph.js';
import { labelsOf, type Pattern, type Query } from '../queries.ts';
import type { PeerData } from './engine.ts';
import type { Reply, Request } from './host.ts';

export type PeerName = 'DuckDB' | 'Ladybug' | 'Oxigraph';

/** With no value, the peer failed, or was stopped after `ms`. */
export type Outcome = Pick<Reply, 'value' | 'ms' | 'error'>;

/** Time for a peer to heed an interrupt. */
const GRACE_MS = 400;
const LOAD_MS = 600_000;

/** Writes the labels and properties that these queries use. */
export function writePeerData(graph: Graph, queries: (Query | Pattern)[], scratch: string): PeerData {
  const { labelOffsets, sources, targets, vertexColumns } = graph.data;
  const folder = mkdtempSync(join(scratch, 'peer-'));
  const labels = [...new Set(queries.flatMap(labelsOf))];
  const columns = [
    ...new Set(queries.flatMap((query) => ('steps' in query ? (query.filter?.column ?? []) : []))),
  ];
  for (const label of labels) {
    const low = labelOffsets[label];
    const rows = Array.from(
      { length: labelOffsets[label + 1] - low },
      (_, i) => `${sources[low + i]},${targets[low + i]}\n`,
    );
    writeFileSync(join(folder, `l${label}.csv`), rows.join(''));
  }
  const values = columns.map((column) => {
    const dense = new Float64Array(graph.catalog.vertexCount).fill(NaN);
    vertexColumns[column].owners.forEach((owner, k) => (dense[owner] = vertexColumns[column].values[k]));
    return dense;
  });
  const row = (id: number): string =>
    `${[id, ...values.map((dense) => (isNaN(dense[id]) ? '' : dense[id]))]}\n`;
  writeFileSync(
    join(folder, 'vertices.csv'),
    Array.from({ length: graph.catalog.vertexCount }, (_, id) => row(id)).join(''),
  );
  return { folder, columns, vertexCount: graph.catalog.vertexCount };
}

/** A peer that loads each label when it is first needed, in a process that is started again after it has been killed. */
export class Peer {
  readonly name: PeerName;
  readonly #data: PeerData;
  #child: ChildProcess | null = null;

  constructor(name: PeerName, data: PeerData) {
    this.name = name;
    this.#data = data;
  }

  /** The quickest of its wordings. */
  async count(query: Query | Pattern, limitMs: number, forMs?: number): Promise<Outcome> {
    let best: Outcome | undefined;
    for (let wording = 0, isLast = false; !isLast; wording++) {
      const limit = best?.value === undefined ? limitMs : Math.max(1.2 * best.ms, 50);
      await this.#load(query);
      const reply = await this.#ask(
        { query, wording, limitMs: limit, forMs },
        limit + Math.min(limit, 5 * (forMs ?? 300)) + GRACE_MS,
      );
      const outcome = reply?.value !== undefined || reply?.error ? reply : { ms: limit };
      if (!best || (outcome.value !== undefined && (best.value === undefined || outcome.ms < best.ms)))
        best = outcome;
      isLast = reply?.isLast ?? true;
    }
    return best as Outcome;
  }

  async estimate(query: Query): Promise<number> {
    await this.#load(query);
    return (await this.#ask({ estimate: query }, 60_000))?.value ?? NaN;
  }

  async close(): Promise<void> {
    const child = this.#child;
    this.#child = null;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  async #load(query: Query | Pattern): Promise<void> {
    const isWell = (reply: Reply | null): boolean => reply !== null && !reply.error;
    const start = (): ChildProcess =>
      fork(new URL('host.ts', import.meta.url), [this.name, JSON.stringify(this.#data)]);
    const isUp = this.#child !== null || isWell(await this.#reply((this.#child = start()), LOAD_MS));
    if (!isUp || !isWell(await this.#ask({ load: query }, LOAD_MS)))
      throw new Error(`${this.name} could not load the graph.`);
  }

  async #ask(request: Request, withinMs: number): Promise<Reply | null> {
    if (!this.#child) return null;
    this.#child.send(request);
    const reply = await this.#reply(this.#child, withinMs);
    if (!reply || !this.#child.connected) await this.close();
    return reply;
  }

  #reply(child: ChildProcess, withinMs: number): Promise<Reply | null> {
    return new Promise((resolve) => {
      const finish = (reply: Reply | null): void => {
        clearTimeout(timer);
        child.off('message', finish).off('exit', crashed);
        resolve(reply);
      };
      const crashed = (): void => finish({ ms: 0, error: 'It crashed.' });
      const timer = setTimeout(finish, withinMs, null);
      child.on('message', finish).on('exit', crashed);
    });
  }
}

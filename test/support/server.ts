// A real server on loopback, and a client for it.
import type { DocumentTypeDecoration } from '@graphql-typed-document-node/core';
import { expect, vi } from 'vitest';
import { graphql } from '../generated/index.ts';
import { BIN, scratch, start } from './process.ts';

type Operation<Data, Variables> = DocumentTypeDecoration<Data, Variables> | string;

export interface Reply<Data> {
  data?: Data;
  errors?: { message: string; path?: string[]; extensions: Record<string, unknown> }[];
}

const COUNT = graphql(`
  query Count(
    $query: String!
    $graph: ID
    $summary: ID
    $method: CountMethod! = AUTO
    $params: JSON
    $maxError: Float! = 0.01
    $timeLimitMs: Int
    $region: [ID!]
  ) {
    estimateCount(
      query: $query
      graph: $graph
      summary: $summary
      method: $method
      params: $params
      maxError: $maxError
      timeLimitMs: $timeLimitMs
      region: $region
    ) {
      count
      exact
      lower
      upper
      confidence
      method
      warnings
    }
  }
`);

const JOB = graphql(`
  query JobStatus($id: ID!) {
    job(id: $id) {
      id
      state
      stage
      error {
        code
        message
      }
    }
  }
`);

type CountOptions = Partial<Parameters<NonNullable<typeof COUNT.__apiType>>[0]>;

export function clientOf(url: string, baseHeaders: Record<string, string> = {}) {
  const post = (body: object, init: RequestInit & { headers?: Record<string, string> } = {}) =>
    fetch(`${url}/graphql`, {
      method: 'POST',
      body: JSON.stringify(body),
      ...init,
      headers: { 'content-type': 'application/json', ...baseHeaders, ...init.headers },
    });
  const ask = async <Data, Variables>(query: Operation<Data, Variables>, variables?: Variables) =>
    (await (await post({ query: String(query), variables })).json()) as Reply<Data>;
  /** The data of an operation that must have no error. */
  const get = async <Data, Variables>(query: Operation<Data, Variables>, variables?: Variables) => {
    const { data, errors } = await ask(query, variables);
    expect(errors).toBeUndefined();
    return data!;
  };
  const job = async (id: string) => (await get(JOB, { id })).job!;
  return {
    url,
    post,
    ask,
    get,
    job,
    count: async (query: string, options: CountOptions = {}) =>
      (await get(COUNT, { query, ...options })).estimateCount!,
    /** The error of a count that must fail. */
    countError: async (query: string, options: CountOptions = {}) =>
      (await ask(COUNT, { query, ...options })).errors![0],
    /** Waits for a job to end. */
    ended: (id: string) =>
      vi.waitUntil(
        async () => {
          const status = await job(id);
          return !['QUEUED', 'RUNNING'].includes(status.state) && status;
        },
        { timeout: 100_000, interval: 20 },
      ),
    /** Posts one file to the streaming route. `search` is the URL's query. */
    upload: (search: string, body: BodyInit, headers: Record<string, string> = {}) =>
      fetch(`${url}/import?${search}`, { method: 'POST', body, headers: { ...baseHeaders, ...headers } }),
    /** The events of a subscription. Leaving the loop closes it. */
    async *subscribe<Data, Variables>(query: Operation<Data, Variables>, variables?: Variables) {
      const response = await post(
        { query: String(query), variables },
        { headers: { accept: 'text/event-stream' } },
      );
      let text = '';
      for await (const chunk of response.body!.pipeThrough(new TextDecoderStream())) {
        const events = (text + chunk).split('\n\n');
        text = events.pop()!;
        for (const event of events) {
          const data = /^event: next\ndata: (.*)/.exec(event)?.[1];
          if (data) yield JSON.parse(data) as Reply<Data>;
        }
      }
    },
    async metric(name: string) {
      const lines = (await (await fetch(`${url}/metrics`, { headers: baseHeaders })).text()).split('\n');
      return Number(lines.find((line) => line.startsWith(`${name} `))?.split(' ')[1]);
    },
  };
}

/** Starts `grasp serve` on a free port, and waits until it is ready. */
export async function serve(args: string[] = [], { dataDir = scratch(), env = {} } = {}) {
  const program = start(process.execPath, [BIN, 'serve', ...args, '--port', '0', '--data-dir', dataDir], {
    env,
  });
  const [, port] = await program.printed(/GraphQL +http:\S+:(\d+)\/graphql/);
  return { ...program, ...clientOf(`http://127.0.0.1:${port}`), port: Number(port), dataDir };
}

export type Served = Awaited<ReturnType<typeof serve>>;

import { connect, type Socket } from 'node:net';

/** One kept-alive HTTP connection to a server on loopback. It does little, so that the server is what is measured. */
export class Connection {
  readonly #socket: Socket;
  #text = '';
  #waiting: { resolve(body: string): void; reject(error: Error): void } | null = null;

  constructor(port: number) {
    this.#socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1');
    this.#socket.on('data', (chunk: string) => this.#take(chunk));
    this.#socket
      .on('error', () => {})
      .on('close', () => this.#waiting?.reject(new Error('The connection closed.')));
  }

  post(body: string, path = '/graphql'): Promise<string> {
    const headers = `host: localhost\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}`;
    this.#socket.write(`POST ${path} HTTP/1.1\r\n${headers}\r\n\r\n${body}`);
    return new Promise((resolve, reject) => (this.#waiting = { resolve, reject }));
  }

  close(): void {
    this.#socket.destroy();
  }

  #take(chunk: string): void {
    const text = (this.#text += chunk);
    const start = text.indexOf('\r\n\r\n') + 4;
    if (start < 4 || text.length < start + Number(/content-length: (\d+)/i.exec(text)?.[1])) return;
    this.#text = '';
    this.#waiting?.resolve(text.slice(start));
  }
}

export interface Counted {
  count: number;
  exact: boolean;
  lower: number;
  upper: number;
}

/** The body of a request for one count. */
export function countRequest(query: string, method: string, graph?: string): string {
  const operation = `query ($query: String!, $graph: ID) { estimateCount(query: $query, graph: $graph, method: ${method}) { count exact lower upper } }`;
  return JSON.stringify({ query: operation, variables: { query, graph } });
}

/** The answer in the body of a response, or null if it has an error. */
export function countIn(body: string): Counted | null {
  return (JSON.parse(body) as { data?: { estimateCount: Counted | null } }).data?.estimateCount ?? null;
}

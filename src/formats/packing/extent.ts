import { randomUUID } from 'node:crypto';
import { readSync } from 'node:fs';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { explainSystemError } from '../file-errors.ts';
import { CHUNK_BYTES } from './compression.ts';

/** A run of bytes in an open file. */
export interface Extent {
  handle: FileHandle;
  start: number;
  size: number;
}

/** Handing a read to another thread costs more than the read. In a long file only one in so many is, to let others run. */
const READS_PER_TURN = 32;

export async function* readExtent({ handle, start, size }: Extent): AsyncGenerator<Buffer> {
  for (let done = 0, reads = 0; done < size; reads++) {
    const chunk = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, size - done));
    const bytesRead =
      reads > READS_PER_TURN && reads % READS_PER_TURN > 0
        ? readSync(handle.fd, chunk, 0, chunk.length, start + done)
        : (await handle.read(chunk, 0, chunk.length, start + done)).bytesRead;
    if (bytesRead === 0) return;
    done += bytesRead;
    yield chunk.subarray(0, bytesRead);
  }
}

/**
 * The files that an import keeps open, and the spool: one temporary file for all that can be read only once. The
 * spool loses its name at once, so the system frees it however the import ends.
 */
export class Extents {
  readonly #handles: FileHandle[] = [];
  #spool: FileHandle | undefined;
  #spooled = 0;

  async open(path: string, size: number): Promise<Extent> {
    const handle = await open(path);
    this.#handles.push(handle);
    return { handle, start: 0, size };
  }

  async spool(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Extent> {
    const explain = (error: unknown): never => {
      throw explainSystemError('the folder for temporary files', 'written', error);
    };
    const handle = (this.#spool ??= await this.#openSpool().catch(explain));
    const start = this.#spooled;
    for await (const chunk of chunks) {
      await handle.appendFile(chunk).catch(explain);
      this.#spooled += chunk.length;
    }
    return { handle, start, size: this.#spooled - start };
  }

  async close(): Promise<void> {
    await Promise.all(this.#handles.splice(0).map((handle) => handle.close()));
  }

  async #openSpool(): Promise<FileHandle> {
    const path = join(tmpdir(), `grasp-${randomUUID()}`);
    const handle = await open(path, 'ax+', 0o600);
    this.#handles.push(handle);
    await unlink(path);
    return handle;
  }
}

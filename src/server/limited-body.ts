import type { IncomingMessage } from 'node:http';
import { Transform, type Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { GraspError } from '../errors.ts';

/** The body, as a stream that can fail without closing the connection that the error must be sent on. */
export function limitedBody(
  request: IncomingMessage,
  maxBytes: number,
  tooLarge: (maxBytes: number) => Error,
): Readable {
  let bytes = 0;
  const body = new Transform({
    transform: (chunk: Buffer, _, next) =>
      next((bytes += chunk.length) > maxBytes ? tooLarge(maxBytes) : null, chunk),
  });
  finished(request).catch(() => body.destroy(new GraspError('CANCELLED', 'The request was broken off.')));
  return request.pipe(body);
}

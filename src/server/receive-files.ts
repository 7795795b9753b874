// The files in a request's body, of any size, streamed to disk in constant memory.
import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import { GraspError, messageOf, systemCode } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import type { LeftOutFile } from '../formats/report.ts';
import { whyNotData } from '../formats/side-files.ts';
import type { Place } from '../service/jobs.ts';
import { limitedBody } from './limited-body.ts';

/** A file, and the name of the part that it came as. */
export type Part = { field: string; file: InputFile };

const MAX_LEFT_OUT = 1000;

function tooLarge(maxBytes: number): GraspError {
  return new GraspError('LIMIT_EXCEEDED', `The upload size limit is ${maxBytes} bytes.`);
}

async function receiveParts(
  request: IncomingMessage,
  body: Readable,
  place: Place,
  leftOut: LeftOutFile[] | null,
): Promise<Part[]> {
  const files: Part[] = [];
  const writes: Promise<unknown>[] = [];
  let failure: Error | undefined;
  const fail = (error: Error): void => void body.destroy((failure ??= error));
  try {
    const parser = busboy({
      headers: request.headers,
      defParamCharset: 'utf8',
      preservePath: leftOut !== null,
    });
    parser.on('field', (name) => {
      const suggestion = 'Give the name and the options in the URL.';
      fail(new GraspError('BAD_ARGUMENT', `The part "${name}" is not a file.`, { suggestion }));
    });
    parser.on('file', (name, part, { filename }) => {
      const write = async (): Promise<void> => {
        const reason = leftOut && whyNotData(filename || name);
        if (reason) {
          if (leftOut.length < MAX_LEFT_OUT) leftOut.push({ name: filename || name, reason });
          return void part.resume();
        }
        const { writeTo, file } = place(filename || name);
        files.push({ field: name, file });
        await pipeline(part, createWriteStream(writeTo));
      };
      part.on('error', () => {});
      writes.push(write().catch(fail));
    });
    await pipeline(body, parser);
    await Promise.all(writes);
    if (failure) throw failure;
    return files;
  } catch (error) {
    await Promise.allSettled(writes);
    if (error instanceof GraspError || systemCode(error)) throw error;
    throw new GraspError('BAD_ARGUMENT', `The multipart body is malformed: ${messageOf(error)}.`);
  }
}

/** `leftOut` fills as the files are received. */
export function receiverOf(
  request: IncomingMessage,
  maxBytes: number,
  filename: string,
  isFolder = false,
): { receive(place: Place): Promise<Part[]>; leftOut: LeftOutFile[] } {
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  const leftOut: LeftOutFile[] = [];
  const receive = async (place: Place): Promise<Part[]> => {
    const body = limitedBody(request, maxBytes, tooLarge);
    if (/^multipart\//i.test(request.headers['content-type'] ?? ''))
      return receiveParts(request, body, place, isFolder ? leftOut : null);
    const { writeTo, file } = place(filename);
    await pipeline(body, createWriteStream(writeTo));
    return [{ field: '', file }];
  };
  return { receive, leftOut };
}

// POST /import and /inspect: files of any size, streamed to disk in constant memory.
import { createWriteStream } from 'node:fs';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import busboy from 'busboy';
import { GraspError, messageOf, systemCode } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import { READ_OPTIONS, type ReadOptions } from '../formats/options.ts';
import type { LeftOutFile } from '../formats/report.ts';
import { whyNotData } from '../formats/side-files.ts';
import type { Place, UpdateOptions } from '../service/jobs.ts';
import type { Service } from '../service/service.ts';
import { limitedBody } from './limited-body.ts';
import { sendJson } from './respond.ts';

interface Parameters extends ReadOptions, UpdateOptions {
  name?: string;
  filename?: string;
  wait?: boolean;
  /** The parts are the content of a folder: their names are paths, and what is no data is left out. */
  folder?: boolean;
  /** `add` and `remove` say what all the files are for. With `update`, the name of each part does. */
  mode?: string;
}

/** A file, and the name of the part that it came as. */
type Part = { field: string; file: InputFile };

const MODES = ['replace', 'add', 'remove', 'update'];

const MAX_LEFT_OUT = 1000;

const namesOf = (areSwitches: boolean): string[] =>
  READ_OPTIONS.filter(({ isSwitch }) => isSwitch === areSwitches).map(({ name }) => name);
const TEXTS = ['name', 'filename', 'mode', 'ifVersion', 'idempotencyKey', ...namesOf(false)];
const SWITCHES = ['wait', 'folder', 'deferSummaries', ...namesOf(true)];

function optionsOf(search: URLSearchParams): Parameters {
  const entries = [...search].map(([key, value]) => {
    if (TEXTS.includes(key)) return [key, value];
    if (SWITCHES.includes(key) && /^(|true|false)$/.test(value)) return [key, value !== 'false'];
    throw new GraspError('BAD_ARGUMENT', `The parameter ${key}=${value} is not understood.`, {
      suggestion: `There are ${TEXTS.join(', ')}, and, as true or false, ${SWITCHES.join(', ')}.`,
    });
  });
  return Object.fromEntries(entries) as Parameters;
}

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

function sidesOf(parts: Part[], mode: string): Record<'remove' | 'add', InputFile[]> {
  const sides = { remove: [] as InputFile[], add: [] as InputFile[] };
  for (const { field, file } of parts) {
    const side = field === 'add' || field === 'remove' ? field : mode;
    if ((side !== 'add' && side !== 'remove') || (mode !== 'update' && side !== mode)) {
      throw new GraspError(
        'BAD_ARGUMENT',
        `With mode=${mode}, it is not clear what ${JSON.stringify(file.name)} is for.`,
        {
          suggestion: 'Give mode=update, and send each file as a part named add or remove.',
        },
      );
    }
    sides[side].push(file);
  }
  return sides;
}

/** `leftOut` fills as the files are received. */
function receiverOf(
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

/** Answers with what `grasp inspect --json` prints. */
export async function inspect(
  service: Service,
  request: IncomingMessage,
  response: ServerResponse,
  maxBytes: number,
): Promise<void> {
  const { searchParams } = new URL(request.url ?? '', 'http://localhost');
  const { filename = 'file', folder, ...read } = optionsOf(searchParams);
  const stray = Object.keys(read).find((key) => !READ_OPTIONS.some(({ name }) => name === key));
  if (stray) throw new GraspError('BAD_ARGUMENT', `The parameter ${stray} is only for /import.`);
  const { receive, leftOut } = receiverOf(request, maxBytes, filename, folder);
  const gone = new AbortController();
  response.on('close', () => gone.abort());
  const inspection = await service.jobs.inspect(
    { read, receive: async (place) => (await receive(place)).map(({ file }) => file) },
    gone.signal,
    service.limits.maxTimeMs,
  );
  sendJson(response, 200, { ...inspection, leftOut: [...inspection.leftOut, ...leftOut] });
}

export async function upload(
  service: Service,
  request: IncomingMessage,
  response: ServerResponse,
  maxBytes: number,
): Promise<void> {
  const {
    name,
    filename,
    wait,
    folder,
    mode = 'replace',
    ifVersion,
    idempotencyKey,
    deferSummaries,
    ...read
  } = optionsOf(new URL(request.url ?? '', 'http://localhost').searchParams);
  if (name === undefined) {
    throw new GraspError('BAD_ARGUMENT', 'The graph needs a name.', {
      suggestion: 'POST to /import?name=NAME.',
    });
  }
  if (!MODES.includes(mode))
    throw new GraspError(
      'BAD_ARGUMENT',
      `The mode must be one of ${MODES.join(', ')}, not ${JSON.stringify(mode)}.`,
    );
  if (
    mode === 'replace' &&
    [ifVersion, idempotencyKey, deferSummaries].some((value) => value !== undefined)
  ) {
    throw new GraspError(
      'BAD_ARGUMENT',
      'ifVersion, idempotencyKey and deferSummaries are only for updates.',
      {
        suggestion: 'Give mode=add, mode=remove or mode=update.',
      },
    );
  }
  const { receive, leftOut } = receiverOf(request, maxBytes, filename ?? name, folder);
  let job = await (mode === 'replace'
    ? service.jobs.import({
        name,
        read,
        leftOut,
        receive: async (place) => (await receive(place)).map(({ file }) => file),
      })
    : service.jobs.update({
        name,
        read,
        leftOut,
        ifVersion,
        idempotencyKey: idempotencyKey ?? request.headersDistinct['idempotency-key']?.join(),
        deferSummaries,
        receive: async (place) => sidesOf(await receive(place), mode),
      }));
  if (wait) job = await service.jobs.complete(job);
  const { id, state, graph, report, update } = job;
  sendJson(response, wait ? 200 : 202, {
    id,
    state,
    graphId: graph,
    ...(mode === 'replace' ? { report } : { update }),
  });
}

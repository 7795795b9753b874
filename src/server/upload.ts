// POST /import and /inspect.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { GraspError } from '../errors.ts';
import type { InputFile } from '../formats/inputs.ts';
import { READ_OPTIONS, type ReadOptions } from '../formats/options.ts';
import type { UpdateOptions } from '../service/jobs.ts';
import type { Service } from '../service/service.ts';
import { receiverOf, type Part } from './receive-files.ts';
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

const MODES = ['replace', 'add', 'remove', 'update'];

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

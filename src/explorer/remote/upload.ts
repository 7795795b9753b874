import { parseReply, Problem, unreachable } from './errors.ts';
import { withToken } from './token.ts';

/** The files of a folder are named by their paths, and the server leaves out those that are no data. */
export interface Upload {
  files: File[];
  isFolder: boolean;
}

/** What the page reads of the answer to `POST /inspect`. */
export interface Inspection {
  files: {
    name: string;
    format: string;
    convention?: string | null;
    columns: { name: string; role: string; kind: string | null }[];
    vertices: number;
    edges: number;
    sample: { source: string; label: string; target: string }[];
    partial: boolean;
  }[];
  leftOut: { name: string; reason: string }[];
  vertexCount: number;
  edgeCount: number;
  warnings: string[];
  errors: { file: string | null; message: string; suggestion?: string | null }[];
}

function send<Reply>(
  route: string,
  { files, isFolder }: Upload,
  options: URLSearchParams,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<Reply> {
  const body = new FormData();
  for (const file of files) body.append('file', file, file.name);
  return withToken(async (headers) => {
    signal.throwIfAborted();
    // Unlike fetch, this tells how much has been sent.
    const http = new XMLHttpRequest();
    await new Promise((resolve, reject) => {
      http.open('POST', `${route}?${options}${isFolder ? '&folder' : ''}`);
      for (const [name, value] of Object.entries(headers)) http.setRequestHeader(name, value);
      http.upload.onprogress = ({ loaded, total }) => onProgress(total > 0 ? loaded / total : 0);
      http.onload = resolve;
      http.onerror = () => reject(unreachable());
      http.onabort = () => reject(new Problem('It was cancelled.'));
      signal.addEventListener('abort', () => http.abort());
      http.send(body);
    });
    // The errors in an inspection are those of its files, and no failure of its own.
    return http.status === 200
      ? (JSON.parse(http.responseText) as Reply)
      : parseReply<Reply>(http.responseText, http.status);
  });
}

/** Streams files to the server, and resolves to the id of the job that imports them. */
export async function startImport(
  upload: Upload,
  options: URLSearchParams,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<string> {
  return (await send<{ id: string }>('import', upload, options, onProgress, signal)).id;
}

export function inspect(upload: Upload, options: URLSearchParams, signal: AbortSignal): Promise<Inspection> {
  return send('inspect', upload, options, () => {}, signal);
}

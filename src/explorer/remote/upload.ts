import { parseReply, Problem, unreachable } from './errors.ts';
import { withToken } from './token.ts';

/** Streams files to the server, and resolves to the id of the job that imports them. */
export function upload(
  files: File[],
  options: URLSearchParams,
  onProgress: (fraction: number) => void,
  signal: AbortSignal,
): Promise<string> {
  const body = new FormData();
  for (const file of files) body.append('file', file, file.name);
  return withToken(async (headers) => {
    // Unlike fetch, this tells how much has been sent.
    const http = new XMLHttpRequest();
    await new Promise((resolve, reject) => {
      http.open('POST', `import?${options}`);
      for (const [name, value] of Object.entries(headers)) http.setRequestHeader(name, value);
      http.upload.onprogress = ({ loaded, total }) => onProgress(total > 0 ? loaded / total : 0);
      http.onload = resolve;
      http.onerror = () => reject(unreachable());
      http.onabort = () => reject(new Problem('It was cancelled.'));
      signal.addEventListener('abort', () => http.abort());
      http.send(body);
    });
    return parseReply<{ id: string }>(http.responseText, http.status).id;
  });
}

// The little of the user's files that a preview needs.
import Papa from 'papaparse';
import type { Upload } from './remote/upload.ts';

/** Past this many bytes in all, only the start of each file of lines is sent. */
const WHOLE_BYTES = 16 * 2 ** 20;
const START_BYTES = 2 ** 18;
const OF_LINES = /\.(csv|tsv|psv|tab|txt|edges|edgelist|sif|nt|nq|jsonl|ndjson)$/i;

/** The files as far as they are sent, and the names of those that are too large to send and cannot be cut. */
export async function startsOf({
  files,
}: Upload): Promise<{ files: File[]; isCut: boolean; unsent: string[] }> {
  if (files.reduce((sum, { size }) => sum + size, 0) <= WHOLE_BYTES)
    return { files, isCut: false, unsent: [] };
  const sent: File[] = [];
  const unsent: string[] = [];
  let room = WHOLE_BYTES;
  for (const file of files) {
    const start =
      file.size > START_BYTES &&
      OF_LINES.test(file.name) &&
      new Uint8Array(await file.slice(0, START_BYTES).arrayBuffer());
    // A zero byte means UTF-16, whose line ends are not one byte.
    if (start && !start.includes(0))
      sent.push(new File([start.subarray(0, start.lastIndexOf(10) + 1)], file.name));
    else if (file.size > room) unsent.push(file.name);
    else room -= sent[sent.push(file) - 1].size;
  }
  return { files: sent, isCut: true, unsent };
}

export async function firstRowOf(file: File | undefined): Promise<string[]> {
  if (!file || !OF_LINES.test(file.name) || /\.(n[tq]|\w*json\w*)$/i.test(file.name)) return [];
  const { data } = Papa.parse<string[]>(await file.slice(0, 2 ** 14).text(), {
    preview: 5,
    comments: '#',
    skipEmptyLines: true,
  });
  return data[0]?.length > 1 ? data[0].map((cell) => cell.trim()) : [];
}

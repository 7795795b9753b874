import type { FileImport } from '../file-import.ts';
import { FILE_LIMITS, tooLong } from '../limits.ts';

export function countLineEnds(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Regroups chunks so that each ends with `\n`. `nextLine` tells which line the caller has come to. */
export async function* wholeLines(
  file: FileImport,
  chunks: AsyncIterable<string>,
  nextLine: () => number,
): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (rest.length + (end > 0 ? chunk.indexOf('\n') : chunk.length) > FILE_LIMITS.lineLength) {
      throw tooLong(file.place(nextLine()), 'the line');
    }
    if (end > 0) yield rest + chunk.slice(0, end);
    rest = end > 0 ? chunk.slice(end) : rest + chunk;
  }
  if (rest) yield `${rest}\n`;
}

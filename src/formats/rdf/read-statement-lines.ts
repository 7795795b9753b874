import { Parser, type Quad } from 'n3';
import type { FileImport } from '../file-import.ts';
import { countLineEnds, wholeLines } from '../text/lines.ts';
import { readTidyText } from '../text/read-text.ts';
import { problemOf } from './syntax-error.ts';
import { Triples } from './triples.ts';

/** Reads N-Triples or N-Quads many lines at a time, and line by line only where one of them is bad. */
export async function readStatementLines(file: FileImport, format: 'N-Triples' | 'N-Quads'): Promise<void> {
  const triples = new Triples(file, format);
  const parser = new Parser(triples.parserOptions);

  function parse(text: string): Quad[] | string {
    try {
      return parser.parse(text);
    } catch (error) {
      const advice = /^\s*(@prefix|@base|prefix|base)\b/i.test(text)
        ? ' For Turtle, give --format turtle.'
        : '';
      return problemOf(error, format) + advice;
    }
  }

  let line = 1;
  for await (const lines of wholeLines(file, readTidyText(file, false), () => line)) {
    const count = countLineEnds(lines);
    const all = parse(lines);
    // Where every line has one statement, which is usual, the line of each is known.
    if (typeof all !== 'string' && all.length === count) {
      for (const quad of all) {
        file.line = line++;
        triples.add(quad);
      }
      continue;
    }
    for (const text of lines.split('\n', count)) {
      file.line = line++;
      const quads = text === '' ? [] : parse(`${text}\n`);
      if (typeof quads === 'string') file.badRow(quads);
      else for (const quad of quads) triples.add(quad);
    }
  }
  triples.finish();
}

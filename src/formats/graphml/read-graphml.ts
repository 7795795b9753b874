import { SaxesParser } from 'saxes';
import type { FileImport } from '../file-import.ts';
import { FILE_LIMITS, tooLong } from '../limits.ts';
import { countLineEnds } from '../text/lines.ts';
import { readTidyText } from '../text/read-text.ts';
import { GraphmlWalker } from './graphml-walker.ts';

/** The parser expands no entities but XML's own five, and fetches nothing. */
export async function readGraphml(file: FileImport): Promise<void> {
  const walker = new GraphmlWalker(file);
  const parser = new SaxesParser();
  /** XML allows nothing before its declaration, but editors leave empty lines there. */
  let blankLines = 0;
  let started = false;
  /** The characters written since the parser last gave anything back. */
  let held = 0;

  parser.on('error', ({ message }) => {
    throw file.error(
      `the XML is not well formed: ${message.replace(/^\d+:\d+: /, '')}`,
      blankLines + parser.line,
    );
  });
  parser.on('opentag', ({ name, attributes }) => {
    file.line = blankLines + parser.line;
    held = 0;
    walker.open(name, attributes);
  });
  parser.on('closetag', () => {
    held = 0;
    walker.close();
  });
  parser.on('text', (text) => walker.text(text));
  parser.on('cdata', (text) => walker.text(text));

  for await (const chunk of readTidyText(file)) {
    const text: string = started ? chunk : chunk.trimStart();
    if (!started) blankLines += countLineEnds(chunk.slice(0, chunk.length - text.length));
    started ||= text !== '';
    if (held > FILE_LIMITS.lineLength) throw tooLong(file.place(), 'a value');
    parser.write(text);
    held += text.length;
  }
  parser.close();
  walker.finish();
}

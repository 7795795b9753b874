import { quoted } from '../file-errors.ts';
import type { FileImport } from '../file-import.ts';
import { countLineEnds } from '../text/lines.ts';
import { readHead, readTidyText } from '../text/read-text.ts';
import { JsonElements } from './json-elements.ts';
import { ListSplitter, WRAPPERS, type ListKind } from './list-splitter.ts';
import { isObject, parseJson, type Json, type JsonObject } from './parse-json.ts';
import { GENERATOR } from './write-json.ts';

const OWN_EXPORT = new RegExp(String.raw`^\s*\{\s*"attributes"\s*:\s*\{\s*"generator"\s*:\s*"${GENERATOR}"`);

/** Members that show a layout in which edges would be missed. */
const OTHER_LAYOUTS = new Map([
  ['adjacency', "NetworkX's adjacency layout, which cannot be read. Write it with node_link_data."],
  ['@context', 'JSON-LD, which cannot be read. Convert it to Turtle or N-Triples.'],
  ['@graph', 'JSON-LD, which cannot be read. Convert it to Turtle or N-Triples.'],
  ['@value', 'GraphSON, which cannot be read. Export the graph as GraphML.'],
]);

/** Checks what lies around the lists, and returns whether it calls the graph undirected. */
function readOutline(file: FileImport, outline: Json, hasLists: boolean): boolean {
  const root: JsonObject = isObject(outline) ? outline : {};
  const names = Object.keys(root);
  const other = names.map((name) => OTHER_LAYOUTS.get(name)).find(Boolean);
  if (other) throw file.error(`this is ${other}`, 0);
  if (!hasLists) {
    const found = names.length > 0 ? `, only ${quoted(names.join(', '))}` : '';
    throw file.error(`the JSON has no list called nodes, edges or links${found}.`, 0);
  }
  const parts = [root, ...WRAPPERS.map((name) => root[name]).filter(isObject)];
  for (const [name, value] of parts.flatMap((part) => Object.entries(part))) {
    if (Array.isArray(value) && typeof value[0] === 'object' && name !== 'data')
      file.warn(`the list ${quoted(name)} was left out.`);
  }
  const { directed } = parts.find((part) => typeof part.directed === 'boolean') ?? {};
  return directed === false || (isObject(root.options) && root.options.type === 'undirected');
}

/**
 * Reads a node-link document in two passes, vertices first: the edges may come before the vertices that they
 * refer to by position, and before the member that gives their direction.
 */
export async function readJson(file: FileImport): Promise<void> {
  const { onRead } = file;
  file.onRead = () => {};
  const elements = new JsonElements(file, OWN_EXPORT.test((await readHead(file)).text));

  async function readLists(pass: number, kinds: ListKind[]): Promise<ListSplitter> {
    file.onRead = (bytes) => onRead((pass * file.stored.size + bytes) / 2);
    const splitter = new ListSplitter(file, (text, line, { kind, keyed }) => {
      if (!kinds.includes(kind)) return;
      file.line = line;
      const parsed = parseJson(keyed ? `{${text}}` : text);
      // A fault may have thrown the splitter off, so there is no safe place from which to go on.
      if ('problem' in parsed)
        throw file.error(parsed.problem, line + countLineEnds(text.slice(0, parsed.offset)));
      if (!keyed) return elements.add(parsed.value, kind);
      const [[name, value]] = Object.entries(parsed.value as JsonObject);
      elements.add(value ?? null, kind, name);
    });
    for await (const chunk of readTidyText(file)) splitter.write(chunk);
    return splitter;
  }

  const splitter = await readLists(0, ['vertices']);
  elements.undirected = readOutline(file, splitter.end(), splitter.kinds.size > 0);
  await readLists(1, ['edges', 'mixed']);
  elements.finish();
}

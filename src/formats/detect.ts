import type { FileImport } from './file-import.ts';
import { splitName } from './inputs.ts';
import type { FormatName } from './options.ts';
import type { Head } from './text/read-text.ts';

const UNPACK = 'Unpack it first; only gzip is read directly.';
const CONVERT = 'Export the graph as CSV, GraphML, JSON, Turtle or Parquet.';

const BINARY_FORMATS: [RegExp, string][] = [
  [/^504b0(304|506)/, 'a zip archive or a workbook. Unpack it, or save each sheet as CSV.'],
  [/^d0cf11e0/, 'an Excel workbook. Save each sheet as CSV.'],
  [/^(28b52ffd|425a683[1-9]3141|fd377a58|377abcaf|1f8b)/, `a compressed archive. ${UNPACK}`],
  [/^.{514}7573746172(00|20)/, `a tar archive. ${UNPACK}`],
  [/^(255044462d|89504e47|ffd8ff|53514c69746520666f726d6174|4152524f5731)/, `not a graph format. ${CONVERT}`],
  [/^8947524153500d0a/, 'a grasp summary or stored file. Answer from a summary with: grasp serve FILE'],
];

const OTHER_TEXT_FORMATS: [RegExp, string][] = [
  [/^%%MatrixMarket/, 'Matrix Market'],
  [/^\*(vertices|network)\s/i, 'Pajek'],
  [/^(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{/i, 'DOT'],
  [/^(Creator .*\s+)?(Version .*\s+)?graph\s*\[/, 'GML'],
  [/^nodedef>/i, 'GDF'],
];

const RDF_EXTENSIONS = new Map<string, FormatName>([
  ['nt', 'ntriples'],
  ['nq', 'nquads'],
  ['ttl', 'turtle'],
]);

const NODE = String.raw`(?:<[a-z][^\s<>:]*:[^<>]*>|_:\S+)`;
const LITERAL = String.raw`".*"(?:@[\w-]+|\^\^<[^<>]*>)?`;
const [TRIPLE, QUAD] = ['', String.raw`\s*${NODE}`].map(
  (graph) => new RegExp(String.raw`^${NODE}\s*${NODE}\s*(?:${NODE}|${LITERAL})${graph}\s*\.\s*(#.*)?$`, 'i'),
);

/** Whether the bytes are Parquet. Other binary formats are refused by name. */
export function isParquet(file: FileImport, start: Buffer): boolean {
  const hex = start.toString('hex', 0, 264);
  const other = BINARY_FORMATS.find(([pattern]) => pattern.test(hex));
  if (other) throw file.error(`this is ${other[1]}`);
  return hex.startsWith('5041523115') || (hex.startsWith('50415231') && start.includes(0));
}

function detectJson(text: string, extension: string): FormatName {
  if (text[0] === '[') return /^\[.*\]\s*\n\s*\[/.test(text) ? 'jsonl' : 'json';
  const [line] = text.split('\n', 1);
  if (/"(nodes|vertices|edges|links|elements|graph)"\s*:\s*[[{]/.test(line)) return 'json';
  return line.trimEnd().endsWith('}') || extension === 'jsonl' || extension === 'ndjson' ? 'jsonl' : 'json';
}

function detectRdf(text: string): FormatName | undefined {
  const lines = text.split('\n', 500).map((line) => line.trim().slice(0, 4096));
  const statements = lines.filter((line) => line !== '' && line[0] !== '#');
  const [first = ''] = statements;
  if (/^(@prefix|@base|prefix\s+\S*:\s*<|base\s+<)/i.test(first)) return 'turtle';
  if (!/^(<[^\s<>]*>|_:\S+|\[\s*\]?)(\s*<|\s+a\s|$)/.test(first)) return undefined;
  const quads = statements.filter((line) => QUAD.test(line) && !TRIPLE.test(line)).length;
  if (quads > 0) return 'nquads';
  if (statements.every((line) => TRIPLE.test(line))) return 'ntriples';
  return statements.some((line) => /[>"\s][.;]$/.test(line)) ? 'turtle' : undefined;
}

/** The format of a text file, by its content. Only the RDF syntaxes, which overlap, go by extension first. */
export function detectTextFormat(file: FileImport, head: Head): FormatName {
  const text = head.text.trimStart();
  const { extension } = splitName(file.stored.name);
  if (/^<(!DOCTYPE\s+)?html[\s>]/i.test(text)) {
    throw file.error('this is a web page, not a graph. If it was downloaded, get the raw file.');
  }
  if (/^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml[\s>]|gexf|rdf:RDF\s)/i.test(text)) return 'graphml';
  const named = RDF_EXTENSIONS.get(extension);
  if (named) return named;
  if (/^(\{\s*["}]|\[\s*[{[]|\[\s*\]\s*$|\[("[^"\n]*"|\d+), *["\d].*\] *\n)/.test(text))
    return detectJson(text, extension);
  const rdf = detectRdf(text);
  if (rdf) return rdf;
  const start = text.slice(0, 4096);
  if (start.startsWith('version https://git-lfs.')) {
    throw file.error('this is a Git LFS pointer, not the data. Fetch it with git lfs pull.');
  }
  const other = OTHER_TEXT_FORMATS.find(([pattern]) => pattern.test(start));
  if (other) throw file.error(`this is ${other[1]}, which cannot be read. ${CONVERT}`);
  if (start.replace(/[^\p{Cc}]|[\t\n]/gu, '').length > 4 + start.length / 20) {
    throw file.error(`this is binary data of an unknown kind. ${CONVERT}`);
  }
  // A file that its name calls JSON or GraphML is damaged, and must not pass for a list of edges.
  if (extension === 'ndjson') return 'jsonl';
  const isLikeTable = !/[{}<>]/.test(start);
  return (
    (!isLikeTable && (['json', 'jsonl', 'graphml'] as const).find((name) => name === extension)) || 'csv'
  );
}

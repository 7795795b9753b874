import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { splitName } from '../dist/formats/file-names.js';
import { surveyInputs } from '../dist/formats/inputs.js';
import { readGraph } from '../dist/formats/read-graph.js';
import { generateGraph, type GraphKind } from '../dist/generate/generate.js';
import type { Graph } from '../dist/graph/graph.js';
import { seededRandom } from '../dist/traversal/random.js';

/** A graph's name, and its file or folder. */
export interface Dataset {
  name: string;
  path: string;
}

/** What each suite is given. */
export interface Setting {
  /** The real graphs named, or else generated ones of 100,000 edges. */
  graphs: Dataset[];
  /** The edges of the large generated graph. The smaller one has a tenth of them. */
  edges: number;
  /** A peer's time for one query. */
  limitMs: number;
  /** A folder that is removed after the run. */
  scratch: string;
}

/** Generated files are kept here from run to run. */
const KEPT = fileURLToPath(new URL('data', import.meta.url));

const sizeName = (edges: number): string => (edges >= 1e6 ? `${edges / 1e6}M` : `${edges / 1e3}k`);

export async function generated(kind: GraphKind, edges: number): Promise<Dataset> {
  const name = `${kind}-${sizeName(edges)}`;
  const folder = join(KEPT, name);
  if (!existsSync(join(folder, 'edges.csv')))
    await generateGraph({ kind, edges, seed: 1, folder, force: true });
  return { name, path: folder };
}

/** For each label, five edges from each vertex to the next 2,000: nearly every pair is joined. */
export function denseDag(edges: number, labels = 1): Dataset {
  const name = `dag${labels > 1 ? 's' : ''}-${sizeName(edges)}`;
  const random = seededRandom(1);
  const rows = Array.from({ length: edges }, (_, edge) => {
    const source = Math.floor(edge / 5 / labels);
    return `v${source},v${source + 1 + Math.floor(random() * 2000)},next${edge % labels || ''}\n`;
  });
  mkdirSync(KEPT, { recursive: true });
  writeFileSync(join(KEPT, `${name}.csv`), `source,target,label\n${rows.join('')}`);
  return { name, path: join(KEPT, `${name}.csv`) };
}

/** From `PATH` or `NAME=PATH`. */
export function real(argument: string): Dataset {
  const [, name, path] = /^(?:([\w-]+)=)?(.*)$/s.exec(argument) ?? [];
  return { name: name ?? splitName(resolve(path)).stem, path: resolve(path) };
}

/** Each file or folder in a folder, as a graph. */
export function allIn(folder: string): Dataset[] {
  return readdirSync(folder).flatMap((name) => (/^\.|\.md$/i.test(name) ? [] : real(join(folder, name))));
}

export async function load({ path }: Dataset): Promise<Graph> {
  return (await readGraph((await surveyInputs([path])).files)).graph;
}

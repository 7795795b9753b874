// Graphs as CSV text, for tests that go through a file or an upload.
import { seededRandom } from '../../src/traversal/random.ts';

const HEADER = 'source,target,label\n';

/** A path of `length` edges, on which `next+` counts length × (length + 1) ÷ 2. */
export function chainCsv(length: number, label = 'next') {
  return HEADER + Array.from({ length }, (_, i) => `v${i},v${i + 1},${label}\n`).join('');
}

/** A random acyclic graph labelled `a` and `b`. It is deep and dense, so `(a|b)+` is costly to count exactly. */
export function dagCsv(edges: number, seed = 1) {
  const random = seededRandom(seed);
  const vertices = Math.ceil(edges / 4);
  const rows = Array.from({ length: edges }, () => {
    const source = Math.floor(random() * vertices);
    return `v${source},v${source + 1 + Math.floor(random() * 2000)},${random() < 0.5 ? 'a' : 'b'}\n`;
  });
  return HEADER + rows.join('');
}

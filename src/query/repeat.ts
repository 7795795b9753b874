import { alternativesOf, choice } from './path.ts';
import type { Edge, Path, Repeat } from './tree.ts';

/** A repeat in one spelling of the many that join the same pairs, so that a summary recognises it. */
export function repeat(body: Path, min: number, max: number): Path {
  const isSimple = (low: number, high: number): boolean => low <= 1 && (high === 1 || high === Infinity);
  if (body.kind === 'repeat' && isSimple(min, max) && isSimple(body.min, body.max)) {
    return repeat(body.path, min * body.min, max * body.max);
  }
  const alternatives = alternativesOf(body);
  const isPlain = (path: Path): path is Edge => path.kind === 'edge' && path.filter === null;
  const merged = [false, true].flatMap((backward): Path[] => {
    const edges = alternatives.filter(isPlain).filter((edge) => edge.backward === backward);
    const labels = [...new Set(edges.flatMap((edge) => edge.labels))].sort((a, b) => a - b);
    return edges.length > 0 ? [{ kind: 'edge', labels, backward, filter: null }] : [];
  });
  return {
    kind: 'repeat',
    path: choice([...merged, ...alternatives.filter((path) => !isPlain(path))]),
    min,
    max,
  };
}

/** `label+`, or `^label+`. */
export function plusOf(label: number, backward = false): Repeat {
  return {
    kind: 'repeat',
    path: { kind: 'edge', labels: [label], backward, filter: null },
    min: 1,
    max: Infinity,
  };
}

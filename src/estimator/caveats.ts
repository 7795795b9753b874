// What a summary knows less well of the paths in a query.
import { fixedKeys } from '../query/conditions.ts';
import { nodesOf } from '../query/path.ts';
import type { Path } from '../query/tree.ts';
import { SOURCE } from '../summary/features.ts';
import type { Statistics } from './statistics.ts';

export function usesSample(statistics: Statistics, paths: Path[]): boolean {
  const { features, sampled } = statistics;
  return paths.flatMap(nodesOf).some((node) => {
    if (node.kind !== 'repeat') return false;
    const terms = statistics.terms(node, SOURCE);
    if (terms) return terms.some(([feature]) => sampled.has(feature));
    // The bounds of other closures lean on those of their labels.
    const labels = nodesOf(node).flatMap((inner) => (inner.kind === 'edge' ? inner.labels : []));
    return node.max === Infinity && labels.some((label) => sampled.has(features.far(label, SOURCE)));
  });
}

export function blindSpots(statistics: Statistics, paths: Path[]): string[] {
  const nodes = paths.flatMap(nodesOf);
  const warnings: string[] = [];
  const unknown = nodes
    .flatMap((node) => (node.kind === 'edge' ? node.labels : []))
    .find((label) => !statistics.covers(label));
  if (unknown !== undefined)
    warnings.push(
      `"${statistics.data.catalog.labels[unknown].name}" is not a query label of this summary, so the estimate is rough.`,
    );
  if (nodes.some((node) => node.kind === 'test' && fixedKeys(node.filter)))
    warnings.push('A summary holds no keys, so this is the estimate for a typical vertex that has a match.');
  return warnings;
}

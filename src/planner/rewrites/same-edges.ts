// Uses what the catalog says of a label. Two atoms must match the same edge if they share both ends and it has no
// parallel edges, or share an end at which no vertex has two. An atom from a vertex to itself needs a loop, and
// no atom can be both there and absent.
import { isDeepStrictEqual } from 'node:util';
import type { LabelShape } from '../../graph/catalog.ts';
import type { Variable } from '../../query/tree.ts';
import type { PlanContext } from '../context.ts';
import { isLink, NOTHING, type Atom, type Factor } from '../factor.ts';
import { renamed } from '../variables.ts';
import { isPinned, type Scope } from './scope.ts';

/** An atom of one label, with its ends as the edge is stored. */
interface Stored {
  atom: Atom;
  label: number;
  shape: LabelShape;
  source: Variable;
  target: Variable;
}

export function mergeSameEdges(factors: Factor[], scope: Scope, { catalog }: PlanContext): Factor[] | null {
  const earlier: Stored[] = [];
  for (const atom of factors) {
    if (atom.kind !== 'atom' || atom.path.kind !== 'edge' || atom.path.labels.length !== 1) continue;
    const [label] = atom.path.labels;
    const { shape } = catalog.labels[label];
    const [source, target] = atom.path.backward ? [atom.to, atom.from] : [atom.from, atom.to];
    const isVoid = (source === target && shape?.loops === 0) || factors.some((other) => denies(other, atom));
    if (isVoid && !factors.includes(NOTHING)) return [...factors, NOTHING];
    // A bound edge may be either half of an undirected one.
    if (!shape || shape.twinned > 0 || atom.path.filter) continue;
    const stored = { atom, label, shape, source, target };
    for (const other of earlier) {
      const next = other.label === label && isSameEdge(other, stored) && asOne(factors, other, stored, scope);
      if (next) return next;
    }
    earlier.push(stored);
  }
  return null;
}

function denies(factor: Factor, { from, to, path }: Atom): boolean {
  if (factor.kind !== 'nested' || factor.clamp !== 'absent' || factor.factors.length !== 1) return false;
  const [inner] = factor.factors;
  return isLink(inner) && inner.from === from && inner.to === to && isDeepStrictEqual(inner.path, path);
}

function isSameEdge(a: Stored, b: Stored): boolean {
  const { parallels, maxOut, maxIn } = a.shape;
  const [sharesSource, sharesTarget] = [a.source === b.source, a.target === b.target];
  return (
    (sharesSource && maxOut === 1) ||
    (sharesTarget && maxIn === 1) ||
    (sharesSource && sharesTarget && parallels === 0)
  );
}

/** Null if that would lose a variable that is pinned, or that anything but a plain factor has. */
function asOne(factors: Factor[], a: Stored, b: Stored, scope: Scope): Factor[] | null {
  const isFree = (variable: Variable): boolean =>
    !isPinned(variable, scope) &&
    !factors.some((factor) => 'binds' in factor && factor.binds.includes(variable));
  const names = new Map<Variable, Variable>();
  for (const [x, y] of [
    [a.source, b.source],
    [a.target, b.target],
    [a.atom.edge, b.atom.edge],
  ]) {
    if (x === null || y === null || x === y) continue;
    if (isFree(y)) names.set(y, x);
    else if (isFree(x)) names.set(x, y);
    else return null;
  }
  const rest = factors.toSpliced(factors.lastIndexOf(b.atom), 1);
  return renamed(rest.with(rest.indexOf(a.atom), { ...a.atom, edge: a.atom.edge ?? b.atom.edge }), names);
}

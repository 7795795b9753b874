// Condenses a directed graph into the DAG of its strong components, by Tarjan's algorithm (1972) with an
// explicit stack. Components are numbered as they close, so every arc of the DAG goes from a higher number
// to a lower; it has no loops and no parallel arcs. The other closure kernels rely on all three.
import { Bytes, Ints } from './arrays';
import { tickAt } from './host';

/** While the search runs, a node holds 0, or its place on the open stack plus 1, or this less its component. */
const CLOSED = i32.MAX_VALUE;

/**
 * Returns the number of components. `cyclic` marks those that hold a cycle. `open` and `seenFrom` need room
 * for `count` ints, and `frames` for three times that.
 */
export function condense(
  offsets: Ints, heads: Ints, count: i32, open: Ints, frames: Ints, seenFrom: Ints,
  componentOf: Ints, dagOffsets: Ints, dagHeads: Ints, cyclic: Bytes,
): i32 {
  const mark = componentOf;
  let components = 0;
  // Nodes with no arcs are closed first, with no branch: in sparse graphs they are most of all nodes.
  for (let node = 0; node < count; node++) {
    const isSink = <i32>(offsets[node] == offsets[node + 1]);
    mark[node] = (CLOSED - components) & -isSink;
    components += isSink;
  }
  dagOffsets.fill(0, components);
  seenFrom.fill(0xff, components);
  memory.fill(changetype<usize>(cyclic), 0, <usize>components);
  let dagArcs = 0;
  let top = 0;
  let steps = 0;
  for (let root = 0; root < count; root++) {
    if (mark[root] != 0) continue;
    let depth = 0;
    let node = root;
    let arc = offsets[node];
    open[top++] = node;
    mark[node] = top;
    let low = top;
    while (true) {
      for (let end = offsets[node + 1]; arc < end; ) {
        const head = heads[arc++];
        const seen = mark[head];
        if (seen != 0) {
          low = min(low, seen);
          continue;
        }
        tickAt(steps++);
        frames[depth] = node;
        frames[depth + 1] = arc;
        frames[depth + 2] = low;
        depth += 3;
        node = head;
        arc = offsets[node];
        end = offsets[node + 1];
        open[top++] = node;
        mark[node] = top;
        low = top;
      }
      tickAt(steps++);
      if (low == mark[node]) {
        const component = components++;
        for (let k = low - 1; k < top; k++) mark[open[k]] = CLOSED - component;
        dagOffsets[component] = dagArcs;
        seenFrom[component] = -1;
        for (let k = low - 1; k < top; k++) {
          for (let a = offsets[open[k]], end = offsets[open[k] + 1]; a < end; a++) {
            const to = CLOSED - mark[heads[a]];
            dagHeads[dagArcs] = to;
            dagArcs += <i32>(seenFrom[to] != component) & <i32>(to != component);
            seenFrom[to] = component;
          }
        }
        cyclic[component] = <i32>(seenFrom[component] == component);
        top = low - 1;
      }
      if (depth == 0) break;
      depth -= 3;
      node = frames[depth];
      arc = frames[depth + 1];
      low = min(low, frames[depth + 2]);
    }
  }
  dagOffsets[components] = dagArcs;
  for (let node = 0; node < count; node++) componentOf[node] = CLOSED - mark[node];
  return components;
}

/** Turns a DAG round. Component c becomes count - 1 - c, so that arcs still go downwards. */
export function reverseDag(offsets: Ints, heads: Ints, count: i32, outOffsets: Ints, outHeads: Ints): void {
  const last = count - 1;
  outOffsets.fill(0, count + 1);
  for (let arc = 0, end = offsets[count]; arc < end; arc++) {
    const tail = last - heads[arc];
    outOffsets[tail] = outOffsets[tail] + 1;
  }
  for (let c = 1; c <= count; c++) outOffsets[c] = outOffsets[c] + outOffsets[c - 1];
  for (let c = 0; c < count; c++) {
    tickAt(c);
    for (let arc = offsets[c], end = offsets[c + 1]; arc < end; arc++) {
      const tail = last - heads[arc];
      const place = outOffsets[tail] - 1;
      outOffsets[tail] = place;
      outHeads[place] = last - c;
    }
  }
}

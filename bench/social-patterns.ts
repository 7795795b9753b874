// Whole patterns for the generated social graph. In the notation here, `a knows b` is an edge from a to b, `a -knows b`
// one either way, `?` marks an optional edge and `!` one that must be absent, and `a <> b` is a condition.
import type { Catalog } from '../dist/graph/catalog.js';
import type { Atom, Pattern } from './queries.ts';

export const PATTERN_KINDS = [
  'Star or tree',
  'Cycle or clique',
  'Optional, negated, no edge twice',
  'LSQB',
] as const;

const TRAIL = 'no edge twice';

/** LSQB's shapes are those of the Labelled Subgraph Query Benchmark (Mhedhbi et al., 2021), on this graph's labels. */
const PATTERNS: Record<(typeof PATTERN_KINDS)[number], Record<string, string>> = {
  'Star or tree': {
    'Star of three': 'a knows b, a likes c, a memberOf d',
    'Star of five': 'a hasCreator b, a hasTag c, a postedIn d, e likes a, f replyOf a',
    'Tree of five': 'a follows b, a worksAt c, b likes d, d hasTag e, d postedIn f',
    'Tree of seven':
      'a knows b, a livesIn c, c partOf d, b memberOf e, e hasModerator f, g hasCreator b, h replyOf g',
  },
  'Cycle or clique': {
    'Triangle of `knows`': 'a knows b, b knows c, c knows a',
    'Triangle of three labels': 'a likes b, b postedIn c, a memberOf c',
    'Square of `knows`': 'a knows b, b knows c, c knows d, d knows a',
    'Square of three labels': 'a knows b, a likes c, c postedIn d, b memberOf d',
    'Clique of four': 'a knows b, a knows c, a knows d, b knows c, b knows d, c knows d',
  },
  'Optional, negated, no edge twice': {
    'Optional leaves': 'a follows b, b livesIn c, ?a worksAt d, ?e mentions b',
    'Absent leaf': 'a knows b, b likes c, !d replyOf c',
    'Absent edge': 'a memberOf b, c memberOf b, !a knows c',
    'No edge twice, chain': `a knows b, b knows c, c knows d, ${TRAIL}`,
    'No edge twice, star': `a likes b, c likes b, d likes b, b hasCreator e, ${TRAIL}`,
  },
  LSQB: {
    Q1: 'b partOf a, c livesIn b, c memberOf d, e postedIn d, f replyOf e, f mentions g, g worksAt h',
    Q2: 'a -knows b, c hasCreator a, c replyOf d, d hasCreator b',
    Q3: `a livesIn d, d partOf k, b livesIn e, e partOf k, c livesIn f, f partOf k, a -knows b, b -knows c, c -knows a, ${TRAIL}`,
    Q4: 'a hasTag b, a hasCreator c, d likes a, e replyOf a',
    Q5: 'a interestedIn t, b follows a, b interestedIn u, t <> u',
    Q6: 'a -knows b, b -knows c, c interestedIn t, a <> c',
    Q7: 'a hasTag b, a hasCreator c, ?d likes a, ?e replyOf a',
    Q8: 'a interestedIn t, b follows a, b interestedIn u, !b interestedIn t, t <> u',
    Q9: 'a -knows b, b -knows c, c interestedIn t, !a -knows c, a <> c',
  },
};

function patternOf(text: string, { labels }: Catalog): Pattern {
  const pattern: Pattern = { atoms: [], optional: [], absent: [], different: [], trail: [] };
  for (const part of text.split(', ').filter((one) => one !== TRAIL)) {
    const [, mark, from, dash, name, to] = /^([?!]?)(\w) (-?)(\S+) (\w)$/.exec(part) ?? [];
    const atom: Atom = {
      from,
      to,
      label: labels.findIndex((label) => label.name === name),
      isUndirected: !!dash,
    };
    if (name === '<>') pattern.different.push([from, to]);
    else if (atom.label < 0) throw new Error(`The graph has no label for "${part}".`);
    else pattern[mark === '?' ? 'optional' : mark === '!' ? 'absent' : 'atoms'].push(atom);
  }
  // It holds among the edges that have the label of the last one to share its label with another.
  const shared = pattern.atoms.findLast((atom, i) =>
    pattern.atoms.slice(0, i).some(({ label }) => label === atom.label),
  );
  if (text.endsWith(TRAIL))
    pattern.trail = [...pattern.atoms.keys()].filter((i) => pattern.atoms[i].label === shared?.label);
  return pattern;
}

export function socialPatterns(
  catalog: Catalog,
): { kind: (typeof PATTERN_KINDS)[number]; name: string; query: Pattern }[] {
  return PATTERN_KINDS.flatMap((kind) =>
    Object.entries(PATTERNS[kind]).map(([name, text]) => ({ kind, name, query: patternOf(text, catalog) })),
  );
}

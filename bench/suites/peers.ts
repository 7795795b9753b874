// EXACT beside DuckDB, Ladybug, Oxigraph and GraphBLAS: paths on every graph, and whole patterns on the social ones.
import type { Graph } from '../../dist/graph/graph.js';
import { denseDag, generated, load, type Setting } from '../datasets.ts';
import { startPool } from '../grasp.ts';
import { geometricMean } from '../measure.ts';
import { graphblasVersion, NO_GRAPHBLAS } from '../peers/graphblas.ts';
import { dotPlot } from '../plot.ts';
import { pathText } from '../queries.ts';
import { fastest, PEERS, race, type Entry, type Race } from '../race.ts';
import { duration, table, times, whole, type Findings, type Target } from '../report.ts';
import { PATTERN_KINDS, socialPatterns } from '../social-patterns.ts';
import { Workload } from '../workload.ts';

const PATH_KINDS = ['Chain', 'Filtered chain', 'Fixed end', 'Closure'] as const;
const HEADER = ['Graph', 'Query', 'Count', 'grasp', ...PEERS, 'Speed-up'];
const LOWEST = 10;

const speedUp = (one: Race): number => fastest(one).ms / one.ms;
const isCutShort = (one: Race): boolean => fastest(one).value === undefined;
const bySpeedUp = (races: Race[]): Race[] => races.toSorted((a, b) => speedUp(a) - speedUp(b));
const ofKind = (races: Race[], ...kinds: string[]): Race[] =>
  races.filter(({ kind }) => kinds.includes(kind));
const typical = (races: Race[]): string =>
  races.length === 0
    ? ''
    : `${races.some(isCutShort) ? 'over ' : ''}${times(geometricMean(races.map(speedUp)))}`;

function pathsOf(graph: Graph): Entry[] {
  const workload = new Workload(graph);
  const lists = [
    [2, 3, 4].map((length) => workload.chain(length)),
    [2, 3, 4].map((length) => workload.filtered(length)),
    [1, 2, 3].map(() => workload.anchored()),
    workload.closures(),
  ];
  return lists.flatMap((list, index) =>
    list.flatMap((query) =>
      query ? { kind: PATH_KINDS[index], name: `\`${pathText(query.steps, graph.catalog)}\``, query } : [],
    ),
  );
}

function rowOf(one: Race): string[] {
  const peers = PEERS.map((name) => {
    const outcome = one.peers[name];
    if (!outcome || outcome.error) return outcome ? 'failed' : '';
    return `${outcome.value === undefined ? '> ' : ''}${duration(outcome.ms)}${outcome.agrees === false ? ' †' : ''}`;
  });
  const name =
    one.kind === 'Fixed end' || one.kind === 'Filtered chain'
      ? `${one.name}, ${one.kind.toLowerCase()}`
      : one.name;
  return [one.graph, name, whole(one.count), duration(one.ms), ...peers, typical([one])];
}

function targetsOf(races: Race[]): Target[] {
  const target = (work: string, some: Race[], ratio: number): Target => ({
    work,
    target: `${ratio}×`,
    measured: typical(some),
    isMet: geometricMean(some.map(speedUp)) >= ratio,
  });
  const mean = (work: string, kind: string, ratio: number): Target =>
    target(`${work}, mean of ${ofKind(races, kind).length}`, ofKind(races, kind), ratio);
  const worst = (work: string, kind: string, ratio: number): Target =>
    target(
      `${work}, the worst of ${ofKind(races, kind).length}`,
      bySpeedUp(ofKind(races, kind)).slice(0, 1),
      ratio,
    );
  const chains = ofKind(races, 'Chain', 'Filtered chain');
  const [shares, keptShares] = (['ms', 'keptMs'] as const).map((time) =>
    chains.flatMap((one) => (one.peers.GraphBLAS ? one[time] / one.peers.GraphBLAS.ms : [])),
  );
  const fixedEnd = worst('A fixed end', 'Fixed end', 2);
  const keptFixedEnd = Math.min(...ofKind(races, 'Fixed end').map((one) => fastest(one).ms / one.keptMs));
  const verdicts = races.map(({ peers }) => Object.values(peers).map(({ agrees }) => agrees));
  const confirmed = verdicts.filter((all) => all.includes(true)).length;
  const disputed = verdicts.filter((all) => all.includes(false) && !all.includes(true)).length;
  return [
    mean('Closures', 'Closure', 100),
    worst('Closures', 'Closure', 10),
    mean('Chains', 'Chain', 30),
    mean('Filtered chains', 'Filtered chain', 15),
    {
      work: "Both kinds of chain, our time as a multiple of GraphBLAS's",
      target: 'at most 1.5×',
      measured:
        shares.length > 0
          ? `mean ${times(geometricMean(shares))}, worst ${times(Math.max(...shares))} (${times(Math.max(...keptShares))} with our plan kept)`
          : 'not run: GraphBLAS is not installed',
      isMet: shares.length > 0 && Math.max(...shares) <= 1.5,
    },
    mean('Stars and trees', PATTERN_KINDS[0], 20),
    mean('Cycles and cliques', PATTERN_KINDS[1], 5),
    worst("LSQB's shapes", PATTERN_KINDS[3], 1),
    mean('Optional parts, negation, no edge twice', PATTERN_KINDS[2], 10),
    { ...fixedEnd, measured: `${fixedEnd.measured} (${times(keptFixedEnd)} with our plan kept)` },
    {
      work: 'Counts that the peers dispute',
      target: 'none',
      measured: `${disputed}; ${confirmed} of ${races.length} confirmed`,
      isMet: disputed === 0,
    },
  ];
}

function plotOf(races: Race[], rowName: (one: Race) => string, seriesName: (one: Race) => string): string {
  return dotPlot(
    races.map((one) => ({
      row: rowName(one),
      series: seriesName(one),
      value: speedUp(one),
      isLowerBound: isCutShort(one),
    })),
    {
      title: 'Speed-up of EXACT over the fastest peer, one dot a query (hollow: every peer ran out of time)',
      ticks: [0.1, 1, 10, 100, 1000, 10_000],
      isLog: true,
      label: times,
    },
  );
}

export async function run(setting: Setting): Promise<Findings> {
  const { graphs, edges } = setting;
  const hasGraphblas = graphblasVersion() !== null;
  if (!hasGraphblas) console.error(NO_GRAPHBLAS);
  const social = [await generated('social', edges / 10), await generated('social', edges)];
  const datasets = [...graphs, denseDag(100_000), await generated('taxonomy', edges / 10), ...social];
  const pool = await startPool();
  const races: Race[] = [];
  for (const dataset of datasets) {
    const graph = await load(dataset);
    const entries = [...pathsOf(graph), ...(social.includes(dataset) ? socialPatterns(graph.catalog) : [])];
    const found = await race({ name: dataset.name, graph }, entries, pool, { ...setting, hasGraphblas });
    pool.retire(graph);
    for (const one of found) console.error(rowOf(one).join('  '));
    races.push(...found);
  }
  await pool.close();

  const [paths, patterns] = [ofKind(races, ...PATH_KINDS), ofKind(races, ...PATTERN_KINDS)];
  const meansOn = (name: string): string[] =>
    PATH_KINDS.map((kind) => typical(ofKind(races, kind).filter(({ graph }) => graph === name)));
  return {
    targets: targetsOf(races),
    tables: {
      slowest: table(HEADER, bySpeedUp(races).slice(0, LOWEST).map(rowOf)),
      paths: table(
        ['Graph', ...PATH_KINDS],
        datasets.map(({ name }) => [name, ...meansOn(name)]),
      ),
      closures: table(HEADER, ofKind(races, 'Closure').map(rowOf)),
      patterns: table(HEADER, patterns.filter(({ graph }) => graph === social[1].name).map(rowOf)),
    },
    plots: {
      'speed-up': plotOf(
        paths,
        ({ graph }) => graph,
        ({ kind }) => kind,
      ),
      patterns: plotOf(
        patterns,
        ({ kind }) => kind.split(', no ')[0],
        ({ graph }) => graph,
      ),
    },
  };
}

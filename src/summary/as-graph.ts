import { GraphBuilder } from '../graph/builder.ts';
import type { Graph } from '../graph/graph.ts';
import type { Pairs, SummaryData, Totals } from './data.ts';

/** Readers and spreadsheets give up on tables much wider than this. */
const MAX_PROPERTIES = 5000;

type Property = [name: string, hypernode: number, value: number];

/**
 * A summary as a property graph: a vertex for each hypernode and an edge for each hyperedge, with the paper's
 * properties under the names that its translations use. A property that is zero is left out.
 */
export function summaryAsGraph({ catalog, hypernodes, hyperedges }: SummaryData): {
  graph: Graph;
  warnings: string[];
} {
  const builder = new GraphBuilder();
  const { vertexProperties, edgeProperties } = builder;
  const labelCount = catalog.labels.length;
  const nameOf = (label: number): string => catalog.labels[label].name;
  hypernodes.vWeights.forEach((vWeight, hypernode) => {
    builder.addType(builder.vertex(`h${hypernode}`), 'Hypernode');
    const dominant = hypernodes.dominantLabels[hypernode];
    if (dominant >= 0) vertexProperties.add(hypernode, 'DOMINANT_LABEL', nameOf(dominant));
    vertexProperties.add(hypernode, 'SUPERNODES', hypernodes.supernodeCounts[hypernode]);
    vertexProperties.add(hypernode, 'VWEIGHT', vWeight);
    vertexProperties.add(hypernode, 'EWEIGHT', hypernodes.eWeights[hypernode]);
    vertexProperties.add(hypernode, 'AVG_SN_VWEIGHT', vWeight / hypernodes.supernodeCounts[hypernode]);
  });

  const endName = (feature: number): string =>
    `${nameOf((feature >> 1) % labelCount)}_${feature % 2 ? 'TARGET' : 'SOURCE'}`;
  const isCross = (feature: number): boolean => feature < 2 * labelCount;
  const { totals, lReach, pairs, rlParts, eWeights } = hypernodes;
  const families: Record<string, Property[]> = {
    LPERCENT: entriesOf(totals, (f, k, h) =>
      isCross(f) || f % 2 ? [] : [[nameOf(f / 2 - labelCount), h, totals.sums[k] / eWeights[h]]],
    ),
    LREACH: entriesOf(lReach, (label, k, h) => [[nameOf(label), h, lReach.sums[k]]]),
    FRONTIER: entriesOf(totals, (f, k, h) => (isCross(f) ? [[endName(f), h, totals.holders[k]]] : [])),
    RLPART: entriesOf(rlParts, (f, k, h) => [
      [`${endName(f)}_${endName(rlParts.seconds[k])}`, h, rlParts.values[k]],
    ]),
    EREACH: entriesOf(pairs, (f, k, h) => {
      const g = pairs.seconds[k];
      const names = isCross(g) ? new Set([`${endName(f)}_${endName(g)}`, `${endName(g)}_${endName(f)}`]) : [];
      return [...names].map((name) => [name, h, pairs.values[k]]);
    }),
  };
  const warnings: string[] = [];
  let room = MAX_PROPERTIES;
  for (const [family, properties] of Object.entries(families)) {
    const width = new Set(properties.map(([name]) => name)).size;
    if (width > room) {
      warnings.push(
        `${family} is left out: it needs ${width} columns. The portable summary file has everything.`,
      );
      continue;
    }
    room -= width;
    for (const [name, hypernode, value] of properties)
      vertexProperties.add(hypernode, `${family}_${name}`, value);
  }

  for (let label = 0; label < labelCount; label++) {
    for (let k = hyperedges.offsets[label]; k < hyperedges.offsets[label + 1]; k++) {
      const edge = builder.addEdge(`h${hyperedges.froms[k]}`, `h${hyperedges.tos[k]}`, nameOf(label));
      edgeProperties.add(edge, 'EWEIGHT', hyperedges.weights[k]);
      edgeProperties.add(edge, 'SUPEREDGES', hyperedges.superedges[k]);
    }
  }
  return { graph: builder.build(), warnings };
}

function entriesOf(
  { offsets, groups }: Totals | Pairs,
  read: (feature: number, entry: number, group: number) => Property[],
): Property[] {
  const properties: Property[] = [];
  for (let feature = 0; feature + 1 < offsets.length; feature++) {
    for (let k = offsets[feature]; k < offsets[feature + 1]; k++)
      properties.push(...read(feature, k, groups[k]));
  }
  return properties;
}

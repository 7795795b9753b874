import { expect, test } from 'vitest';
import { buildSummary } from '../../src/summary/build.ts';
import { carryMeasures } from '../../src/summary/carry.ts';
import type { SummaryData } from '../../src/summary/data.ts';
import { applyChanges } from '../../src/update/apply-changes.ts';
import { packBatch, readBatchSide } from '../../src/update/batch.ts';
import { mergeGraph } from '../../src/update/merge-graph.ts';
import { Patch } from '../../src/update/patch.ts';
import { contentOf, diceOf, PlainModel, randomBatch } from './plain-model.ts';

/** All of a summary. Columns and sets of types are named, since their order tells only which came first. */
function figuresOf({ catalog, cells, edgeProperties, ...rest }: SummaryData) {
  const named = (infos: typeof catalog.edgeProperties, histograms: unknown[]) =>
    Object.fromEntries(infos.map(({ kind, name }, id) => [`${kind} ${name}`, histograms[id]]));
  const { offsets, groups, counts } = cells.types;
  const types = [...catalog.typeSets.entries()]
    .filter(([id]) => offsets[id + 1] > offsets[id])
    .map(([id, set]) => [
      set
        .map((type) => catalog.types[type].name)
        .sort()
        .join(),
      [groups, counts].map((array) => array.slice(offsets[id], offsets[id + 1])),
    ]);
  return {
    ...rest,
    cells: {
      ...cells,
      types: Object.fromEntries(types),
      properties: named(catalog.vertexProperties, cells.properties),
    },
    edgeProperties: named(catalog.edgeProperties, edgeProperties),
  };
}

test.each([...Array(20).keys()])(
  'any updates, merged alone or together, give what a fresh import does (seed %d)',
  (seed) => {
    const dice = diceOf(seed);
    const [keys, size] = dice.pick([
      [4, 4],
      [15, 8],
      [150, 5],
    ]);
    const model = new PlainModel();
    model.apply(randomBatch(dice, model, keys, 3 * keys));
    let graph = model.build();
    let { measures } = buildSummary(graph);
    for (let round = 0; round < 4; round++) {
      const patch = new Patch(graph);
      for (let count = 1 + dice.below(3); count > 0; count--) {
        const batch = randomBatch(dice, model, keys, size);
        const packed = packBatch(batch);
        if (!packed) continue;
        const [remove, add] = [packed.remove, packed.add].map((side) =>
          readBatchSide(side, graph.catalog, false),
        );
        expect(applyChanges(patch, { remove, add }, 'version')).toMatchObject(model.apply(batch));
      }
      const merged = mergeGraph(patch, seed % 2 === 0);
      graph = merged.graph;
      const fresh = model.build();
      expect(contentOf(graph)).toEqual(contentOf(fresh));
      expect([graph.data.sources, graph.data.targets]).toEqual([fresh.data.sources, fresh.data.targets]);
      const known = carryMeasures(measures, merged.kept, [...graph.catalog.labels.keys()]);
      const [ours, theirs] = [buildSummary(graph, {}, undefined, known), buildSummary(fresh)];
      measures = ours.measures;
      expect(ours.members).toEqual(theirs.members);
      expect(figuresOf(ours.summary)).toEqual(figuresOf(theirs.summary));
    }
  },
);

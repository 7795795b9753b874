import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { generateGraph } from '../../src/generate/generate.ts';
import { MEMORY_LIMITS } from '../../src/graph/limits.ts';
import { OUTPUT, type BuildSpec } from '../../src/jobs/job.ts';
import { PLAN_FILE, readBy, readySteps, sharePlan, writePartsFile } from '../../src/jobs/shared-summary.ts';
import { runSteps, type Step } from '../../src/jobs/steps.ts';
import { DataFolder } from '../../src/store/data-folder.ts';
import { readGraphFile, readSummaryFile } from '../../src/store/records.ts';
import { buildSummary } from '../../src/summary/build.ts';
import { planSummary } from '../../src/summary/plan.ts';
import { scratch } from '../support/process.ts';

test.each([{}, { closureBudget: 0 }, { labels: ['cites'], workload: ['(cites|extends)+'] }])(
  'steps that each read only their own labels build the summary of the whole graph (%j)',
  async (summary) => {
    // Each label is then read alone, as those of a large graph are.
    const limits = { ...MEMORY_LIMITS };
    Object.assign(MEMORY_LIMITS, { segmentEdges: 1, eagerBytes: 0 });
    onTestFinished(() => void Object.assign(MEMORY_LIMITS, limits));
    const [source, folder] = [scratch(), new DataFolder(scratch())];
    await generateGraph({ kind: 'citation', edges: 5000, seed: 1, folder: source, force: true });
    const files = readdirSync(source).map((name) => ({ name, path: join(source, name) }));
    const staging = await folder.stage(true);
    const spec: BuildSpec = {
      kind: 'IMPORT',
      id: 'id',
      graph: 'g',
      staging,
      files,
      read: {},
      origin: null,
      summary,
    };
    const run = (step: Step) => runSteps(folder, spec, [step], () => {});
    await run({ kind: 'read' });

    const { graph, catalog } = await readGraphFile(folder.path(staging, OUTPUT, 'graph'));
    const plan = sharePlan(planSummary(catalog, summary, { runners: 3 }), { ...catalog, edgeCount: 1e9 });
    const share = plan.parts.filter((part) => part.kind === 'share' && part.compound === null);
    expect(readBy(share, catalog)).toEqual({ labels: [0], vertexColumns: [], edgeColumns: [], keys: false });
    await writePartsFile(folder.path(staging, PLAN_FILE), plan);
    for (let ready; (ready = await readySteps(folder.path(staging))).fraction < 1;)
      await run({ kind: 'measure', places: ready.steps.at(-1)! });
    await run({ kind: 'summarize' });

    const { data } = await readSummaryFile(folder.path(staging, OUTPUT, 'id.summary'), catalog);
    expect(isDeepStrictEqual(data, buildSummary(graph, summary).summary)).toBe(true);
  },
);

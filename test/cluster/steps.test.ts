import { readdirSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { generateGraph } from '../../src/generate/generate.ts';
import { MEMORY_LIMITS } from '../../src/graph/limits.ts';
import { OUTPUT, type BuildSpec } from '../../src/jobs/job.ts';
import { PLAN_FILE, readBy, readySteps, sharePlan, writePartsFile } from '../../src/jobs/shared-summary.ts';
import { StepRunner, type Step } from '../../src/jobs/steps.ts';
import { DataFolder } from '../../src/store/data-folder.ts';
import { readGraphFile, readSummaryFile, writeGraphFile } from '../../src/store/records.ts';
import { buildSummary } from '../../src/summary/build.ts';
import type { SummaryOptions } from '../../src/summary/data.ts';
import { planSummary } from '../../src/summary/plan.ts';
import { scratch } from '../support/process.ts';

/** Imports a folder, and plans its summary as that of a large graph. Each label is then read alone. */
async function planned(source: string, summary: SummaryOptions) {
  const limits = { ...MEMORY_LIMITS };
  Object.assign(MEMORY_LIMITS, { segmentEdges: 1, eagerBytes: 0 });
  onTestFinished(() => void Object.assign(MEMORY_LIMITS, limits));
  const folder = new DataFolder(scratch());
  const files = readdirSync(source).map((name) => ({ name, path: join(source, name) }));
  const staging = await folder.stage(true);
  const spec: BuildSpec = {
    kind: 'IMPORT',
    id: basename(staging),
    graph: 'g',
    staging,
    files,
    read: {},
    origin: null,
    summary,
  };
  const run = (step: Step, runner = new StepRunner()) => runner.run(folder, spec, [step], () => {});
  await run({ kind: 'read' });
  const { graph, catalog } = await readGraphFile(folder.path(staging, OUTPUT, 'graph'));
  const plan = sharePlan(planSummary(catalog, summary, { runners: 3 }), { ...catalog, edgeCount: 1e9 });
  await writePartsFile(folder.path(staging, PLAN_FILE), plan);
  return {
    plan,
    catalog,
    /** As a worker does that was taken for dead, and has found something more to warn of. */
    async writeAgain() {
      const path = folder.path(staging, OUTPUT, 'graph');
      const { info } = await readGraphFile(path);
      info.report.warnings.push('A warning that moves every array. '.repeat(200));
      await writeGraphFile(`${path}.new`, info, graph);
      renameSync(`${path}.new`, path);
    },
    /** Runs a step that is ready, or else the last. Says whether there are more. */
    async step(runner?: StepRunner) {
      const { steps } = await readySteps(folder.path(staging));
      await run(
        steps.length > 0 ? { kind: 'measure', places: steps.at(-1)! } : { kind: 'summarize' },
        runner,
      );
      return steps.length > 0;
    },
    async isRight() {
      const { data } = await readSummaryFile(
        folder.path(staging, OUTPUT, `${basename(staging)}.summary`),
        catalog,
      );
      return isDeepStrictEqual(data, buildSummary(graph, summary).summary);
    },
  };
}

async function citations(seed = 1) {
  const folder = scratch();
  await generateGraph({ kind: 'citation', edges: 5000, seed, folder, force: true });
  return folder;
}

test.each([{}, { closureBudget: 0 }, { labels: ['cites'], workload: ['(cites|extends)+'] }])(
  'steps that each read only their own labels build the summary of the whole graph (%j)',
  async (summary) => {
    const { plan, catalog, step, isRight } = await planned(await citations(), summary);
    const share = plan.parts.filter((part) => part.kind === 'share' && part.compound === null);
    expect(readBy(share, catalog)).toEqual({ labels: [0], vertexColumns: [], edgeColumns: [], keys: false });
    while (await step());
    expect(await isRight()).toBe(true);
  },
);

test('paths, cycles and neighbourhoods read only the commonest labels', async () => {
  const source = scratch();
  const rows = Array.from({ length: 390 }, (_, k) => `v${k % 97},v${(k * k + 1) % 97},l${k % 130}`);
  writeFileSync(join(source, 'edges.csv'), ['source,target,label', ...rows].join('\n'));
  const { plan, catalog, step, isRight } = await planned(source, {});
  const read = (kind: string) =>
    readBy(
      plan.parts.filter((part) => part.kind === kind),
      catalog,
    ).labels.length;
  expect(['grouping', 'walks', 'neighbourhoods', 'closureTriples'].map(read)).toEqual([130, 120, 120, 96]);
  while (await step());
  expect(await isRight()).toBe(true);
});

test('a runner that keeps what it has read notices that the graph was written again', async () => {
  const { step, writeAgain, isRight } = await planned(await citations(), {});
  const runner = new StepRunner();
  await step(runner);
  await writeAgain();
  while (await step(runner));
  expect(await isRight()).toBe(true);
});

test('runners that keep what they have read mix up no two jobs', async () => {
  const jobs = [await planned(await citations(1), {}), await planned(await citations(2), {})];
  const runners = [new StepRunner(), new StepRunner()];
  const open = [...jobs];
  for (let turn = 0; open.length > 0; turn++) {
    const place = Math.floor(turn / 5) % open.length;
    if (!(await open[place].step(runners[turn % 2]))) open.splice(place, 1);
  }
  for (const job of jobs) expect(await job.isRight()).toBe(true);
});

test('an import that gives up its values and lists early builds the summary of the stored graph', async () => {
  const { oneListBytes } = MEMORY_LIMITS;
  MEMORY_LIMITS.oneListBytes = 100_000;
  onTestFinished(() => void (MEMORY_LIMITS.oneListBytes = oneListBytes));
  const [source, folder] = [scratch(), new DataFolder(scratch())];
  await generateGraph({ kind: 'social', edges: 60_000, seed: 1, folder: source, force: true });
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
    summary: {},
  };
  await new StepRunner().run(folder, spec, [{ kind: 'read' }, { kind: 'summarize' }], () => {});

  const { graph, catalog } = await readGraphFile(folder.path(staging, OUTPUT, 'graph'));
  const { data } = await readSummaryFile(folder.path(staging, OUTPUT, 'id.summary'), catalog);
  expect([data.cells.properties.length, data.edgeProperties.length]).toEqual([5, 2]);
  expect(isDeepStrictEqual(data, buildSummary(graph).summary)).toBe(true);
});

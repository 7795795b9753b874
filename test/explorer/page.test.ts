import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect } from 'vitest';
import { dagCsv } from '../support/edge-lists.ts';
import { grasp, scratch, SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';
import { browserTest as test, number, open } from './browser.ts';

let started: Promise<Served> | undefined;
/** The paper's example, which is this server's default whatever else a test imports. */
const example = () => (started ??= serve([SOCIAL, '--name', 'example']));

async function drop(page: Page, name: string, content: string) {
  const dataTransfer = await page.evaluateHandle(
    ([name, content]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], name));
      return transfer;
    },
    [name, content],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

async function exported(page: Page) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Export SVG').click()]);
  return page.evaluate(
    (text) => {
      const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
      const all = [...svg.querySelectorAll('*')];
      return {
        tags: [...new Set(all.map(({ tagName }) => tagName))].sort(),
        cells: svg.querySelectorAll('rect').length,
        texts: [...svg.querySelectorAll('text')].map(({ textContent }) => textContent),
      };
    },
    readFileSync(await download.path(), 'utf8'),
  );
}

describe('the picture', () => {
  test('has a cell a hypernode and an arrow a hyperedge, which the legend removes and adds', async () => {
    const { page, cells, arrows, press, text } = await open(await example());
    await number(arrows).toBe(4);
    await number(cells).toBe(3);
    await page.getByRole('checkbox', { name: 'authors' }).uncheck();
    await number(arrows).toBe(3);
    await number(page.locator('.arrow[data-label=authors]')).toBe(0);
    await text('#note').toContain('1 more has an unticked label');
    await press('None');
    await number(arrows).toBe(0);
    await page.goBack();
    await number(arrows).toBe(3);
    await press('All');
    await page.getByLabel('Size by').selectOption('edges');
    await text('#note').toContain('1 cell with no inner edge left out');
    await page.getByRole('radio', { name: 'Hyperedges' }).check();
    await number(page.locator('#list tbody tr')).toBe(4);
    await text('#list tbody tr:first-child').toMatch(/authors\s+H1.*H2 Person\s+7/s);
  });

  test('drills down to supernodes and vertices, and keeps its place in the URL', async () => {
    const { page, cells, cell, press, text } = await open(await example());
    await cell('H2 Person').click();
    await text('#details').toMatch(/Hypernode H2.*knows\s+11\s+79%\s+15/s);
    await cell('H1').dblclick();
    await text('#note').toContain('Inside H1: 6 supernodes');
    await number(cells).toBe(6);
    await cell('Supernode S1').click();
    await page.reload();
    await text('#details').toMatch(/Supernode S1 of H1.*Vertices\s+3/s);
    await number(page.locator('.members li')).toBe(3);
    await press('← All hypernodes');
    await number(cells).toBe(3);
  });

  test('works by keyboard', async () => {
    const { page, cell, text } = await open(await example());
    await cell('H1').focus();
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Space');
    await text('#region').toContain('H2');
    await page.keyboard.press('Enter');
    await text('#details h2').toBe('Hypernode H2');
    await page.keyboard.press('Enter');
    await number(page.locator('rect:focus[aria-label^=Supernode]')).toBe(1);
    await page.keyboard.press('Escape');
    await number(page.locator('rect:focus[aria-label^=H2]')).toBe(1);
  });

  test('shows the graph beside its summary, by either merge', async () => {
    const { page, text } = await open(await serve([SOCIAL]), { tab: 'node-link' });
    await number(page.locator('.vertices circle')).toBe(25);
    await number(page.locator('.edges .arrow')).toBe(37);
    await number(page.locator('.hypernodes circle')).toBe(3);
    await number(page.getByText('88% fewer vertices')).toBe(1);
    await page.getByLabel('Merge by').selectOption('TARGET');
    await text('#headline').toContain('4 hypernodes and 6 hyperedges');
    await page.getByLabel('Merge by').selectOption('SOURCE');
    await number(page.locator('.hypernodes circle')).toBe(3);
    await number(page.locator('#summary option')).toBe(2);
  });

  test('fits a narrow window, and follows a dark system until told otherwise', async () => {
    const options = { viewport: { width: 360, height: 700 }, colorScheme: 'dark' } as const;
    const { page, cells, press } = await open(await example(), {}, options);
    const red = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)));
    await number(cells).toBe(3);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect(await red()).toBeLessThan(50);
    await press('Dark theme');
    expect(await red()).toBeGreaterThan(200);
  });
});

describe('the query box', () => {
  test('completes, counts, explains, lights cells and copies a request that runs', async () => {
    const server = await example();
    const { page, cells, press, text } = await open(server);
    await number(cells).toBe(3);
    await page.locator('#query').pressSequentially('kn');
    await text('#completions').toContain('knows');
    for (const key of ['Tab', '+', 'Enter']) await page.keyboard.press(key);
    await text('#count').toBe('15');
    await text('#answer').toMatch(/exact.*SUMMARY.*paper’s estimate: 15.*The count is exactly 15/s);
    await number(page.locator('rect.lit')).toBe(1);
    await number(page.locator('rect.lit[aria-label^=H2]')).toBe(1);
    await page.locator('#answer').getByText('Copy as GraphQL').click();
    const request = await page.locator('#request-text').inputValue();
    expect(await server.get(request)).toMatchObject({ estimateCount: { count: 15 } });
    await press('Close');
    await page.getByRole('button', { name: /GROUP BY type/ }).click();
    await text('#answer .bars').toMatch(/Person\s+15/);
  });

  test('marks an error in place, and warns of an unknown label', async () => {
    const { ask, text } = await open(await example(), { query: 'knows/)' });
    await text('#query-mirror mark').toBe(')');
    await text('#query-problem').toContain('column 7');
    await ask('knws');
    await text('#answer .warning').toContain('knows');
    await text('#query-problem').toBe('');
  });

  test('counts only from the selected cells', async () => {
    const { page, cell, press, text } = await open(await example(), { query: 'authors|follows|moderates' });
    await text('#count').toBe('12');
    await cell('H2 Person').click({ modifiers: ['Shift'] });
    await text('#count').toBe('3');
    await cell('H3 Forum').click();
    await page.getByLabel('Count from here').check();
    await text('#count').toBe('5');
    await press('Count everywhere');
    await text('#count').toBe('12');
  });

  test('refines an estimate to the exact count', async () => {
    const server = await example();
    await server.upload('name=dag&wait', dagCsv(20_000));
    const query = '(a/b)+';
    const { page, press, text } = await open(server, { graph: 'dag', query, method: 'SUMMARY' });
    await text('#bounds').toContain('Certainly between');
    await press('Refine');
    await text('#answer .badge').toBe('exact');
    const { count } = await server.count(query, { graph: 'dag', method: 'EXACT' });
    await text('#count').toBe(count.toLocaleString('en'));
    await number(page.locator('#bounds')).toBe(0);
  });
});

describe('an import', () => {
  test('fills an empty server, after saying what is wrong with a bad file', async () => {
    const { page, cells, press, text } = await open(await serve());
    await text('#placeholder').toContain('Bring a graph');
    await drop(page, 'broken.json', '{"nodes": [');
    await press('Import');
    await text('#import-result .problem').toContain('broken.json');
    await page
      .locator('#import-files')
      .setInputFiles(['edges.csv', 'vertices.csv'].map((name) => join(SOCIAL, name)));
    await page.getByLabel('Name').fill('mine');
    await press('Import');
    await text('#import-result').toMatch(/Read 25 vertices and 37 edges.*edges\.csv.*age as number/s);
    await press('Explore it');
    await number(cells).toBe(3);
    expect(page.url()).toContain('graph=mine');
  });

  test('of names that look like markup draws them as text, on the page and in the export', async () => {
    const label = '<b>R&D</b>';
    const { page, cell, arrows, press, text } = await open(await example());
    await number(arrows).toBe(4);
    await drop(page, 'odd.csv', `source,target,label\n<i>a</i>,b,${label}\nb,c,${label}\nc,d,bell\x07\n`);
    await press('Import');
    await press('Explore it');
    await text('#legend-labels').toContain(label);
    await cell('H1').click();
    await text('.members').toContain('<i>a</i>');
    await number(arrows).toBe(1);
    expect(await exported(page)).toEqual({
      tags: ['g', 'path', 'rect', 'svg', 'text'],
      cells: 2,
      texts: expect.arrayContaining([label, '→ bell\ufffd']),
    });
  });
});

describe('a server', () => {
  test('that wants a token is asked with one, until it is right', async () => {
    const server = await serve([SOCIAL, '--protect-reads'], { env: { GRASP_TOKEN: 'open-sesame' } });
    const { page, cells, press, text } = await open(server, {}, { tolerated: /status of 401/ });
    await press('Cancel');
    await press('Try again');
    await page.locator('#token').fill('wrong');
    await press('Continue');
    await text('#token-reason').toBe('The token is wrong.');
    await page.locator('#token').fill('open-sesame');
    await press('Continue');
    await number(cells).toBe(3);
    await page.reload();
    await drop(page, 'pair.csv', 'source,target,label\na,b,next\n');
    await press('Import');
    await text('#import-result').toContain('Read 2 vertices and 1 edge');
  });

  test('with summaries alone offers what it can, and is missed when it stops', async () => {
    const dataDir = scratch();
    grasp(['import', SOCIAL, '--data-dir', dataDir]);
    const server = await serve(['--summaries-only'], { dataDir });
    const view = { query: 'knows+', cell: '2', inside: 'true' };
    const { page, cells, text } = await open(server, view, { tolerated: /ERR_CONNECTION_REFUSED/ });
    await text('#count').toBe('15');
    await text('#details').toMatch(/knows\s+11/);
    await number(cells).toBe(3);
    await number(page.getByRole('button', { name: 'Look inside' })).toBe(0);
    await page.getByRole('radio', { name: 'Node-link' }).check();
    await number(page.getByText('This server holds only the summary.')).toBe(1);
    await server.stop();
    await page.getByRole('radio', { name: 'Hyperedges' }).check();
    await text('#banner').toContain('The server cannot be reached');
  });

  test('without the graph in the link says so, and shows another', async () => {
    const { page, cells, text } = await open(await example(), { graph: 'gone' });
    await text('#placeholder').toContain('There is no graph named “gone”');
    await page.locator('#graph').selectOption('example');
    await number(cells).toBe(3);
  });
});

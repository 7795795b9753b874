import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describe, expect } from 'vitest';
import { dagCsv } from '../support/edge-lists.ts';
import { grasp, scratch, SOCIAL } from '../support/process.ts';
import { serve, type Served } from '../support/server.ts';
import { browserTest as test, number, open } from './browser.ts';

const LANGUAGES = { SPARQL: 'SPARQL', PGQL: 'PGQL', SQL_PGQ: 'SQL/PGQ', CYPHER: 'Cypher' };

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

  test('shows the inside of large cells, and after a count only what the query uses', async () => {
    const { page, arrows, ask, text } = await open(await example());
    await number(page.locator('#treemap .inner-captions').getByText('knows: 11 inner edges')).toBe(1);
    await number(page.locator('#treemap .inner-captions').getByText(/^S1: /)).toBe(2);
    await ask('moderates');
    await text('#note').toContain('1 of its 1 hyperedge');
    expect(await arrows.getAttribute('data-label')).toBe('moderates');
    await number(page.locator('rect.lit')).toBe(2);
    await number(page.locator('rect.lit[aria-label^=H1]')).toBe(0);
  });

  test('works by keyboard', async () => {
    const { page, cell, text } = await open(await example(), { scale: 'linear' });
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

  test('shows the graph beside its summary, by either merge, and leaves the API its default', async () => {
    const server = await example();
    const { page, text } = await open(server, { tab: 'node-link' });
    await number(page.locator('.vertices circle')).toBe(25);
    await number(page.locator('.edges .arrow')).toBe(37);
    await number(page.locator('.hypernodes circle')).toBe(3);
    await number(page.getByText('88% fewer vertices')).toBe(1);
    await page.getByLabel('Merge by').selectOption('TARGET');
    await text('#headline').toContain('4 hypernodes and 6 hyperedges');
    expect(await server.get('{ graph { summary { merge } } }')).toEqual({
      graph: { summary: { merge: 'SOURCE' } },
    });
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

describe('the schema', () => {
  test('builds a pattern with a branch and a cycle, which every language counts alike', async () => {
    const server = await example();
    const { page, press, text } = await open(server, { tab: 'schema' });
    const part = (name: string) => page.locator('#schema').getByRole('button', { name });
    await number(page.locator('#schema .node')).toBe(4);
    await part('Person. 10 vertices').click();
    await text('#live-count').toBe('10 matches');
    await text('#details').toMatch(/knows → Person\s+11.*age number\s+\d+ to \d+/s);
    await page.locator('#schema .names').getByText('moderates 2').click();
    await text('#live-count').toBe('2 matches');
    await part('Forum contains Message').press('Enter');
    await text('#live-count').toBe('6 matches');
    await page.locator('#builder').getByRole('button', { name: 'p Person' }).click();
    await page
      .locator('#details')
      .getByRole('button', { name: /knows ← Person/ })
      .click();
    await text('#query').toMatch(
      /^MATCH \(p:Person\)<-\[:moderates\]-\(f:Forum\)-\[:contains\]->\(m:Message\),\s+\(p\)<-\[:knows\]-\(p2:Person\)/,
    );
    const { count } = await server.count('knows/^moderates/contains', { method: 'EXACT' });
    for (const [language, name] of Object.entries(LANGUAGES)) {
      await page.getByLabel('Language to build in').selectOption(language);
      await text('#answer').toContain(`Read as ${name};`);
      await text('#count').toBe(String(count));
    }
    await number(page.locator('#pattern .node')).toBe(4);
    await page
      .locator('#details li', { hasText: 'moderates ← Forum' })
      .getByRole('button', { name: '↩ f' })
      .click();
    await text('#query').toContain('(p2:Person)<-[:moderates]-(f)');
    await press('Undo');
    await text('#query').not.toContain('-(f)');
    await press('Start over');
    await text('#answer').toBe('');
  });

  test('requires a common value, however it and its names are spelt', async () => {
    const server = await example();
    await server.upload(
      'name=awkward&wait',
      "id,type,my note\na,Odd Type,it's \\\nb,Odd Type,it's \\\nc,Odd Type,other\n",
    );
    const { page, text } = await open(server, { graph: 'awkward', tab: 'schema', type: 'Odd Type' });
    await page.locator('.profiles').getByRole('button', { name: '×2' }).click();
    for (const [language, name] of Object.entries(LANGUAGES)) {
      await page.getByLabel('Language to build in').selectOption(language);
      await text('#answer').toContain(`Read as ${name};`);
      await text('#count').toBe('2');
    }
    await page.locator('.profiles [aria-pressed=true]').click();
    await text('#count').toBe('3');
  });
});

describe('the query box', () => {
  test('completes, counts, explains, lights cells and copies a request that runs', async () => {
    const server = await example();
    const { page, cells, press, text } = await open(server);
    await number(cells).toBe(3);
    await page.locator('#query').pressSequentially('kn');
    await text('.cm-tooltip-autocomplete').toContain('knows');
    for (const key of ['Tab', '+', 'Enter']) await page.keyboard.press(key);
    await text('#count').toBe('15');
    await text('#answer').toMatch(/exact.*from the summary alone.*paper’s estimate: 15/s);
    await page.getByText('How it was counted').click();
    await text('#answer').toContain('The count is exactly 15');
    await number(page.locator('rect.lit')).toBe(1);
    await number(page.locator('rect.lit[aria-label^=H2]')).toBe(1);
    await page.locator('#answer').getByText('Copy as GraphQL').click();
    const request = await page.locator('#request-text').inputValue();
    expect(await server.get(request)).toMatchObject({ estimateCount: { count: 15 } });
    await press('Close');
    await page.getByRole('button', { name: /GROUP BY type/ }).click();
    await text('#table').toMatch(/Person\s+15/);
    await page.reload();
    await page.getByText('Recent queries').click();
    await text('#recent-queries').toMatch(/GROUP BY type.*knows\+/s);
  });

  test('sorts and exports a table, and opens the vertex of a random match', async () => {
    const query =
      "MATCH (a:Person)<-[:moderates]-(f)-[:contains]->() RETURN '=' + id(f) AS name, count(*) AS n ORDER BY name";
    const { page, press, text } = await open(await example(), { query, method: 'EXACT' });
    await text('#table td:first-child').toBe('=F1\n=F2');
    await number(page.locator('#table .bar')).toBe(2);
    await press('name');
    await press('name ▲');
    await text('#table td:first-child').toBe('=F2\n=F1');
    const [file] = await Promise.all([page.waitForEvent('download'), press('Export CSV')]);
    expect(readFileSync(await file.path(), 'utf8')).toMatch(
      /^\ufeff"name","n"\r\n"'=F2",\d\r\n"'=F1",\d\r\n$/,
    );
    await page.locator('#matches button.chip').first().click();
    await text('#details').toMatch(/^P\d+.*Person.*age\s+\d+.*In H2/s);
  });

  test('marks an error in place, and warns of an unknown label', async () => {
    const { ask, text } = await open(await example(), { query: 'knows/)' });
    await text('.cm-lintRange-error').toBe(')');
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
    await number(page.locator('.interval')).toBeGreaterThan(1);
  });

  test('stops a refinement and a count, by dropping their requests', async () => {
    const server = await example();
    const clique = Array.from({ length: 900 }, (_, i) => `${i % 30},${Math.floor(i / 30)},e\n`).join('');
    await server.upload('name=clique&wait', `source,target,label\n${clique}`);
    // Far too many to list, and the condition lets no shortcut count them.
    const query =
      'MATCH (a)-->(b)-->(c)-->(d)-->(e)-->(f)-->(g)-->(h) WHERE size(id(a) + id(b) + id(c) + id(d) + id(e) + id(f) + id(g) + id(h)) > 13 RETURN count(*)';
    const { page, press, text } = await open(server, { graph: 'clique', query, method: 'SUMMARY' });
    const dropped = (operation: string) =>
      page.waitForEvent('requestfailed', (request) => request.postData()?.includes(operation) === true);
    await Promise.all([
      page.waitForResponse((response) => response.request().postData()?.includes('refineCount') === true),
      press('Refine'),
    ]);
    await Promise.all([dropped('refineCount'), press('Stop')]);
    await text('#answer button.primary').toBe('Refine');
    await text('#answer .badge').toBe('estimate');
    await page.getByLabel('Method').selectOption('EXACT');
    await text('#answer').toContain('Counting…');
    await Promise.all([dropped('ExplainedCount'), press('Stop')]);
    await text('#answer').toBe('The count was stopped.');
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
    await page.locator('#import-name').fill('mine');
    await press('Import');
    await text('#import-result').toMatch(/Read 25 vertices and 37 edges.*edges\.csv.*age as number/s);
    await press('Explore it');
    await number(cells).toBe(3);
    expect(page.url()).toContain('graph=mine');
  });

  test('of a dropped folder is previewed, and its roles can be corrected', async () => {
    const folder = scratch({
      'staff.csv': 'boss,worker,kind\ne1,e2,manages\ne2,e3,manages\n',
      'old.csv': 'source,target\nx,y\n',
      'README.md': '# Notes',
    });
    const server = await example();
    const { page, cells, press, text } = await open(server);
    await number(cells).toBe(3);
    // Only the browser itself can make a drop that holds a folder.
    const session = await page.context().newCDPSession(page);
    const data = { items: [], files: [folder], dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const)
      await session.send('Input.dispatchDragEvent', { type, x: 700, y: 400, data });
    await text('#import-preview').toMatch(/staff\.csv cannot be read yet.*README\.md is left out/s);
    const settled = () => page.locator('#import-preview[aria-busy=false]').waitFor();
    for (const [column, role] of Object.entries({ boss: 'source', worker: 'target', kind: 'label' })) {
      await page.getByLabel(`Role of ${column}`).selectOption(role);
      await settled();
    }
    await text('#import-preview').toContain('e1 —manages→ e2');
    await page.getByLabel('Role of worker').selectOption('source');
    await text('#import-preview').toContain('e2 —manages→ e1');
    await page.getByRole('checkbox', { name: 'old.csv' }).click();
    await text('#import-preview').toContain('In all, 3 vertices and 2 edges');
    await page.locator('#import-name').fill('firm');
    await press('Import');
    await text('#import-result').toContain('Read 3 vertices and 2 edges');
    expect((await server.count('SELECT * { :e3 :manages+ ?x }', { graph: 'firm' })).count).toBe(2);
  });

  test('can be cancelled, and then leaves no graph', async () => {
    const server = await example();
    const { page, press, text } = await open(server);
    await drop(page, 'unwanted.csv', 'source,target\na,b\n');
    await text('#import-preview').toContain('a —edge→ b');
    // Jobs run one at a time, so the page's waits behind these.
    const rows = dagCsv(100_000);
    const ahead: string[] = [];
    while (ahead.length < 12) ahead.push((await (await server.upload('name=ahead', rows)).json()).id);
    const [response] = await Promise.all([page.waitForResponse(/\/import\?/), press('Import')]);
    await text('#import-stage').toBe('Waiting');
    await press('Cancel');
    await text('#import-result').toBe('It was cancelled.');
    for (const id of ahead.reverse()) await server.get(`mutation { cancelJob(id: "${id}") { state } }`);
    expect((await server.job((await response.json()).id)).state).toBe('CANCELLED');
    expect(JSON.stringify(await server.get('{ graphs { id } }'))).not.toContain('unwanted');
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
    await page.getByRole('radio', { name: 'Schema' }).check();
    await page.locator('#schema').getByRole('button', { name: 'Person. 10' }).click();
    await text('#details').toMatch(/knows → Person\s+11.*age number/s);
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

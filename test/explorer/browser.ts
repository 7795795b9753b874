// Real Chromium, on a server of the test's own.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions, type Locator } from 'playwright-core';
import { afterAll, expect, onTestFinished, test } from 'vitest';

const MISSING =
  'Chromium was not found. Put it on PATH, name it in GRASP_TEST_CHROMIUM, or run: npx playwright-core install chromium';
const PATIENCE = { timeout: 60_000, interval: 25 };

const FLAGS = [
  '--disable-background-networking',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];

const onPath = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
  (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)),
);
const named = process.env.GRASP_TEST_CHROMIUM;
const executablePath = (named ? [named] : [chromium.executablePath(), ...onPath]).find((path) =>
  existsSync(path),
);
const isSkipped = !executablePath && process.env.GRASP_TEST_NO_SKIP !== '1';
if (isSkipped) process.stderr.write(`Skipping the explorer's browser tests. ${MISSING}\n`);

export const browserTest = test.skipIf(isSkipped);

let launched: Promise<Browser> | undefined;
afterAll(async () => (await launched)?.close());

/** Opens a page. The test fails if it logs an error that `tolerated` does not match, or asks for anything elsewhere. */
export async function open(
  server: { url: string },
  view: Record<string, string> = {},
  { tolerated, ...options }: BrowserContextOptions & { tolerated?: RegExp } = {},
) {
  if (!executablePath) throw new Error(MISSING);
  // A browser that has crashed fails only the test that was using it.
  if (launched && !(await launched).isConnected()) launched = undefined;
  launched ??= chromium.launch({
    executablePath,
    chromiumSandbox: process.getuid?.() !== 0,
    args: FLAGS,
  });
  const page = await (await launched).newPage({ viewport: { width: 1440, height: 860 }, ...options });
  const faults: string[] = [];
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('request', (request) => new URL(request.url()).origin === server.url || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults.filter((fault) => !tolerated?.test(fault))).toEqual([]);
  });
  await page.goto(`${server.url}/#${new URLSearchParams({ tab: 'treemap', ...view })}`);
  return {
    page,
    cells: page.locator('#treemap rect'),
    arrows: page.locator('#treemap .arrow'),
    cell: (name: string) => page.locator('#treemap').getByRole('button', { name }),
    press: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    /** Waits for the text of an element to be as expected. */
    text: (selector: string) =>
      expect.poll(async () => (await page.locator(selector).allInnerTexts()).join('\n'), PATIENCE),
    async ask(query: string) {
      await page.locator('#query').fill(query);
      await page.locator('#query').press('Enter');
    },
  };
}

/** Waits for the number of elements to be as expected. */
export function number(elements: Locator) {
  return expect.poll(() => elements.count(), PATIENCE);
}

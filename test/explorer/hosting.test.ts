import { expect } from 'vitest';
import { SOCIAL } from '../support/process.ts';
import { serve } from '../support/server.ts';
import { browserTest as test, number, open } from './browser.ts';

test('works under a schema prefix, and its page may open a socket only to its own server', async () => {
  const [own, other] = await Promise.all([serve([SOCIAL, '--schema-prefix', 'Grasp']), serve()]);
  const { page, arrows } = await open(own, {}, { tolerated: /WebSocket.*403|status of 404/ });
  await number(arrows).toBeGreaterThan(0);

  // Unlike the explorer, this page has no content security policy to stand in the way.
  await page.goto(`${own.url}/health`);
  const outcomes = [own, other].map(({ port }) =>
    page.evaluate(
      (url) =>
        new Promise((resolve) => {
          const socket = new WebSocket(url, 'graphql-transport-ws');
          socket.onopen = socket.onerror = ({ type }) => resolve(type);
        }),
      `ws://127.0.0.1:${port}/graphql`,
    ),
  );
  expect(await Promise.all(outcomes)).toEqual(['open', 'error']);
});

test('says why it draws no arrows, when the server refuses them', async () => {
  const { page, text } = await open(await serve([SOCIAL]), { tab: 'schema' });
  const errors = [{ message: 'The graph is too large to scan.' }];
  await page.route('**/graphql*', (route) =>
    route.request().postData()?.includes('query SchemaEdges')
      ? route.fulfill({ json: { errors } })
      : route.continue(),
  );
  await page.reload();
  await text('#note').toBe('No arrows are drawn. The graph is too large to scan.');
});

import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { GraspError } from '../errors.ts';
import { send } from './respond.ts';

const ROOT = new URL('../../dist/explorer/', import.meta.url);
const ASSET = /^\/(assets\/[\w-]+\.(js|css|svg))$/;
const TYPES: Record<string, string> = {
  html: 'text/html; charset=utf-8',
  js: 'text/javascript; charset=utf-8',
  css: 'text/css; charset=utf-8',
  svg: 'image/svg+xml',
};
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** Serves the built explorer. An asset's name holds a hash of its content. */
export async function sendExplorerFile(path: string, response: ServerResponse): Promise<void> {
  const [, name, extension = ''] = path === '/' ? [path, 'index.html', 'html'] : (ASSET.exec(path) ?? []);
  const content = name ? await readFile(new URL(name, ROOT)).catch(() => null) : null;
  if (!content)
    throw new GraspError('NOT_FOUND', 'There is no such page.', { suggestion: 'The API is at /graphql.' });
  response.setHeader('content-security-policy', POLICY);
  response.setHeader('cache-control', path === '/' ? 'no-cache' : 'max-age=31536000, immutable');
  send(response, 200, TYPES[extension], content);
}

import { Hono, type Context } from 'hono';
import { attributesOf, imagesOf, pixelsOf, volumeOf, type Seen } from '../../app/view/images.js';
import type { Env } from './context.js';

export const imagesApi = new Hono<Env>();

function raw(c: Context<Env>, { buffer, byteOffset, byteLength }: Int16Array): Response {
  const bytes = new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength);
  return c.body(bytes, 200, { 'Content-Type': 'application/octet-stream' });
}

/** A request that the page has dropped is no failure to log. */
const unlessDropped = (answer: (c: Context<Env>, signal: AbortSignal) => Promise<Response>) => (c: Context<Env>) =>
  answer(c, c.req.raw.signal).catch((error: unknown) => {
    if (c.req.raw.signal.aborted) return c.body(null, 204);
    throw error;
  });

for (const kind of ['review', 'series'] as const) {
  const sourceOf = (c: Context<Env>): Seen => ({ kind, id: c.req.param('id')!, version: c.req.query('version') });

  imagesApi.get(
    `/${kind}/:id/images`,
    unlessDropped(async (c, signal) => c.json(await imagesOf(c.var.node, sourceOf(c), signal))),
  );
  imagesApi.get(`/${kind}/:id/images/:index`, async (c) =>
    raw(c, await pixelsOf(c.var.node, sourceOf(c), Number(c.req.param('index')))),
  );
  imagesApi.get(`/${kind}/:id/images/:index/attributes`, async (c) =>
    c.json(await attributesOf(c.var.node, sourceOf(c), Number(c.req.param('index')))),
  );
  imagesApi.get(
    `/${kind}/:id/volume`,
    unlessDropped(async (c, signal) => {
      const { values, ...grid } = await volumeOf(c.var.node, sourceOf(c), signal);
      c.header('X-Grid', JSON.stringify(grid));
      return raw(c, values);
    }),
  );
}

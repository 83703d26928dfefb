import { Hono } from 'hono';
import { surfaceOf } from '../../app/view/surface.js';
import type { Env } from './context.js';

export const surfaceApi = new Hono<Env>();

for (const kind of ['review', 'series'] as const) {
  surfaceApi.get(`/${kind}/:id/surface`, async (c) => {
    const surface = await surfaceOf(c.var.node, { kind, id: c.req.param('id') }, c.req.raw.signal);
    return c.body(surface, 200, { 'Content-Type': 'application/octet-stream' });
  });
}

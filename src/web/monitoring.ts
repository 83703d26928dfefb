import { Hono } from 'hono';
import { ailments, metrics } from '../app/monitor/monitoring.js';
import type { Env } from './api/context.js';

/** For probes, which have no token: it changes with every start. */
export const monitoring = new Hono<Env>()
  .get('/healthz', async (c) => {
    const causes = await ailments(c.var.node.store);
    return c.json({ ok: causes.length === 0, causes }, causes.length === 0 ? 200 : 503);
  })
  .get('/metrics', async (c) =>
    c.body(await metrics(c.var.node.store), 200, { 'Content-Type': 'text/plain; version=0.0.4; charset=utf-8' }),
  );

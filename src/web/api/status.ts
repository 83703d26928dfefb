import { Hono } from 'hono';
import { z } from 'zod';
import { echoPeer } from '../../app/config/peers.js';
import { isUsageError } from '../../app/errors.js';
import { overview } from '../../app/monitor/overview.js';
import { status } from '../../app/monitor/status.js';
import { bodyOf, type Env } from './context.js';

export const statusApi = new Hono<Env>()
  .get('/status', async (c) => c.json({ ...(await status(c.var.node.store)), page: null }))
  .get('/me', (c) => c.json({ name: c.var.person }))
  .get('/overview', async (c) => c.json(await overview(c.var.node)))
  .post('/echo', async (c) => {
    const { peer } = await bodyOf(c, z.strictObject({ peer: z.string().optional() }));
    try {
      return c.json(await echoPeer(c.var.node.config, peer));
    } catch (error) {
      if (isUsageError(error)) throw error;
      return c.json({ error: (error as Error).message }, 502);
    }
  });

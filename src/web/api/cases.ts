import { Hono } from 'hono';
import { z } from 'zod';
import { labelsInUse, searchCases } from '../../app/browse/cases.js';
import { UsageError } from '../../app/errors.js';
import type { CasePage } from '../contract.js';
import type { Env } from './context.js';

const search = z.strictObject({
  query: z.string().optional(),
  group: z.enum(['P', 'N']).optional(),
  side: z.enum(['left', 'right', 'both']).optional(),
  label: z.string().optional(),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(500).default(50),
});

export const casesApi = new Hono<Env>()
  .get('/cases', (c) => {
    const { data, error } = search.safeParse(c.req.query());
    if (error) throw new UsageError(z.prettifyError(error));
    return c.json<CasePage>(searchCases(c.var.node.store, data));
  })
  .get('/labels', (c) => c.json(labelsInUse(c.var.node.store)));

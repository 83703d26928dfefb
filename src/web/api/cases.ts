import { Hono } from 'hono';
import { z } from 'zod';
import { caseDetails, labelsInUse, searchCases } from '../../app/browse/cases.js';
import { findFiled } from '../../app/browse/filed.js';
import { recentlyFiled } from '../../app/browse/recent.js';
import { remove } from '../../app/curate/correct.js';
import { UsageError } from '../../app/errors.js';
import type { CasePage } from '../contract.js';
import { bodyOf, operatorOf, type Env } from './context.js';

const search = z.strictObject({
  query: z.string().optional(),
  group: z.enum(['P', 'N']).optional(),
  side: z.enum(['left', 'right', 'both']).optional(),
  label: z.string().optional(),
  sort: z.enum(['id', 'ipp', 'initials', 'side', 'date']).optional(),
  descending: z.stringbool().optional(),
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(500).default(50),
});

export const casesApi = new Hono<Env>()
  .get('/cases', (c) => {
    const { data, error } = search.safeParse(c.req.query());
    if (error) throw new UsageError(z.prettifyError(error));
    return c.json<CasePage>(searchCases(c.var.node.store, data));
  })
  .get('/cases/:id', async (c) => c.json(await caseDetails(c.var.node.store, c.req.param('id'))))
  .post('/:kind{(?:cases|series)}/:id/remove', async (c) => {
    const { confirmed } = await bodyOf(c, z.strictObject({ confirmed: z.boolean().default(false) }));
    const { ipp } = findFiled(c.var.node.store, c.req.param('id')).scase;
    const result = await remove(c.var.node, c.req.param('id'), confirmed, operatorOf(c));
    if (result.removed) await c.var.desk.forget(ipp);
    return c.json(result);
  })
  .get('/recent', async (c) => c.json(await recentlyFiled(c.var.node.store)))
  .get('/labels', (c) => c.json(labelsInUse(c.var.node.store)));

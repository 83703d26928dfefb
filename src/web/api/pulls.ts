import { Hono, type Context } from 'hono';
import { z } from 'zod';
import { cancelPull, listPulls, patientsOfPull, queuePull, reportOfPull, retryPull } from '../../app/pull/control.js';
import { findPatients } from '../../app/pull/find.js';
import { lookUp } from '../../app/pull/look-up.js';
import { mergeAsks } from '../../app/pull/worklist/merge.js';
import { parseTypedList, parseWorklist } from '../../app/pull/worklist/worklist.js';
import { bodyOf, download, operatorOf, type Env } from './context.js';

const day = z.string().regex(/^\d{4}-\d\d-\d\d$/);
const wish = z
  .strictObject({
    side: z.enum(['left', 'right', 'both']).optional(),
    group: z.enum(['P', 'N']).optional(),
    note: z
      .string()
      .regex(/^\P{Cc}*$/u, 'Keep it on one line')
      .optional(),
  })
  .default({});
const row = z.strictObject({
  ipp: z.string(),
  wish,
  dates: z.strictObject({ from: day, to: day }).optional(),
  studyUid: z.string().optional(),
});
const request = z.strictObject({
  ipps: z.array(z.string()).default([]),
  rows: z.array(row).optional(),
  wish,
  date: z.string().optional(),
  studyUid: z.string().optional(),
  description: z.string().optional(),
  peer: z.string().optional(),
});
const list = z.union(
  [
    z.strictObject({ text: z.string() }),
    z.strictObject({ name: z.string().max(255), base64: z.string(), sheet: z.string().optional() }),
  ],
  'Give text, or name and base64',
);

const cohort = z
  .strictObject({ date: z.string(), description: z.string(), accession: z.string(), peer: z.string() })
  .partial();

const idOf = (c: Context<Env>): number => Number(c.req.param('id'));

export const pullsApi = new Hono<Env>()
  .get('/pulls', (c) => c.json(listPulls(c.var.node)))
  .post('/pulls', async (c) => c.json(await queuePull(c.var.node, await bodyOf(c, request), operatorOf(c))))
  .post('/pulls/find', async (c) => c.json(await lookUp(c.var.node, await bodyOf(c, request), operatorOf(c))))
  .post('/pulls/search', async (c) => {
    const { config, store } = c.var.node;
    return c.json(await findPatients(config, store, { ...(await bodyOf(c, cohort)), ipps: [] }, operatorOf(c)));
  })
  .get('/pulls/:id{[0-9]+}/report.csv', (c) =>
    c.body(reportOfPull(c.var.node, idOf(c)), 200, download(`pull-${idOf(c)}.csv`, 'text/csv; charset=utf-8')),
  )
  .post('/pulls/list', async (c) => {
    const body = await bodyOf(c, list);
    const { asks, ignored, notices } = await ('text' in body
      ? parseTypedList(body.text)
      : parseWorklist(Buffer.from(body.base64, 'base64'), body.name, body.sheet));
    return c.json({ asks: mergeAsks(asks), ignored, notices });
  })
  .get('/pulls/:id{[0-9]+}', (c) => c.json(patientsOfPull(c.var.node, idOf(c))))
  .post('/pulls/:id{[0-9]+}/cancel', (c) => c.json(cancelPull(c.var.node, idOf(c))))
  .post('/pulls/:id{[0-9]+}/retry', (c) => c.json(retryPull(c.var.node, idOf(c), operatorOf(c))));
